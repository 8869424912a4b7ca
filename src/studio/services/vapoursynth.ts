import { openWebFile } from '../../platform/web-file.ts';
import { MAX_RECIPE_BYTES } from '../../project/parse.ts';
import { type ScriptStart, startOf } from '../../project/vapoursynth.ts';
import { readText } from '../../sidecars/text.ts';
import { graphInputs } from './graphs.ts';

/** Runs a script that has these files beside it as far as its first video. */
export async function start(script: File, files: readonly File[], signal: AbortSignal): Promise<ScriptStart> {
  const { text } = await readText(openWebFile(script), { maxBytes: MAX_RECIPE_BYTES });
  // As the editor has them.
  const code = text.replace(/\r\n?/g, '\n');
  return startOf({ code, name: script.name, args: {} }, graphInputs(files, signal));
}
