import { numberedName } from '../../platform/file-names.ts';
import type { Selection } from '../../dialects/mkvmerge/options/syntax.ts';
import type { MuxInput, MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { chaptersToXml } from '../../sidecars/chapters.ts';
import { tagsToXml } from '../../sidecars/tags.ts';
import type { Files } from '../services/mux.ts';
import { type Draft, type DraftSource, factsOf, listedTracks, playOrder, stemFor } from './draft.ts';

export interface Job {
  readonly plan: MuxPlan;
  /** The edited chapters and tags, by the file names that the plan gives them. */
  readonly sidecars: ReadonlyMap<string, string>;
}

const allBut = (items: number[]): Selection | undefined => (items.length > 0 ? { except: true, items } : undefined);

/** Saves text under a name that no other file of the job has. */
type SaveSidecar = (name: string, text: string) => string;

function inputFor(draft: Draft, source: DraftSource, save: SaveSidecar): MuxInput {
  const { name, follows, facts, charset } = source;
  const rows = draft.tracks.filter((track) => track.source === (follows ?? name));
  const dropped = (type: string) =>
    allBut(
      facts.tracks.flatMap((track, id) =>
        track.type === type && !rows.find((row) => row.id === id)?.kept ? [id] : [],
      ),
    );
  const input: MuxInput = {
    file: name,
    appended: follows !== undefined,
    tracks: {},
    ...{ video: dropped('video'), audio: dropped('audio'), subtitles: dropped('subtitles'), other: dropped('other') },
    attachments: allBut(source.droppedAttachments.map((index) => index + 1)),
    // The chapters of appended files are not in the editor, and only go when all the others do.
    noChapters: facts.editions.length > 0 && (follows ? draft.editions?.length === 0 : draft.editions !== undefined),
    noGlobalTags: facts.tags.length > 0 && draft.tags !== undefined,
    trackTags: allBut(rows.filter(({ id, tags }) => tags && id < facts.tracks.length).map(({ id }) => id)),
  };
  for (const { id, options, tags } of rows.filter((row) => row.kept && row.id < facts.tracks.length)) {
    if (follows) input.tracks[id] = { sync: options.sync, charset };
    else
      input.tracks[id] = {
        ...options,
        charset,
        tags: tags?.length ? save('track-tags.xml', tagsToXml(tags)) : undefined,
      };
    // mkvmerge would not make the same guess.
    if (facts.guessed) input.tracks[id].charset = facts.encoding;
  }
  return input;
}

export function toJob(draft: Draft, output: string, files: Files): Job {
  const sidecars = new Map<string, string>();
  const save: SaveSidecar = (wanted, text) => {
    let name = wanted;
    for (let n = 2; files.has(name) || sidecars.has(name); n++) name = numberedName(wanted, n, '');
    sidecars.set(name, text);
    return name;
  };
  const sources = playOrder(draft);
  const order = listedTracks(draft)
    .filter(({ kept }) => kept)
    .map(({ source, id }) => [sources.findIndex(({ name }) => name === source), id]);
  const editions = draft.editions?.filter(({ chapters }) => chapters.length > 0);
  const { split, link, segmentUids, appendMode, generateChapters } = draft.output;
  const appends = sources.some(({ follows }) => follows);
  const plan: MuxPlan = {
    ...draft.output,
    output,
    link: split && link,
    // A file of another length must not answer to the links that point at its source.
    segmentUids: split || appends ? undefined : segmentUids,
    appendMode: appends ? appendMode : undefined,
    generateChapters: appends ? generateChapters : undefined,
    trackOrder: order.some(([file, id], i) => i > 0 && (file - order[i - 1][0] || id - order[i - 1][1]) < 0)
      ? order
      : undefined,
    inputs: sources.map((source) => inputFor(draft, source, save)),
    attachments: draft.attachments.map(({ file, name, description }) => ({ file, name, description })),
    chapters: editions?.length ? save('chapters.xml', chaptersToXml(editions)) : undefined,
    globalTags: draft.tags?.length ? [save('tags.xml', tagsToXml(draft.tags))] : [],
  };
  return { plan, sidecars };
}

export function suggestedName(draft: Draft): string {
  const kinds = listedTracks(draft)
    .filter(({ kept }) => kept)
    .map((track) => factsOf(draft, track).type);
  const extension = kinds.includes('video')
    ? 'mkv'
    : kinds.includes('audio')
      ? 'mka'
      : kinds.includes('subtitles')
        ? 'mks'
        : 'mkv';
  return `${stemFor(draft)} (muxed).${extension}`;
}
