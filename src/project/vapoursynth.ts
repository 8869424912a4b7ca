// A VapourSynth script opens its own videos, but a project starts from one. So the script is run to find it.
import type { LogEntry, Note, PythonScript } from '../script/protocol.ts';
import type { Pace } from '../script/python/blank-input.ts';
import type { RequestFor } from '../script/requests.ts';
import { runScript } from '../script/run-script.ts';
import { type GraphInputs, openSource } from './graph.ts';
import { parseRecipe } from './parse.ts';
import { type Recipe, RECIPE_VERSION } from './schema.ts';

export interface ScriptStart {
  /** Its `python.source` is the first video that the script opens, if it gets to one. */
  readonly recipe: Recipe;
  /** What stopped the script before that. */
  readonly error?: Note;
  readonly log: readonly LogEntry[];
  /** That of its first output, if it ends without opening a video. */
  readonly pace?: Pace;
}

/** Ends the run. */
class Found {
  constructor(readonly source: RequestFor<'source'>) {}
}

/** Runs a script as far as its first source filter. Pictures do not count, as they have no other tracks. */
export async function startOf(script: PythonScript, inputs: Omit<GraphInputs, 'source'>): Promise<ScriptStart> {
  const { code, name, args } = script;
  const recipeWith = (found?: Found['source']) =>
    parseRecipe(
      {
        version: RECIPE_VERSION,
        script: code,
        python: { name, ...(found && { source: found.path }), ...(Object.keys(args).length > 0 && { args }) },
        ...(found?.pulldown && { source: { applyPulldown: true } }),
      },
      name,
    );
  const recipe = recipeWith();
  function onSource(source: Found['source']): void {
    if (!source.isImage) throw new Found(source);
  }
  const findSource = (path: string) => openSource(inputs, path);
  try {
    const surroundings = { ...inputs, plugins: [], onLog: undefined, onSource, findSource };
    const { error, log, outputs } = await runScript({ code, python: { name, args } }, surroundings);
    const timeline = outputs.at(0)?.clip.timeline;
    return { recipe, error, log, pace: timeline && { length: timeline.length, fps: timeline.fps } };
  } catch (thrown) {
    if (thrown instanceof Found) return { recipe: recipeWith(thrown.source), log: [] };
    throw thrown;
  }
}
