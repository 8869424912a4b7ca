// A job's tracks: as the plan lists them, with the user's edits, and as a recipe for every video picks among them.
import type { InputTrack } from '../media/media.ts';
import type { Recipe } from '../project/schema.ts';
import type { TrackEntry } from '../project/schema/tracks.ts';
import { applyTrackHeader } from '../project/track-header.ts';
import { chooseTracks, type Listed, selectorFor } from '../project/tracks.ts';
import type { PlannedTrack, TrackEdits } from './job.ts';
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

/**
 * The tracks that `given` picks among those that the job's `own` recipe keeps, as though these were in one file. The
 * tracks of the inputs that are `added` stay, unless an entry switches them off.
 */
export function pickedTracks(
  own: Recipe,
  given: Recipe,
  sequences: Sequences,
  added: readonly string[],
): { tracks?: TrackEntry[]; warnings: readonly string[] } {
  if (!given.tracks && given.keep?.audio === undefined && given.keep?.subtitles === undefined) {
    return { tracks: own.tracks, warnings: [] };
  }
  const rows = rowsOf(own, sequences);
  const kept = new Map(
    rows
      .filter(({ entry }) => entry.keep)
      .map((row, place) => [{ ...applyTrackHeader(row.track, row.entry), number: place + 1 }, row]),
  );
  const fileOf = (isAdded: boolean): Listed[] => {
    const tracks = [...kept].filter(([, { input }]) => added.includes(input.name) === isAdded).map(([track]) => track);
    return [{ name: isAdded ? 'added' : 'own', media: { tracks } }];
  };
  const isOfFile = ({ from }: TrackEntry) => from.file !== undefined;
  const picking = { ...given, timing: undefined, tracks: given.tracks?.filter((entry) => !isOfFile(entry)) };
  const { tracks, warnings } = chooseTracks(picking, [fileOf(false), fileOf(true)]);
  const picks = tracks.map(({ lead, entry, keep }) => ({ row: kept.get(lead.track) as Row, entry, keep }));
  const rest = rows.filter((row) => !picks.some((pick) => pick.row === row));
  return {
    tracks: [
      ...picks.map(({ row, entry, keep }) => ({ ...row.entry, ...entry, from: row.entry.from, keep })),
      ...rest.map(({ input, entry }) => (added.includes(input.name) ? entry : { ...entry, keep: false })),
      ...(given.tracks?.filter(isOfFile) ?? []),
    ],
    warnings,
  };
}
