// Editions whose chapters are a playlist: stretches of the file itself, and of other files named by their UIDs.
import { suggestion } from '../engine/suggest.ts';
import { toHex } from '../matroska/bytes.ts';
import type { Chapter, Contents, Edition, Tag } from '../matroska/model.ts';
import { randomUid } from '../matroska/uid.ts';
import { UserError } from '../platform/errors.ts';
import { type ChapterMark, chapterMarks, defaultEdition } from './chapters.ts';
import { editionTitle } from './template-chapters.ts';

const MICROSECOND = 1000;

/** A whole Matroska file, to be played in another's place. */
export interface Segment {
  readonly uid: Uint8Array;
  readonly duration: number;
}

/** A part that is played between two frames of an episode. */
export interface Insert {
  /** In the episode's own time. */
  readonly at: number;
  readonly title: string;
  readonly segment: Segment;
  readonly creditless?: Segment;
  /** The chapters that start within it, in its own time. */
  readonly marks?: readonly ChapterMark[];
}

const chapter = (title: string, start: number, end: number, segmentUid?: Uint8Array): Chapter => ({
  uid: randomUid(),
  start,
  end,
  names: [{ text: title }],
  ...(segmentUid && { segmentUid }),
});

/** Chapters that cover a stretch without a gap, one from its start and one from each mark inside it. */
function covering(
  marks: readonly ChapterMark[],
  start: number,
  end: number,
  fallback: string,
  uid?: Uint8Array,
): Chapter[] {
  const inside = marks.filter(
    (mark, index) => mark.start >= start && mark.start < end && mark.start !== marks[index + 1]?.start,
  );
  if (start < end && inside.at(0)?.start !== start) inside.unshift({ start, title: fallback });
  return inside.map((mark, index) => chapter(mark.title, mark.start, inside.at(index + 1)?.start ?? end, uid));
}

/**
 * Players add up chapter times in floating point, so a frame exactly on a join may fall on either side of it.
 * A microsecond earlier, it cannot.
 */
function clearOfFrames({ start, end = start, ...rest }: Chapter): Chapter {
  return { ...rest, start: Math.max(start - MICROSECOND, 0), end: end - MICROSECOND };
}

/** The editions of an episode that lasts `duration` without its inserts, which are in order. Tags name the editions. */
export function episodeEditions(
  duration: number,
  marks: readonly ChapterMark[],
  inserts: readonly Insert[],
): { editions: Edition[]; tags: Tag[] } {
  const edges = [0, ...inserts.map(({ at }) => at), duration];
  function edition(creditless: boolean) {
    let parts = 0;
    const chapters = edges.slice(1).flatMap((end, index) => {
      const own = edges[index] < end ? covering(marks, edges[index], end, `Part ${++parts}`).map(clearOfFrames) : [];
      const insert = inserts.at(index);
      if (!insert) return own;
      const { uid, duration: length } = (creditless && insert.creditless) || insert.segment;
      return [...own, ...covering(insert.marks ?? [], 0, length, insert.title, uid)];
    });
    return { uid: randomUid(), ordered: true, default: !creditless, chapters };
  }
  if (!inserts.some((insert) => insert.creditless)) return { editions: [edition(false)], tags: [] };
  const editions = [edition(false), edition(true)];
  const tags = ['With credits', 'Creditless'].map((text, index) => editionTitle(editions[index].uid, [{ text }]));
  return { editions, tags };
}

export interface Episode extends Segment, Pick<Contents, 'editions'> {
  readonly title: string;
}

/** What a player would play of an episode, as chapters that all name their file. */
function playlistOf({ uid, duration, editions }: Episode): Chapter[] {
  const edition = defaultEdition(editions);
  if (!edition?.ordered) return covering(chapterMarks(editions), 0, duration, '', uid);
  return edition.chapters
    .filter(({ enabled }) => enabled !== false)
    .map(({ names, start, end = duration, segmentUid = uid }) =>
      chapter(names.at(0)?.text ?? '', start, end, segmentUid),
    );
}

/**
 * An edition that plays the episodes in turn, without the chapters whose names are in `skip`. A shared part plays
 * once: where it is first met if it is an opening, in the first half of its episode, and otherwise where it is last met.
 */
export function playAllEdition(episodes: readonly Episode[], skip: readonly string[] = []): Edition {
  const length = ({ start, end = start }: Chapter) => end - start;
  const skipped = new Set(skip.map((name) => name.trim().toLowerCase()));
  const playlists = episodes.map(playlistOf);
  const titles = [...new Set(playlists.flat().map(({ names }) => names[0].text.toLowerCase()))];
  const unknown = [...skipped].find((name) => !titles.includes(name));
  if (unknown !== undefined)
    throw new UserError(`No episode has a chapter called "${unknown}"${suggestion(unknown, titles)}`);

  const entries = episodes.flatMap((episode, index) => {
    const playlist = playlists[index];
    let ahead = playlist.reduce((sum, next) => sum + length(next), 0) / 2;
    let key = '';
    return playlist.flatMap((played, place) => {
      const opening = ahead > length(played) / 2;
      ahead -= length(played);
      const [{ text }] = played.names;
      // Episodes may part one shared stretch into different chapters, so it is known by where it starts.
      const file = toHex(played.segmentUid ?? episode.uid);
      const goesOn = file !== toHex(episode.uid) && key.startsWith(file) && playlist[place - 1].end === played.start;
      if (!goesOn) key = `${file} ${played.start}`;
      const names = [{ text: text ? `${episode.title}: ${text}` : episode.title }];
      return skipped.has(text.toLowerCase()) ? [] : [{ key, index, opening, played: { ...played, names } }];
    });
  });
  if (entries.length === 0) throw new UserError('Every chapter would be skipped, which leaves nothing to play.');
  const kept = new Map<string, (typeof entries)[number]>();
  for (const entry of entries) if (!kept.get(entry.key)?.opening) kept.set(entry.key, entry);
  const chapters = entries.filter((entry) => kept.get(entry.key)?.index === entry.index).map(({ played }) => played);
  return { uid: randomUid(), ordered: true, default: true, chapters };
}
