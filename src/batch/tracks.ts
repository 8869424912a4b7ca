// A job's tracks: as the plan lists them, with the user's edits, and as a recipe for every video picks among them.
import type { InputTrack } from '../media/media.ts';
import type { Recipe } from '../project/schema.ts';
import type { TrackEntry } from '../project/schema/tracks.ts';
import { applyTrackHeader } from '../project/track-header.ts';
import { chooseTracks, type Listed, selectorFor } from '../project/tracks.ts';
import { editedTracks } from './edits.ts';
import type { PlannedJob, PlannedTrack, TrackEdits } from './job.ts';
import { uniqueNames } from '../platform/paths.ts';

type Sequences = readonly (readonly Listed[])[];

interface Row {
  readonly key: string;
  readonly input: Listed;
  readonly track: InputTrack;
  /** It picks this track alone. */
  readonly entry: TrackEntry;
}

/** A row for each track of the inputs, and for each further use of one. */
function rowsOf(recipe: Recipe, sequences: Sequences): Row[] {
  const { tracks, unlisted } = chooseTracks(recipe, sequences);
  const unique = uniqueNames();
  return [...tracks, ...unlisted.map((each) => ({ ...each, entry: {}, keep: false }))].map(({ lead, entry, keep }) => {
    const { input, track } = lead;
    const from = selectorFor(input.name, track, input.media.tracks);
    return { key: unique(JSON.stringify(from)), input, track, entry: { ...entry, from, keep } };
  });
}

export function plannedTracks(recipe: Recipe, sequences: Sequences): PlannedTrack[] {
  return rowsOf(recipe, sequences).map(({ key, input, track, entry }) => {
    const { type, codec, language = 'und', name, flags } = applyTrackHeader(track, entry);
    return {
      ...{ key, type, codec, language, name, default: flags?.default ?? true, forced: flags?.forced },
      input: input.name,
      place: input.media.tracks.indexOf(track),
      keep: entry.keep ?? true,
    };
  });
}

export function withTrackEdits(recipe: Recipe, sequences: Sequences, edits: TrackEdits | undefined): Recipe {
  if (!edits) return recipe;
  return { ...recipe, tracks: rowsOf(recipe, sequences).map(({ key, entry }) => ({ ...entry, ...edits[key] })) };
}

/** A preset is `fitted` to all of the inputs' tracks, so its repairs are moved onto those that the job lists. */
export function withRepairs(recipe: Recipe, sequences: Sequences, fitted: Recipe): Recipe {
  if (!fitted.tracks) return recipe;
  const steps = new Map(rowsOf(fitted, sequences).map(({ track, entry }) => [track, entry.steps]));
  return {
    ...recipe,
    tracks: rowsOf(recipe, sequences).map(({ track, entry }) => ({ ...entry, steps: steps.get(track) })),
  };
}

/** A track that a job keeps, and whether it is of a subtitle file that was paired with the video. */
interface Offer<Item> {
  readonly item: Item;
  readonly track: Omit<InputTrack, 'number'>;
  readonly isAdded: boolean;
}

const choosesTracks = ({ tracks, keep }: Recipe) => (tracks ?? keep?.audio ?? keep?.subtitles) !== undefined;

const namesFile = ({ from }: TrackEntry) => from.file !== undefined;

/** What a recipe keeps of a job's tracks, taken as those of one file. It was not made to drop the added ones. */
function pick<Item>(given: Recipe, offers: readonly Offer<Item>[]) {
  const tracks = offers.map(({ track }, place) => ({ ...track, number: place + 1 }));
  const files = [false, true].map((isAdded) => [
    { name: String(isAdded), media: { tracks: tracks.filter((_, place) => offers[place].isAdded === isAdded) } },
  ]);
  const choice = chooseTracks(
    { ...given, timing: undefined, tracks: given.tracks?.filter((entry) => !namesFile(entry)) },
    files,
  );
  const picks = choice.tracks.flatMap(({ lead, entry, keep }) =>
    keep ? [{ ...offers[lead.track.number - 1], entry }] : [],
  );
  const added = offers.filter(({ isAdded, item }) => isAdded && !picks.some((each) => each.item === item));
  return { picks: [...picks, ...added.map((offer) => ({ ...offer, entry: {} }))], warnings: choice.warnings };
}

/** The names of the subtitle files that were paired with a job's video. */
export const addedInputs = ({ kind, project }: PlannedJob): readonly string[] =>
  kind === 'sidecars' ? project.inputs.slice(1) : [];

/** The entries for what the `given` recipe picks among the tracks that the job's `own` keeps. */
export function pickedTracks(
  own: Recipe,
  given: Recipe,
  sequences: Sequences,
  added: readonly string[],
): { tracks?: TrackEntry[]; warnings: readonly string[] } {
  if (!choosesTracks(given)) return { tracks: own.tracks, warnings: [] };
  const rows = rowsOf(own, sequences);
  const offers = rows
    .filter(({ entry }) => entry.keep)
    .map((item) => ({
      item,
      track: applyTrackHeader(item.track, item.entry),
      isAdded: added.includes(item.input.name),
    }));
  const { picks, warnings } = pick(given, offers);
  const tracks = [
    ...picks.map(({ item, entry }) => ({ ...item.entry, ...entry, from: item.entry.from })),
    ...(given.tracks?.filter(namesFile) ?? []),
    ...rows.filter((row) => !picks.some(({ item }) => item === row)).map(({ entry }) => ({ ...entry, keep: false })),
  ];
  return { tracks, warnings };
}

/** Those of the plan's tracks that the output will have, after the job's edits and the batch's recipe. */
export function outputTracks(job: PlannedJob, planned: readonly PlannedTrack[]): PlannedTrack[] {
  const kept = editedTracks(planned, job.trackEdits).filter(({ keep }) => keep);
  const given = job.treatment?.recipe;
  if (typeof given !== 'object') return kept;
  const added = addedInputs(job);
  const offers = kept.map((item) => ({ item, track: { ...item, codecId: '' }, isAdded: added.includes(item.input) }));
  return pick(given, offers).picks.map(({ item }) => item);
}
