import type { Recipe } from '../../recipe/schema.ts';
import { download } from '../state/saving.ts';

/** The keys that describe one particular video, and mean nothing for another. */
const OF_ONE_VIDEO: readonly string[] = ['trims', 'shared', 'chapters', 'title'] satisfies (keyof Recipe)[];

const only = (recipe: Recipe, ofOneVideo: boolean) =>
  Object.fromEntries(Object.entries(recipe).filter(([key]) => OF_ONE_VIDEO.includes(key) === ofOneVideo));

export const cutsOf = (recipe: Recipe): Partial<Recipe> => only(recipe, true);

export const hasCuts = (recipe: Recipe): boolean => Object.keys(cutsOf(recipe)).length > 0;

export const withoutCuts = (recipe: Recipe): Recipe => only(recipe, false) as Recipe;

export function downloadRecipe(stem: string, recipe: Recipe): void {
  void download(
    `${stem}.recipe.json`,
    new Blob([`${JSON.stringify(recipe, null, 2)}\n`], { type: 'application/json' }),
  );
}
