// A recipe on disk, and the files that its steps read and write beside it.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { host } from '#host';
import { anyOf, type FileArgument } from '../engine/params.ts';
import { UserError } from '../platform/errors.ts';
import { readArgument } from '../project/file-argument.ts';
import { MAX_RECIPE_BYTES, parseRecipeText, recipeOfScript } from '../project/parse.ts';
import { findPreset, PRESET_NAMES, type PresetName } from '../project/preset-names.ts';
import type { Recipe } from '../project/schema.ts';
import { isAviSynthName, isScriptName, isVapourSynthName } from '../script/names.ts';
import { readText } from '../sidecars/text.ts';

async function loadRecipe(path: string): Promise<Recipe> {
  if (isVapourSynthName(path))
    throw new UserError(`${path} opens its own video, so it takes that one's place: reweave render ${path} -o FILE.`);
  if (isAviSynthName(path)) throw new UserError(`${path} is for one video: reweave render VIDEO -r ${path} -o FILE.`);
  const { text } = await readText(await host.open({ path }), { maxBytes: MAX_RECIPE_BYTES });
  return isScriptName(path) ? recipeOfScript(text, path) : parseRecipeText(text, path);
}

/** What a value of `-r` stands for. `recipeFor` then gives the recipe for each source. */
export async function chooseRecipe(value: string | undefined): Promise<Recipe | PresetName> {
  if (value === undefined) return { version: 2 };
  const preset = findPreset(value);
  if (preset) return preset;
  if (/[./\\]/.test(value) || existsSync(value)) return loadRecipe(value);
  throw new UserError(`${value} is neither a file nor a preset, which would be ${anyOf(PRESET_NAMES)}.`);
}

/** Where a file that a recipe names is. With no recipe, names count from the working folder. */
export const besideRecipe = (recipePath: string | undefined, name: string): string =>
  resolve(dirname(recipePath ?? '.'), name);

export const loadArgument = async (path: string): Promise<FileArgument> => readArgument(await host.open({ path }));
