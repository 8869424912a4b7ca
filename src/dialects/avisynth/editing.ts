// AviSynth's own functions for frames and fields.
import { parseRoundedRate } from '../../sidecars/rates.ts';
import { UserError } from '../../platform/errors.ts';
import { rateOf } from './arithmetic.ts';
import type { Call, Definition, Definitions } from './call.ts';
import { ScriptClip, spliceNode, stepNode, trimNode } from './clips.ts';

const areFields = ({ clip }: ScriptClip) => clip.props.extra?._Field !== undefined;

/** The parity of a clip that starts at this frame. That of separate fields says which the first one is. */
const parityFrom = (input: ScriptClip, frame: number) => input.topFirst !== (areFields(input) && frame % 2 === 1);

/** As in AviSynth, a second number of 0 means the end, a negative one is a length, and the clip's end stops both. */
function trim(call: Call): ScriptClip {
  const { input } = call;
  const final = input.clip.numFrames - 1;
  const first = Math.max(0, call.needs('first_frame'));
  const [end, length] = [call.int('end'), call.int('length')];
  const second = end === undefined && length === undefined ? call.needs('last_frame') : 0;
  const last = end ?? (length !== undefined || second < 0 ? first + (length ?? -second) - 1 : second || final);
  if (first > final) throw new UserError(`It starts after the clip's last frame, which is ${final}.`);
  if (last < first) throw new UserError('It ends before it starts.');
  return input.showing(trimNode(input.node, first, Math.min(last, final)), parityFrom(input, first));
}

/** Sound follows its pictures, so `+` and `++` are the same. */
export function spliced(clips: readonly ScriptClip[]): ScriptClip {
  const node = spliceNode(clips.map((clip) => clip.node));
  if (clips.some(({ sound }) => JSON.stringify(sound) !== JSON.stringify(clips[0].sound)))
    throw new UserError('The sound of its clips is treated in different ways. Join them first, and then treat it.');
  return clips[0].showing(node);
}

const splice: Definition = { params: 'clips...', run: (call) => spliced([call.input, ...call.clips('clips')]) };

const several = (filter: string): Definition => ({
  params: 'clips...',
  async run(call) {
    const nodes = [call.input, ...call.clips('clips')].map(({ node }) => node);
    return call.input.showing(await stepNode(nodes, filter, {}, call.around));
  },
});

// prettier-ignore
const RATE_NAMES = {
  ntsc_film: '24000/1001', ntsc_video: '30000/1001', ntsc_double: '60000/1001', film: '24',
  pal_film: '25', pal_video: '25', pal_double: '50',
};

function assumedRate(call: Call): { num: number; den: number } | undefined {
  const given = call.any('numerator');
  if (given instanceof ScriptClip) return rateOf(given.clip);
  if (typeof given === 'string') return parseRoundedRate(call.choice('numerator', RATE_NAMES) as string);
  const second = call.any('denominator');
  const rate = String(Number(call.needs('numerator', 'number').toFixed(3)));
  return typeof second === 'number' ? { num: call.needs('numerator'), den: second } : parseRoundedRate(rate);
}

async function assumeFps(call: Call): Promise<ScriptClip> {
  const rate = assumedRate(call);
  if (!rate) throw new UserError('The frame rate must be above 0.');
  const syncs = call.flag('sync_audio') ?? call.any('denominator') === true;
  const result = await call.step('std.AssumeFPS', { fpsnum: rate.num, fpsden: rate.den });
  if (result.clip === call.input.clip) return call.input;
  if (!syncs && result.sound) call.around.notice('The sound changes speed with the pictures, and so stays in step.');
  return result;
}

async function assumeOrder(call: Call, topFirst: boolean): Promise<ScriptClip> {
  if (areFields(call.input)) return call.input.showing(call.input.node, topFirst);
  const result = await call.step('std.SetFieldBased', { value: topFirst ? 2 : 1 });
  return result.showing(result.node, topFirst);
}

function selectEvery(call: Call, cycle: number, offsets: readonly unknown[]): Promise<ScriptClip> {
  const { input } = call;
  const topFirst = parityFrom(input, Number(offsets[0]));
  return call.step('std.SelectEvery', { cycle, offsets }, input.showing(input.node, topFirst));
}

export const EDITING: Definitions = {
  Trim: { params: 'first_frame last_frame pad', idle: 'pad cache', run: trim },
  AlignedSplice: splice,
  UnalignedSplice: splice,
  Interleave: several('std.Interleave'),
  StackHorizontal: several('std.StackHorizontal'),
  StackVertical: several('std.StackVertical'),
  Reverse: { run: (call) => call.step('std.Reverse') },
  FreezeFrame: {
    params: 'first last replacement',
    run: (call) => call.step('std.FreezeFrames', call.same('first last replacement')),
  },
  DeleteFrame: { params: 'frames...', run: (call) => call.step('std.DeleteFrames', call.same('frames')) },
  DuplicateFrame: { params: 'frames...', run: (call) => call.step('std.DuplicateFrames', call.same('frames')) },
  SelectEven: { run: (call) => selectEvery(call, 2, [0]) },
  SelectOdd: { run: (call) => selectEvery(call, 2, [1]) },
  SelectEvery: {
    params: 'step_size offsets...',
    run(call) {
      const offsets = [call.any('offsets')].flat();
      return selectEvery(call, call.needs('step_size'), offsets.length > 0 ? offsets : [0]);
    },
  },
  AssumeFPS: { params: 'numerator denominator sync_audio', run: assumeFps },
  AssumeTFF: { run: (call) => assumeOrder(call, true) },
  AssumeBFF: { run: (call) => assumeOrder(call, false) },
  ComplementParity: { run: (call) => assumeOrder(call, !call.input.topFirst) },
  AssumeFrameBased: {
    async run(call) {
      const result = await call.step('std.SetFieldBased', { value: 0 });
      return result.showing(result.node, false);
    },
  },
  AssumeFieldBased: { run: ({ input }) => input.showing(input.node, false) },
  SeparateFields: { run: (call) => call.step('std.SeparateFields', { tff: call.input.topFirst }) },
  DoubleWeave: { run: (call) => call.step('std.DoubleWeave', { tff: call.input.topFirst }) },
  Weave: {
    async run(call) {
      const woven = await call.step('std.DoubleWeave', { tff: call.input.topFirst });
      return call.step('std.SelectEvery', { cycle: 2, offsets: [0] }, woven);
    },
  },
};
