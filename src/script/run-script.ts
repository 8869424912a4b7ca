import type { Clip } from '../engine/clip.ts';
import type { StepFile } from '../engine/define-filter.ts';
import type { EngineLimits } from '../engine/engine.ts';
import { type FileArgument, isFile } from '../engine/params.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import { Calls } from './calls.ts';
import { Environment, type Surroundings } from './environment.ts';
import { clarified, printable, ScriptError } from './errors.ts';
import type { Plugin } from './plugins/plugin.ts';
import type { LogEntry, Note, PythonScript, SoundCall } from './protocol.ts';
import { checked, scriptResult } from './requests.ts';

export type ScriptInputs =
  /** JavaScript, with its `source`. */
  | { readonly code: string; readonly source: Clip; readonly python?: undefined }
  /** Python, which opens its own. */
  | { readonly code: string; readonly source?: undefined; readonly python: Omit<PythonScript, 'code'> };

export interface ScriptOutput {
  readonly index: number;
  readonly clip: Clip;
  readonly alpha?: Clip;
}

export interface ScriptRun {
  /** In order. There are none if it failed. */
  readonly outputs: readonly ScriptOutput[];
  /** Why the outputs of other numbers cannot be used. */
  readonly refusals?: ReadonlyMap<number, string>;
  /** What it does to every sound track. */
  readonly soundSteps?: readonly SoundCall[];
  readonly error?: Note;
  readonly advice: readonly Note[];
  /** The latest messages. Per-frame functions go on adding to them. */
  readonly log: readonly LogEntry[];
  readonly files: readonly StepFile[];
  readonly limits: EngineLimits;
  readonly plugins: readonly Plugin[];
  /** The files that its filters have read. */
  readonly read: readonly FileArgument[];
  /** What it was made from. */
  readonly made: { readonly inputs: ScriptInputs; readonly surroundings: Surroundings; readonly by: Environment };
}

async function isCurrent({ made }: ScriptRun, inputs: ScriptInputs, surroundings: Surroundings): Promise<boolean> {
  const partsOf = ({ code, source, python }: ScriptInputs, { plugins, missing }: Surroundings) => [
    code,
    source,
    JSON.stringify(python),
    missing,
    ...plugins,
  ];
  const [then, now] = [partsOf(made.inputs, made.surroundings), partsOf(inputs, surroundings)];
  return (
    then.length === now.length && then.every((part, i) => part === now[i]) && made.by.lookups.areAsIn(surroundings)
  );
}

async function evaluate({ code, source, python }: ScriptInputs, by: Environment) {
  const result = await by.run(
    python ? { kind: 'python', code, ...python } : { kind: 'script', code, source: by.clips.add(source).facts },
  );
  const { outputs, sound, threads, cacheMegabytes } = checked(scriptResult, result);
  if (outputs.length === 0)
    throw new UserError(
      `It has no output. End it with a line such as ${python ? 'clip.set_output' : 'source.setOutput'}().`,
    );
  by.calls.dropUnused();
  return {
    refusals: new Map(outputs.flatMap((each) => ('refusal' in each ? [[each.index, printable(each.refusal)]] : []))),
    outputs: outputs
      .filter((each) => 'clip' in each)
      .map(({ index, clip, alpha }) => ({
        index,
        clip: by.clips.get(clip).clip,
        alpha: alpha && by.clips.get(alpha).clip,
      }))
      .sort((a, b) => a.index - b.index),
    soundSteps: sound,
    limits: { threads, cacheBytes: cacheMegabytes && cacheMegabytes * 2 ** 20 },
  };
}

/** Runs a script in a sandbox of its own. What it has in common with `previous` is reused. */
export async function runScript(
  inputs: ScriptInputs,
  surroundings: Surroundings,
  previous?: ScriptRun,
): Promise<ScriptRun> {
  if (previous && (await isCurrent(previous, inputs, surroundings))) return previous;
  const by = new Environment(surroundings, 'Script', new Calls(previous?.made.by.calls));
  const noteOf = ({ note }: ScriptError) => (inputs.python ? note : clarified(note, inputs.code));
  const outcome = await evaluate(inputs, by).catch((error: unknown) => {
    if (!isUserError(error)) throw error;
    return {
      outputs: [],
      limits: {},
      error: error instanceof ScriptError ? noteOf(error) : { text: error.message },
    };
  });
  const read = (await by.lookups.found()).filter(isFile);
  const { advice, log, written, used } = by;
  return {
    ...outcome,
    advice,
    log,
    files: [...written],
    plugins: [...used],
    read,
    made: { inputs, surroundings, by },
  };
}
