// What the Tracks workspace edits. It is plain data, which `to-plan.ts` turns into a mux plan.
import { toHex } from '../../matroska/bytes.ts';
import type { Edition, Tag, Track } from '../../matroska/model.ts';
import { mergeEditions } from '../../dialects/mkvmerge/chapters.ts';
import { applyTrackOptions, type TrackOptions } from '../../dialects/mkvmerge/options/track-options.ts';
import type { MuxPlan, NewAttachment } from '../../dialects/mkvmerge/plan.ts';
import { isTrackTag, tagsOfTrack } from '../../matroska/tags.ts';
import { stemOf } from '../../platform/folders.ts';
import type { AttachmentFacts, SourceFacts } from '../services/mux.ts';

export interface DraftSource {
  readonly name: string;
  facts: SourceFacts;
  charset?: string;
  /** The name of the source that this one plays after. */
  follows?: string;
  /** The places, from 0, of the attachments that are left out. */
  droppedAttachments: number[];
}

export interface DraftTrack {
  readonly source: string;
  readonly id: number;
  kept: boolean;
  options: TrackOptions;
  /** Once edited, these replace the source's. */
  tags?: Tag[];
}

export interface Draft {
  sources: DraftSource[];
  /** In the order of the output. */
  tracks: DraftTrack[];
  attachments: (NewAttachment & { readonly facts: AttachmentFacts })[];
  /** Once edited, these two replace those of the sources. */
  editions?: Edition[];
  tags?: Tag[];
  /** The chapter file, if its encoding had to be guessed. */
  chapterFile?: { name: string; encoding: string };
  output: Pick<
    MuxPlan,
    'title' | 'split' | 'link' | 'segmentUids' | 'previousUid' | 'nextUid' | 'appendMode' | 'generateChapters'
  >;
}

export const BLANK_DRAFT: Draft = { sources: [], tracks: [], attachments: [], output: {} };

export const keyOf = ({ source, id }: DraftTrack): string => `${id}:${source}`;

export const sourceOf = (draft: Draft, name: string): DraftSource =>
  draft.sources.find((source) => source.name === name) as DraftSource;

export const factsOf = (draft: Draft, { source, id }: DraftTrack): SourceFacts['tracks'][number] =>
  sourceOf(draft, source).facts.tracks[id];

export const leadingSources = (draft: Draft): DraftSource[] => draft.sources.filter(({ follows }) => !follows);

/** Each source that plays from the start, and then those that are appended to it. */
export const playOrder = (draft: Draft): DraftSource[] =>
  leadingSources(draft).flatMap((leader) => [
    leader,
    ...draft.sources.filter(({ follows }) => follows === leader.name),
  ]);

/** The tracks of appended files have no rows: they continue those of the file that they follow. */
export const listedTracks = (draft: Draft): DraftTrack[] =>
  draft.tracks.filter(({ source }) => !sourceOf(draft, source).follows);

/** A track's header as it will be written. */
export const headerOf = (draft: Draft, track: DraftTrack): Track =>
  applyTrackOptions(factsOf(draft, track), track.options);

/** The file that the export is named after, without its extension. */
export const stemFor = (draft: Draft): string => stemOf(playOrder(draft).at(0)?.name ?? 'Untitled');

export const titleOf = (draft: Draft): string =>
  draft.output.title ?? draft.sources.find(({ facts }) => facts.info.title)?.facts.info.title ?? '';

export function editionsOf(draft: Draft): Edition[] {
  return (
    draft.editions ??
    leadingSources(draft).reduce<Edition[]>((all, { facts }) => mergeEditions(all, facts.editions, false), [])
  );
}

/** Those of one track, or else of the whole file. */
export function tagsOf(draft: Draft, track?: DraftTrack): Tag[] {
  if (track) return track.tags ?? tagsOfTrack(factsOf(draft, track), sourceOf(draft, track.source).facts.tags);
  return draft.tags ?? draft.sources.flatMap(({ facts }) => facts.tags.filter((tag) => !isTrackTag(tag)));
}

export function addSource(draft: Draft, name: string, facts: SourceFacts): void {
  if (draft.sources.length === 0) {
    // A remuxed file stands in for its source, in the links to it and from it.
    const [uid, previousUid, nextUid] = [facts.info.uid, facts.info.previousUid, facts.info.nextUid].map((bytes) =>
      bytes?.length === 16 ? toHex(bytes) : undefined,
    );
    draft.output = { segmentUids: uid ? [uid] : undefined, previousUid, nextUid };
  }
  draft.sources.push({ name, facts, droppedAttachments: [] });
  draft.tracks.push(...facts.tracks.map((_, id) => ({ source: name, id, kept: true, options: {} })));
}

/** Makes a source play after another, or beside the others again. Whatever followed it stays behind it. */
export function setFollows(draft: Draft, name: string, leader: string | undefined): void {
  const moved = draft.sources.filter((source) => source.name === name || source.follows === name);
  for (const source of moved) source.follows = leader;
  // Files are appended in the order in which they were told to.
  draft.sources = [...draft.sources.filter((source) => !moved.includes(source)), ...moved];
}

export function removeSource(draft: Draft, name: string): void {
  const [heir, ...others] = draft.sources.filter(({ follows }) => follows === name);
  if (heir) heir.follows = undefined;
  for (const source of others) source.follows = heir.name;
  draft.sources = draft.sources.filter((source) => source.name !== name);
  draft.tracks = draft.tracks.filter(({ source }) => source !== name);
}

/** Puts a track in the place of another, which moves aside. */
export function moveTrack(draft: Draft, key: string, targetKey: string): void {
  const [from, to] = [key, targetKey].map((wanted) => draft.tracks.findIndex((track) => keyOf(track) === wanted));
  draft.tracks.splice(to, 0, ...draft.tracks.splice(from, 1));
}

/** Adds a file of which one track takes over the place, name, language and flags of an old one. Returns that track. */
export function replaceTrack(draft: Draft, old: DraftTrack, name: string, facts: SourceFacts): DraftTrack | undefined {
  const before = factsOf(draft, old);
  const id = facts.tracks.findIndex(({ type }) => type === before.type);
  if (id < 0) return undefined;
  addSource(draft, name, facts);
  const added = draft.tracks.filter(({ source }) => source === name);
  for (const track of added) track.kept = track.id === id;
  added[id].options = {
    ...before.flags,
    name: before.name,
    language: before.language,
    ...old.options,
    sync: undefined,
  };
  old.kept = false;
  moveTrack(draft, keyOf(added[id]), keyOf(old));
  return added[id];
}
