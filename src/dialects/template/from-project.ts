// What a project says of its tracks, as the arguments that a template is made from. Unlike the command for mkvmerge,
// they leave out all that holds for one episode only, and they have the track ids that `reweave mux` gives.
import { toBcp47 } from '../../matroska/language.ts';
import type { Input, OpenProject } from '../../project/project.ts';
import type { TrackEntry, TrackTiming } from '../../project/schema/tracks.ts';
import { HEADER_KEYS } from '../../project/track-header.ts';
import { chooseTracks, type ChosenTrack, type TrackPart } from '../../project/tracks.ts';
import { storableTracks } from '../mkvmerge/inputs.ts';
import { TRACK_OPTIONS, type TrackOptions } from '../mkvmerge/options/track-options.ts';
import type { MuxInput, MuxPlan } from '../mkvmerge/plan.ts';

export interface EpisodeSetUp {
  readonly mux: MuxPlan;
  /** What arguments cannot say: the tracks that are encoded or written twice, for a recipe that follows the template. */
  readonly tracks?: TrackEntry[];
}

const idOf = ({ input, track }: TrackPart<Input>) => storableTracks(input.media).indexOf(track);

function timingOptions({ delay = 0, stretch: factor = 1, timestamps, defaultDuration }: TrackTiming): TrackOptions {
  return { sync: delay === 0 && factor === 1 ? undefined : { delay, factor }, timestamps, defaultDuration };
}

function headerOptions(entry: TrackEntry): TrackOptions {
  const settings = HEADER_KEYS.filter((key) => key in TRACK_OPTIONS).map((key) => [key, entry[key]]);
  const tags = typeof entry.tags === 'string' ? entry.tags : undefined;
  return { ...Object.fromEntries(settings), language: entry.language && toBcp47(entry.language), tags };
}

function inputOf(input: Input, { recipe, sequences }: OpenProject, kept: readonly ChosenTrack<Input>[]): MuxInput {
  const { name, media } = input;
  const { file = name, chapters, tags, attachments } = recipe.inputs?.[name] ?? {};
  const keep = sequences[0].includes(input) ? recipe.keep : undefined;
  const tracks: MuxInput['tracks'] = {};
  for (const { entry, lead, parts } of kept) {
    const part = parts.find((each) => each?.input === input);
    if (part) tracks[idOf(part)] = { ...(part === lead && headerOptions(entry)), ...timingOptions(part.timing) };
  }
  function without(type: string): MuxInput['audio'] {
    const items = storableTracks(media).flatMap((track, id) => (track.type === type && !tracks[id] ? [id] : []));
    return items.length > 0 ? { except: true, items } : undefined;
  }
  return {
    ...{ file, tracks, appended: !sequences.some(([first]) => first === input) },
    ...{ video: without('video'), audio: without('audio'), subtitles: without('subtitles'), other: without('other') },
    noChapters: chapters === false || keep?.chapters === false,
    noGlobalTags: tags === false || keep?.tags === false,
    noAttachments: attachments === false || keep?.attachments === false,
  };
}

/** They pick by type and place among the tracks that the template keeps. */
function encodedTracks(
  all: readonly ChosenTrack<Input>[],
  kept: readonly ChosenTrack<Input>[],
): TrackEntry[] | undefined {
  if (all.length === kept.length && !all.some(({ entry }) => entry.audio ?? entry.steps)) return undefined;
  const entries = all.map((track): TrackEntry => {
    const { type, lead, entry } = track;
    const index = kept.filter((each) => each.type === type).findIndex((each) => each.lead.track === lead.track);
    const from = { type, index };
    return kept.includes(track)
      ? { from, audio: entry.audio, steps: entry.steps }
      : { ...entry, from, parts: undefined };
  });
  return [...entries, { from: { others: true } }];
}

export function episodeSetUp(project: OpenProject): EpisodeSetUp {
  const { recipe, sequences } = project;
  const all = chooseTracks(recipe, sequences).tracks.filter(({ keep, lead }) => keep && idOf(lead) >= 0);
  const kept = all.filter(({ lead }, place) => all.findIndex((each) => each.lead.track === lead.track) === place);
  const named = (format: string) =>
    sequences.flat().flatMap(({ name, media }) => (media.format === format ? [name] : []));
  const inputs = sequences.flat().filter(({ media }) => media.tracks.length > 0);
  const { every, name } = recipe.generateChapters ?? {};
  const { webm, link, appendMode, defaultLanguage, timestampScale, noDate, noCues, noLacing, noStatistics } =
    recipe.matroska ?? {};
  const mux: MuxPlan = {
    ...{ webm, link, appendMode, defaultLanguage, timestampScale, noDate, noCues, noLacing, noStatistics },
    title: recipe.title,
    inputs: inputs.map((input) => inputOf(input, project, kept)),
    trackOrder: kept.length > 1 ? kept.map(({ lead }) => [inputs.indexOf(lead.input), idOf(lead)]) : undefined,
    attachments: [...(recipe.attachments ?? []), ...named('font').map((file) => ({ file }))],
    chapters: named('chapters').at(-1),
    globalTags: named('tags'),
    generateChapters: every === 'part' ? 'when-appending' : typeof every === 'number' ? every * 1e9 : undefined,
    chapterNameTemplate: name,
  };
  return { mux, tracks: encodedTracks(all, kept) };
}
