// Turns what the first release stored into projects: those of its Restore workspace, and its separate work in Tracks.
import { type DBSchema, deleteDB } from 'idb';
import type { Split as MuxSplit } from '../../dialects/mkvmerge/options/split-syntax.ts';
import { toHex } from '../../matroska/bytes.ts';
import { mergeEditions, retimeEditions } from '../../matroska/editions.ts';
import type { Chapter, Contents, Edition, Tag } from '../../matroska/model.ts';
import type { InputTrack } from '../../media/media.ts';
import { writeEditions, writeTags } from '../../project/metadata.ts';
import type { Recipe } from '../../project/schema.ts';
import type { InputSettings, Split } from '../../project/schema/files.ts';
import type { TrackEntry, TrackHeader } from '../../project/schema/tracks.ts';
import { selectorFor } from '../../project/tracks.ts';
import { chaptersToXml } from '../../sidecars/chapters.ts';
import { lazyDatabase } from './database.ts';
import { isCompanion, tidied, unlessEmpty, withSequences } from './inputs.ts';
import type { KeptFile } from './kept-files.ts';
import type { Database, FirstFiles, FirstProject, StoredProject } from './store.ts';

interface Source {
  readonly name: string;
  readonly facts: Pick<Contents, 'info' | 'editions'> & { readonly tracks: InputTrack[] };
  readonly charset?: string;
  /** The source that this one plays after. */
  readonly follows?: string;
  /** Places, from 0. */
  readonly droppedAttachments: number[];
}

interface Row {
  readonly source: string;
  /** Its place in its source. */
  readonly id: number;
  readonly kept: boolean;
  readonly options: TrackHeader & { sync?: { delay: number; factor: number }; defaultDuration?: number };
  readonly tags?: Tag[];
}

/** All that the Tracks workspace held. */
export interface TracksWork {
  readonly sources: Source[];
  readonly tracks: Row[];
  readonly attachments: { file: string; name?: string; description?: string }[];
  readonly editions?: Edition[];
  readonly tags?: Tag[];
  readonly output: Pick<NonNullable<Recipe['matroska']>, 'link' | 'previousUid' | 'nextUid' | 'appendMode'> & {
    title?: string;
    split?: MuxSplit;
    segmentUids?: string[];
    generateChapters?: 'when-appending';
  };
}

interface TracksSchema extends DBSchema {
  desks: { key: string; value: { key: string; saved: number; draft: TracksWork } };
  files: { key: string; value: ReadonlyMap<string, KeptFile> };
}

function splitOf(split: MuxSplit): Split {
  const seconds = (time: number) => time / 1e9;
  if ('every' in split) return split.by === 'size' ? { afterSize: split.every } : { duration: seconds(split.every) };
  if ('at' in split) {
    if (split.by === 'timestamps') return { times: split.at.map(seconds) };
    return split.by === 'frames' ? { frames: split.at } : { chapters: split.at };
  }
  if (split.by === 'parts-frames') return { frameParts: split.parts };
  return {
    parts: split.parts.map(({ start, end, joined }) => ({
      start: start && seconds(start),
      end: end && seconds(end),
      joined,
    })),
  };
}

function entryOf(
  { source, id, kept, options: { sync, ...options }, tags }: Row,
  { tracks }: Source['facts'],
): TrackEntry {
  return {
    from: selectorFor(source, tracks[id], tracks),
    ...unlessEmpty({
      ...options,
      keep: kept ? undefined : false,
      delay: sync?.delay || undefined,
      stretch: sync?.factor === 1 ? undefined : sync?.factor,
      tags: tags && writeTags(tags),
    }),
  };
}

const withoutUids = (chapters: readonly Chapter[]): Chapter[] =>
  chapters.map((chapter) => ({
    ...chapter,
    uid: undefined,
    children: chapter.children && withoutUids(chapter.children),
  }));

/** The chapters of appended files were not in the editor, and came after those that were. */
function withAppended(edited: Edition[], sequences: readonly Source[][]): Edition[] {
  let all = edited;
  for (const sequence of edited.length > 0 ? sequences : []) {
    let start = 0;
    for (const { facts, follows } of sequence) {
      const moved = retimeEditions(follows ? facts.editions : [], (time) => time + start);
      all = mergeEditions(
        all,
        moved.map((each) => ({ ...each, chapters: withoutUids(each.chapters) })),
        true,
      );
      start += facts.info.duration ?? 0;
    }
  }
  return all;
}

export function projectOfTracks(work: TracksWork): Pick<StoredProject, 'inputs' | 'recipe'> {
  const { sources, output } = work;
  const hasPictures = ({ facts }: Source) => Number(facts.tracks.some(({ type }) => type === 'video'));
  const leaders = sources.filter(({ follows }) => !follows).sort((a, b) => hasPictures(b) - hasPictures(a));
  const sequences = leaders.map((leader) => [leader, ...sources.filter(({ follows }) => follows === leader.name)]);
  const settingsOf = ({ charset, droppedAttachments: dropped }: Source): InputSettings => ({
    charset,
    attachments: dropped.length > 0 ? { except: dropped.map((place) => place + 1) } : undefined,
  });
  const rows = work.tracks.flatMap((row) => {
    const leader = leaders.find(({ name }) => name === row.source);
    return leader ? [entryOf(row, leader.facts)] : [];
  });
  const { title, split, link, previousUid, nextUid, appendMode, segmentUids, generateChapters } = output;
  const { uid } = leaders[0].facts.info;
  const recipe: Recipe = {
    version: 2,
    timing: 'stored',
    title,
    inputs: Object.fromEntries(sources.map((source) => [source.name, settingsOf(source)])),
    tracks: [...rows, { from: { others: true } }],
    attachments: work.attachments.map(({ file, name, description }) => ({ file, name, description })),
    editions: work.editions && writeEditions(withAppended(work.editions, sequences)),
    tags: work.tags && writeTags(work.tags),
    split: split && splitOf(split),
    generateChapters: generateChapters && sources.length > leaders.length ? { every: 'part' } : undefined,
    // The stored UID may be that of a file that has since been removed.
    matroska: unlessEmpty({
      ...{ link: split && link, previousUid, nextUid, appendMode },
      keepUids: uid && segmentUids?.includes(toHex(uid)) ? true : undefined,
    }),
  };
  const names = sequences.map((sequence) => sequence.map(({ name }) => name));
  const draft = withSequences({ inputs: leaders.map(({ name }) => name), recipe: tidied(recipe), files: [] }, names);
  return { inputs: draft.inputs, recipe: draft.recipe };
}

/** Each page stored its own record, so of those that are about one file only the latest counts. */
async function migrateTracks(db: Database): Promise<void> {
  const old = await lazyDatabase<TracksSchema>('reweave-tracks', { desks: 'key', files: null })();
  const seen = new Set<string>();
  for (const { key, saved, draft } of (await old.getAll('desks')).sort((a, b) => b.saved - a.saved)) {
    const files: KeptFile[] = [...((await old.get('files', key)) ?? [])].map(([name, kept]) => ({ ...kept, name }));
    if (draft.sources.length === 0 && draft.editions?.length) {
      // A project needs a main file, and work on chapters alone had none.
      const copy = new File([chaptersToXml(draft.editions)], 'chapters.xml');
      files.unshift({ name: copy.name, size: copy.size, copy });
      draft.sources.push({ name: copy.name, facts: { info: {}, editions: [], tracks: [] }, droppedAttachments: [] });
    }
    if (draft.sources.length === 0) continue;
    const { inputs, recipe } = projectOfTracks(draft);
    const main = files.find(({ name }) => name === inputs[0]);
    if (!main || seen.has(`${main.size}:${main.name}`)) continue;
    seen.add(`${main.size}:${main.name}`);
    const others = files.filter((kept) => kept !== main);
    await db.put('projects', { key, saved, inputs, recipe, files: [main, ...others], frame: 0, workspace: 'Tracks' });
  }
  old.close();
  // A tab of the old release may hold it open, and is not waited for.
  void deleteDB('reweave-tracks').catch(() => undefined);
}

function projectOf({ name, size, handle, ...stored }: FirstProject, files?: FirstFiles): StoredProject {
  const keptOf = (kind: 'inputs' | 'assets'): KeptFile[] => [
    ...(files?.[kind] ?? []).map((copy) => ({ name: copy.name, size: copy.size, copy })),
    ...(files?.linked?.[kind] ?? []),
  ];
  const added = keptOf('inputs').filter((kept) => kept.name !== name);
  const isInput = (kept: KeptFile) => !added.some((other) => isCompanion(kept.name, other.name));
  return {
    ...stored,
    inputs: [name, ...added.filter(isInput).map((kept) => kept.name)],
    files: [{ name, size, handle, copy: files?.video }, ...added, ...keptOf('assets')],
  };
}

export async function migrateStorage(db: Database): Promise<void> {
  for (const stored of await db.getAll('projects')) {
    if ('files' in stored) continue;
    await db.put('projects', projectOf(stored, (await db.get('files', stored.key)) as FirstFiles | undefined));
    await db.delete('files', stored.key);
  }
  await migrateTracks(db);
}
