import { openWebFile } from '../../platform/web-file.ts';
import { MAX_RECIPE_BYTES } from '../../project/parse.ts';
import type { Recipe } from '../../project/schema.ts';
import { startOf } from '../../project/vapoursynth.ts';
import { readText } from '../../sidecars/text.ts';
import { graphInputs } from './graphs.ts';

/** The recipe of a script that has these files beside it. What is wrong with it shows when the viewer runs it. */
export async function start(script: File, files: readonly File[], signal: AbortSignal): Promise<Recipe> {
  const { text } = await readText(openWebFile(script), { maxBytes: MAX_RECIPE_BYTES });
  // As the editor has them.
  const code = text.replace(/\r\n?/g, '\n');
  return (await startOf({ code, name: script.name, args: {} }, graphInputs(files, signal))).recipe;
}
