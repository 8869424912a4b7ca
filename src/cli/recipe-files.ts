// A recipe on disk, and the files that its steps read and write beside it.
import { dirname, resolve } from 'node:path';
import { host } from '#host';
import type { FileArgument } from '../engine/params.ts';
import { UserError } from '../platform/errors.ts';
import { MAX_RECIPE_BYTES, parseRecipeText } from '../recipe/parse.ts';
import type { Recipe } from '../recipe/schema.ts';
import { readText } from '../sidecars/text.ts';

const MAX_FILE_ARGUMENT = 2 ** 26;

export async function loadRecipe(path: string): Promise<Recipe> {
  const { text } = await readText(await host.open({ path }), { maxBytes: MAX_RECIPE_BYTES });
  return parseRecipeText(text, path);
}

/** Where a file that a recipe names is. With no recipe, names count from the working folder. */
export const besideRecipe = (recipePath: string | undefined, name: string): string =>
  resolve(dirname(recipePath ?? '.'), name);

export async function loadArgument(path: string): Promise<FileArgument> {
  const file = await host.open({ path });
  if (file.size > MAX_FILE_ARGUMENT) {
    throw new UserError(`${path} is larger than the 64 MiB that a filter's file can be.`);
  }
  return { name: file.name, bytes: await file.read(0, file.size) };
}
