// The inputs' tracks as the rows of a list, and such a list as a recipe's `tracks`.
import type { Track } from '../../matroska/model.ts';
import type { Recipe } from '../../project/schema.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { applyTrackHeader } from '../../project/track-header.ts';
import { chooseTracks, type JoinedTrack, selectorFor } from '../../project/tracks.ts';
import type { MediaSummary } from '../services/types.ts';
import { unlessEmpty } from '../state/inputs.ts';
import type { Input } from '../state/project.svelte.ts';

export type Settings = Omit<TrackEntry, 'from'>;

export interface Row {
  /** Says which track it is, and which use of that track. */
  readonly key: string;
  /** Where it starts: the first of the joined files that has it. */
  readonly input: Input;
  readonly track: MediaSummary['tracks'][number];
  /** The joined files that lack it. */
  readonly gaps: readonly string[];
  readonly isMain: boolean;
  readonly kept: boolean;
  readonly settings: Settings;
  /** As it will be written. */
  readonly header: Track;
}

type Sequences = readonly (readonly Input[])[];

/** Every track of the inputs, in the order of the output. Those that the recipe does not pick come last. */
export function rowsOf(recipe: Recipe, sequences: Sequences): Row[] {
  const idOf = ({ lead }: JoinedTrack<Input>) => `${lead.track.number}:${lead.input.name}`;
  const { tracks } = chooseTracks(recipe, sequences);
  const every = chooseTracks({ version: 2, timing: 'stored' }, sequences).tracks;
  const others = every.filter((track) => !tracks.some((each) => idOf(each) === idOf(track)));
  const uses = new Map<string, number>();
  return [...tracks, ...others.map((track) => ({ ...track, keep: false }))].map((chosen) => {
    const { lead, parts, sequence, entry, keep } = chosen;
    const use = (uses.get(idOf(chosen)) ?? 0) + 1;
    uses.set(idOf(chosen), use);
    const isMain = sequence === sequences[0];
    const track = lead.track as Row['track'];
    // As in the plan: a broadcast flags no track, which makes none of them a default.
    const isUnflagged = isMain && recipe.timing !== 'stored' && lead.input.media.format !== 'matroska';
    const flags = isUnflagged ? { ...track.flags, default: track.flags?.default ?? false } : track.flags;
    const audio = entry.audio?.codec === 'none' ? undefined : entry.audio;
    return {
      ...{ key: `${use}:${idOf(chosen)}`, input: lead.input, track, isMain, kept: keep },
      gaps: sequence.filter((_, position) => !parts[position]).map(({ name }) => name),
      settings: unlessEmpty({ ...entry, audio, from: undefined, keep: undefined }) ?? {},
      header: applyTrackHeader({ ...track, flags }, entry),
    };
  });
}

/** The keys that make a recipe list exactly these rows. Tracks of files that are added later go after them. */
export function recipeOfRows({ keep, audio }: Recipe, rows: readonly Row[]): Partial<Recipe> {
  const entries = rows.map(({ input, track, kept, settings }) => ({
    from: selectorFor(input.name, track, input.media.tracks),
    ...unlessEmpty({ ...settings, keep: kept ? undefined : false }),
  }));
  return {
    tracks: [...entries, { from: { others: true } }],
    // These would overrule the ticks, which now say the same.
    keep: keep && unlessEmpty({ ...keep, audio: undefined, subtitles: undefined }),
    audio: audio?.codec === 'none' ? undefined : audio,
  };
}

export const isDefault = ({ header }: Row): boolean => header.flags?.default ?? true;

export const withSettings = (row: Row, changes: Settings): Row => ({
  ...row,
  settings: { ...row.settings, ...changes },
});

/** Changes one row's settings. A new default takes that flag from the other tracks of its kind. */
export function withChanged(rows: readonly Row[], key: string, changes: Settings): Row[] {
  const type = rows.find((row) => row.key === key)?.track.type;
  return rows.map((row) => {
    if (row.key === key) return withSettings(row, changes);
    return changes.default && row.track.type === type && isDefault(row) ? withSettings(row, { default: false }) : row;
  });
}

/** `added` takes over the place, name, language and flags of `old`. The other tracks of its file are left out. */
export function withReplaced(rows: readonly Row[], old: Row, added: Row): Row[] {
  const { name, language, flags } = old.header;
  const settings = { ...flags, default: isDefault(old), name, language, audio: old.settings.audio };
  return rows.flatMap((row): Row | Row[] => {
    if (row.key === old.key)
      return [
        { ...added, kept: true, settings },
        { ...row, kept: false },
      ];
    return row.key === added.key ? [] : row.input.name === added.input.name ? { ...row, kept: false } : row;
  });
}
