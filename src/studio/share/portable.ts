// What of a recipe fits other files, and how such a recipe meets a project.
import type { Project } from '../../project/project.ts';
import type { Recipe, Step } from '../../project/schema.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { tidied, unlessEmpty } from '../state/inputs.ts';
import type { Input } from '../state/project.svelte.ts';
import { framesNamedIn } from '../state/renumber.ts';
import { download } from '../state/saving.ts';
import { recipeOfRows, type Row, rowsOf, withSettings } from '../tracks/rows.ts';

type Key = keyof Recipe;
type Sequences = readonly (readonly Input[])[];

/** These describe one particular video, and hold for any copy of it. */
const CUTS: readonly Key[] = ['trims', 'timeTrims', 'shared', 'chapters', 'editions', 'title', 'date', 'events'];
/** These are about the project's other files, or about what only its own files hold. */
const OF_FILES: readonly Key[] = [
  'append',
  'inputs',
  'attachments',
  'tags',
  'timing',
  'fit',
  'matroska',
  'generateChapters',
];

const only = (recipe: Recipe, keys: readonly Key[], wanted = true) =>
  Object.fromEntries(Object.entries(recipe).filter(([key]) => keys.includes(key as Key) === wanted)) as Recipe;

const fitsAnyVideo = (split: Recipe['split']) =>
  typeof split !== 'object' || ['size', 'afterSize', 'duration'].some((key) => key in split);

export const hasCuts = (recipe: Recipe): boolean =>
  Object.keys(only(recipe, CUTS)).length > 0 || framesNamedIn(recipe).length > 0 || !fitsAnyVideo(recipe.split);

/** What is done to a track, as opposed to what is said about it. A name goes with a track that the recipe makes. */
function treatmentOf({
  keep,
  burn,
  audio,
  steps,
  name,
  default: isDefault,
}: Omit<TrackEntry, 'from'>): Omit<TrackEntry, 'from'> {
  return unlessEmpty({ keep, burn, audio, steps, ...((audio ?? steps) && { name, default: isDefault }) }) ?? {};
}

/** The main file's tracks by their kind, and by their language or else their place. Any others are kept as they are. */
function portableTracks(recipe: Recipe, sequences: Sequences): TrackEntry[] | undefined {
  const rows = rowsOf(recipe, sequences).filter(({ isMain, track }) => isMain && /audio|subtitles/.test(track.type));
  const selectorOf = ({ track, input }: Row): TrackEntry['from'] => {
    const { type, language = 'und' } = track;
    const kin = input.media.tracks.filter((each) => each.type === type);
    const tellsApart =
      language !== 'und' && kin.length > 1 && kin.filter((each) => each.language === language).length === 1;
    return tellsApart ? { type, language, index: 0 } : { type, index: kin.indexOf(track) };
  };
  const entries = rows.map((row) => ({
    from: selectorOf(row),
    ...treatmentOf({ ...row.settings, keep: row.kept && undefined }),
  }));
  return entries.some((entry) => Object.keys(entry).length > 1) ? [...entries, { from: { others: true } }] : undefined;
}

/**
 * A recipe without all that names its video's files or tracks. With `sequences`, the inputs that it was made for,
 * what it does to their tracks is said in terms that fit other files.
 */
export function withoutFileDetails(recipe: Recipe, sequences?: Sequences): Recipe {
  const isGeneral = ({ from: { file, uid, id } }: TrackEntry) => [file, uid, id].every((each) => each === undefined);
  const general = recipe.tracks?.filter(isGeneral);
  const asItIs = general?.length === recipe.tracks?.length;
  const tracks =
    sequences && !asItIs
      ? portableTracks(recipe, sequences)
      : general?.some(({ from }) => !from.others)
        ? general
        : undefined;
  const source = unlessEmpty({ applyPulldown: recipe.source?.applyPulldown });
  return tidied({ ...only(recipe, OF_FILES, false), tracks, source });
}

/** A step for some frames would be wrong on all of them. One that later steps name stays, switched off. */
const forAllFrames = ({ ranges, ...step }: Step): Step[] =>
  ranges ? (step.as ? [{ ...step, enabled: false }] : []) : [step];

/** Only what fits any video. */
export function withoutCuts(recipe: Recipe, sequences?: Sequences): Recipe {
  const rest = only(withoutFileDetails(recipe, sequences), CUTS, false);
  return tidied({
    ...rest,
    steps: rest.steps?.flatMap(forAllFrames),
    tracks: rest.tracks?.map((entry) => (entry.steps ? { ...entry, steps: entry.steps.flatMap(forAllFrames) } : entry)),
    video: unlessEmpty({ ...rest.video, ranges: undefined }),
    split: fitsAnyVideo(rest.split) ? rest.split : undefined,
  });
}

/** What a recipe for any file does to the main file's tracks, on top of what the user has said about them. */
function adoptedTracks(own: Recipe, given: Recipe, sequences: Sequences): Partial<Recipe> {
  const old = rowsOf(own, sequences);
  const fitted = rowsOf(given, sequences.slice(0, 1)).filter(({ track }) => /audio|subtitles/.test(track.type));
  // A recipe that keeps some sound was not meant to leave a file with none.
  const keepsSound = given.tracks?.some(({ from, keep }) => from.type === 'audio' && keep !== false) ?? false;
  const isSilenced = keepsSound && !fitted.some(({ kept, track }) => kept && track.type === 'audio');
  const rows = fitted.map((row) => {
    const said = { ...old.find(({ key }) => key === row.key)?.settings, audio: undefined, steps: undefined };
    return {
      ...row,
      kept: row.kept || (isSilenced && row.track.type === 'audio'),
      settings: { ...said, ...row.settings },
    };
  });
  const others = old.filter(({ isMain, track }) => !isMain || !/audio|subtitles/.test(track.type));
  const [first, last] = [true, false].map((wanted) =>
    others.filter(({ track }) => (track.type === 'video') === wanted),
  );
  return recipeOfRows(given, [...first, ...rows, ...last]);
}

/** `given` in the place of `own`, whose cuts, files and tracks stay unless `given` has some. */
export function adopted(own: Recipe, given: Recipe, sequences?: Sequences): Recipe {
  // The sound's steps are replaced along with the picture's.
  const tracks = own.tracks?.map((entry) => ({ from: entry.from, ...unlessEmpty({ ...entry, steps: undefined }) }));
  const recipe: Recipe = { ...only(own, ['version', ...CUTS, ...OF_FILES, 'split']), tracks, ...given };
  if (given.chapters && !given.editions) delete recipe.editions;
  if (given.editions && !given.chapters) delete recipe.chapters;
  const choosesTracks = given.tracks ?? given.keep?.audio ?? given.keep?.subtitles;
  const namesFiles = given.append ?? given.tracks?.some(({ from }) => from.file !== undefined);
  if (choosesTracks !== undefined && !namesFiles && sequences?.length)
    Object.assign(recipe, adoptedTracks(own, given, sequences));
  // How the source is read decides what the frame numbers that stay mean, so it stays too.
  if (
    framesNamedIn({ ...own, steps: [], tracks: [], video: undefined }).length > 0 &&
    framesNamedIn(given).length === 0
  )
    recipe.source = own.source;
  return tidied(recipe);
}

/** A ready preset is `fitted` to all of the inputs' tracks, so only its repairs go onto those that the user has set up. */
export function withReadyPreset(own: Recipe, { tracks, ...fitted }: Recipe, sequences: Sequences): Recipe {
  const recipe = adopted(own, fitted, sequences);
  if (!tracks) return recipe;
  const repaired = rowsOf({ version: fitted.version, tracks }, sequences);
  const rows = rowsOf(recipe, sequences).map((row) => {
    const steps = repaired.find(({ track }) => track === row.track)?.settings.steps;
    return steps && row.settings.audio?.codec !== 'copy' ? withSettings(row, { steps }) : row;
  });
  return tidied({ ...recipe, ...recipeOfRows(recipe, rows) });
}

/** A whole project as one recipe. Its tracks name the added files, and the main one is whichever it is used on. */
export function forCommand({ inputs, recipe }: Project, sequences: Sequences): Recipe {
  const whole = { ...recipe, ...(inputs.length > 1 && recipeOfRows(recipe, rowsOf(recipe, sequences))) };
  const tracks = whole.tracks?.map((entry) =>
    entry.from.file === inputs[0] ? { ...entry, from: { ...entry.from, file: undefined } } : entry,
  );
  return tidied({ ...whole, tracks });
}

export function downloadRecipe(stem: string, recipe: Recipe): void {
  void download(
    `${stem}.recipe.json`,
    new Blob([`${JSON.stringify(recipe, null, 2)}\n`], { type: 'application/json' }),
  );
}
