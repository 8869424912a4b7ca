// What `render` needs to take a VapourSynth script in the place of a video.
import { basename } from 'node:path';
import { host } from '#host';
import type { Engine } from '../engine/engine.ts';
import { UserError } from '../platform/errors.ts';
import { MAX_RECIPE_BYTES } from '../project/parse.ts';
import type { Recipe } from '../project/schema.ts';
import { withPlace } from '../script/errors.ts';
import { readText } from '../sidecars/text.ts';
import type { ScriptFolder } from './script-folder.ts';
import { describeLog, type StatusLine } from './status.ts';

/** The recipe that runs the script. If it opens a video, that is its `python.source`. */
export async function recipeOfVapourSynth(
  path: string,
  folder: ScriptFolder,
  { engine, status }: { engine: Engine; status: StatusLine },
): Promise<Recipe> {
  const { text: code } = await readText(await host.open({ path }), { maxBytes: MAX_RECIPE_BYTES });
  // Other exports start sooner without the sandbox.
  const { startOf } = await import('../project/vapoursynth.ts');
  const { args, openClip, readFile, listFolder } = folder;
  const script = { code, name: basename(path), args };
  const { recipe, error, log } = await startOf(script, { engine, openClip, readFile, listFolder });
  if (!error) return recipe;
  for (const entry of log) status.print(describeLog(entry));
  throw new UserError(withPlace(error));
}

/** The script works on what the steps and trims of `recipe` give, and the export has its settings. */
export function withScript(recipe: Recipe, script: Recipe | undefined): Recipe {
  if (!script) return recipe;
  if (recipe.script !== undefined) throw new UserError('A .vpy cannot have a recipe with a script of its own.');
  return { ...recipe, ...script, ...(script.source && { source: { ...recipe.source, ...script.source } }) };
}
