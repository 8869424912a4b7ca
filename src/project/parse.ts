import { isUserError, UserError } from '../platform/errors.ts';
import { checkSettings } from './check-settings.ts';
import { checkShape, parseJson } from './json.ts';
import { type Recipe, RECIPE_VERSION, recipeSchema } from './schema.ts';

export const MAX_RECIPE_BYTES = 2 ** 22;

/** Checks the shape of a recipe. Its filters and their arguments are checked when the graph is built. */
export function parseRecipe(data: unknown, origin: string): Recipe {
  const version = (data as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > RECIPE_VERSION) {
    throw new UserError(`${origin} is a version ${version} recipe, which needs a newer Reweave.`);
  }
  const recipe = checkShape(recipeSchema, data, origin, 'the recipe');
  try {
    checkSettings(recipe);
  } catch (error) {
    throw isUserError(error) ? new UserError(`${origin}: ${error.message}`) : error;
  }
  return recipe;
}

export const parseRecipeText = (text: string, origin: string): Recipe => parseRecipe(parseJson(text, origin), origin);

/** The recipe that runs a script file. */
export const recipeOfScript = (text: string, origin: string): Recipe =>
  parseRecipe({ version: RECIPE_VERSION, script: text }, origin);
