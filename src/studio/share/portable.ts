import type { Recipe } from '../../project/schema.ts';
import { download } from '../state/saving.ts';

/** The keys that describe one particular video, and mean nothing for another. */
const OF_ONE_VIDEO: readonly string[] = ['trims', 'shared', 'chapters', 'title'] satisfies (keyof Recipe)[];

const only = (recipe: Recipe, ofOneVideo: boolean) =>
  Object.fromEntries(Object.entries(recipe).filter(([key]) => OF_ONE_VIDEO.includes(key) === ofOneVideo));

const cutsOf = (recipe: Recipe): Partial<Recipe> => only(recipe, true);

export const hasCuts = (recipe: Recipe): boolean => Object.keys(cutsOf(recipe)).length > 0;

export const withoutCuts = (recipe: Recipe): Recipe => only(recipe, false) as Recipe;

/** Every source frame that a recipe names. */
export const marksOf = ({ trims = [], shared = [], chapters = [] }: Recipe): number[] => [
  ...trims.flat().filter((frame) => frame !== null),
  ...shared.flatMap(({ range }) => range),
  ...chapters.map(({ frame }) => frame),
];

/** `given` in the place of `own`, whose cuts stay unless `given` has some. */
export function adopted(own: Recipe, given: Recipe): Recipe {
  const recipe = { ...cutsOf(own), ...given };
  if (marksOf(own).length === 0 || marksOf(given).length > 0) return recipe;
  // How the source is read decides what those frame numbers mean, so it stays too.
  delete recipe.source;
  return own.source ? { ...recipe, source: own.source } : recipe;
}

export function downloadRecipe(stem: string, recipe: Recipe): void {
  void download(
    `${stem}.recipe.json`,
    new Blob([`${JSON.stringify(recipe, null, 2)}\n`], { type: 'application/json' }),
  );
}
