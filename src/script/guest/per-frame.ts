import { suggestion } from '../../engine/suggest.ts';
import { UserError } from '../../platform/errors.ts';
import { type ClipFacts, type FrameTask, SCRIPT_FILE, scriptLineOf } from '../protocol.ts';
import { PER_FRAME_FILTERS } from '../reference.ts';
import { ask, named } from './bridge.ts';
import { type Arguments, Clip, shortName } from './clip.ts';
import { reseed } from './determinism.ts';
import { forgotten } from './forgetting.ts';
import { Frame } from './frame.ts';

interface Callback {
  readonly id: string;
  readonly model: Clip;
  readonly inputs: readonly Clip[];
  /** Whether the inputs were given as a list, as their frames then are. */
  readonly listed: boolean;
  readonly line?: number;
  run(n: number, frames?: Frame | Frame[]): unknown;
}

const callbacks: Callback[] = [];

const describe = ({ width, height, format }: Clip) => `${width}x${height} ${format.name}`;

export function callPerFrame(id: string, args: Arguments): Clip {
  return named(shortName(id), () => {
    const names = PER_FRAME_FILTERS.find((each) => each.id === id)?.params.map(({ name }) => name) ?? [];
    const unknown = Object.keys(args).find((name) => !names.includes(name));
    if (unknown !== undefined) throw new UserError(`there is no argument "${unknown}"${suggestion(unknown, names)}`);
    const [role, from] = id === 'std.FrameEval' ? ['eval', 'prop_src'] : ['selector', 'clips'];
    const { clip: model, [role]: run, [from]: given = id === 'std.FrameEval' ? [] : model } = args;
    const inputs = [given].flat();
    if (!(model instanceof Clip)) throw new UserError('clip must be a clip.');
    if (typeof run !== 'function') throw new UserError(`${role} must be a function.`);
    if (!inputs.every((each) => each instanceof Clip))
      throw new UserError(`${from} must be a clip or a list of clips.`);
    const facts = ask<ClipFacts>({ op: 'perFrame', clip: model, clips: inputs, callback: callbacks.length });
    const line = scriptLineOf(new Error().stack ?? '');
    callbacks.push({ id, model, inputs, listed: Array.isArray(given), line, run: run as Callback['run'] });
    return Clip.from(facts);
  });
}

/** The function has returned by now, so the line to show is that of the call which took it. */
function refuse({ id, line }: Callback, message: string): never {
  throw Object.assign(new UserError(`${shortName(id)}: ${message}`), { stack: line ? ` ${SCRIPT_FILE}:${line}` : '' });
}

export function performFrame({ callback: index, n, frames: facts }: FrameTask): unknown {
  const callback = callbacks[index];
  const { id, model, inputs, listed, run } = callback;
  const frames = facts.map((each, place) => new Frame(inputs[place], each));
  reseed(index + 1, n);
  const result = run(n, listed && frames.length > 0 ? frames : frames[0]);
  const wanted = id === 'std.FrameEval' ? Clip : Frame;
  if (!(result instanceof wanted))
    refuse(callback, `the function must return a ${wanted === Clip ? 'clip' : 'frame'}.`);
  const of = result instanceof Frame ? result.clip : result;
  if (describe(of) !== describe(model)) {
    refuse(callback, `the function must return ${describe(model)} like its clip, got ${describe(of)}.`);
  }
  return { of, ...(result instanceof Frame && { n: result.n, props: result.props }), forgotten: forgotten() };
}
