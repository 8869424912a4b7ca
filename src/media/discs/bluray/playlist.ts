// A Blu-ray playlist (.mpls): the stretches of clips to play, their streams, and the chapter marks.
import type { InputFile } from '../../../platform/files.ts';
import type { DiscChapter, DiscTracks, PlayItem } from '../disc.ts';
import { readTable, repeat, textAt } from '../tables.ts';
import { byKind, type KindedTrack, readStream } from './streams.ts';

export const TICKS_PER_SECOND = 45_000;
export const fromTicks = (ticks: number): number => Math.round((ticks * 1e9) / TICKS_PER_SECOND);

const MULTI_ANGLE = 0x10;
const SPLIT_STREAM = 6;
const IN_MAIN_CLIP = 1;
const CHAPTER_MARK = 1;
const MARK_BYTES = 14;
const ANGLE_BYTES = 10;

export interface Playlist {
  /** The items to play for each angle. Most playlists have one. */
  readonly angles: readonly (readonly PlayItem[])[];
  readonly duration: number;
  readonly chapters: readonly DiscChapter[];
  /** Those of the longest item. A logo or a warning before the film often has fewer. */
  readonly tracks: DiscTracks;
}

function readStreamTable(view: DataView, start: number): DiscTracks {
  const count = view.getUint8(start + 4) + view.getUint8(start + 5) + view.getUint8(start + 6);
  const streams: KindedTrack[] = [];
  for (let i = 0, at = start + 16; i < count; i++) {
    const attributes = at + 1 + view.getUint8(at);
    if (view.getUint8(at + 1) === IN_MAIN_CLIP)
      streams.push(...readStream(view, attributes + 1, view.getUint16(at + 2)));
    at = attributes + 1 + view.getUint8(attributes);
  }
  return byKind(streams);
}

function readItem(view: DataView, at: number): { angles: PlayItem[]; tracks: DiscTracks } {
  const flags = view.getUint16(at + 11);
  const [from, to] = [view.getUint32(at + 14), view.getUint32(at + 18)];
  if (to < from) throw new RangeError('An item ends before it starts.');
  const timing = { from, to, continues: (flags & 15) === SPLIT_STREAM };
  const further = flags & MULTI_ANGLE ? Math.max(view.getUint8(at + 34) - 1, 0) : 0;
  const others = repeat(further, (angle) => {
    const entry = at + 36 + angle * ANGLE_BYTES;
    return { ...timing, clip: textAt(view, entry, 5), sequence: view.getUint8(entry + 9) };
  });
  return {
    angles: [{ ...timing, clip: textAt(view, at + 2, 5), sequence: view.getUint8(at + 13) }, ...others],
    tracks: readStreamTable(view, at + 34 + (flags & MULTI_ANGLE ? 2 + further * ANGLE_BYTES : 0)),
  };
}

const lengthOf = (items: readonly PlayItem[]) => items.reduce((sum, { from, to }) => sum + to - from, 0);

function readChapters(view: DataView, items: readonly PlayItem[]): DiscChapter[] {
  const table = view.getUint32(12);
  const marks = repeat(view.getUint16(table + 4), (index) => table + 6 + index * MARK_BYTES);
  const end = fromTicks(lengthOf(items));
  const chapters = marks.flatMap((at) => {
    const piece = view.getUint16(at + 2);
    if (view.getUint8(at + 1) !== CHAPTER_MARK || piece >= items.length) return [];
    const { from, to } = items[piece];
    const clock = Math.min(Math.max(view.getUint32(at + 4), from), to);
    return [{ start: fromTicks(lengthOf(items.slice(0, piece)) + clock - from), piece, clock }];
  });
  return chapters
    .sort((a, b) => a.start - b.start)
    .filter(({ start }, i) => start < end && start !== chapters[i - 1]?.start);
}

function parsePlaylist(view: DataView): Playlist {
  const table = view.getUint32(8);
  let next = table + 10;
  const items = repeat(view.getUint16(table + 6), () => {
    const at = next;
    next += 2 + view.getUint16(at);
    return readItem(view, at);
  });
  if (items.length === 0) throw new RangeError('There is nothing to play.');
  const count = Math.max(...items.map(({ angles }) => angles.length));
  const angles = repeat(count, (angle) => items.map((item) => item.angles[angle] ?? item.angles[0]));
  const lengths = angles[0].map(({ from, to }) => to - from);
  return {
    angles,
    duration: fromTicks(lengthOf(angles[0])),
    chapters: readChapters(view, angles[0]),
    tracks: items[lengths.indexOf(Math.max(...lengths))].tracks,
  };
}

export const readPlaylist = (file: InputFile): Promise<Playlist> => readTable(file, 'MPLS', parsePlaylist);
