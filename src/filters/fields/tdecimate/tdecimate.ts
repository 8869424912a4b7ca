import { type Clip, deriveClip, type Job, type Rendered } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { resampleTimeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { requireLength } from '../../checks.ts';
import { checkBlockSize } from '../block-grid.ts';
import { withCaption } from '../caption.ts';
import { stretchTimeline } from '../stretches.ts';
import { findVideoCycles } from './hybrid.ts';
import { TDECIMATE_PARAMS, type TDecimateArguments } from './params.ts';
import { keptOf, type Plan, planDrops, readOverrides } from './plan.ts';

/** What a TDecimate clip does with its input. */
export interface Decimation {
  readonly plan: Plan;
  readonly cycle: number;
  /** For each cycle, whether it keeps all its frames. Empty at a constant rate. */
  readonly whole: readonly boolean[];
}

const decimations = new WeakMap<Clip, Decimation>();

/** For a clip that TDecimate made. */
export const decimationOf = (clip: Clip): Decimation => decimations.get(clip) as Decimation;

function check(args: TDecimateArguments): void {
  const { clip, clip2, cycle, cycleR } = args;
  checkBlockSize(args);
  if (cycleR >= cycle) throw new UserError(`cycleR must be less than cycle, got ${cycleR} and ${cycle}.`);
  if (args.cuts && cycleR > 1) throw new UserError(`cuts needs a cycleR of 1, got ${cycleR}.`);
  if (args.display && clip2?.format.sampleType === 'float') throw new UserError('display needs an integer clip2.');
  if (clip2) requireLength('clip2', clip2, clip.numFrames);
}

const inputsOf = ({ clip, clip2 = clip }: TDecimateArguments, { plan }: Decimation) => [
  clip2,
  plan.shown,
  plan.changes,
];

/** Makes the frame at `offset` among those that are shown of cycle `index`. */
async function show(
  args: TDecimateArguments,
  { plan, whole }: Decimation,
  job: Job,
  index: number,
  offset: number,
): Promise<Rendered> {
  const shown = whole[index] ? undefined : await plan.shown.get(job, index);
  const n = shown?.[offset] ?? index * args.cycle + offset;
  const frame = await job.frame(args.clip2 ?? args.clip, n);
  if (!args.display) return frame;
  const lines = (await plan.cycleAt(job, index)).frames.map(
    (each) => `${each.n} ${each.percent.toFixed(2)}%${shown?.includes(each.n) === false ? ' drop' : ''}`,
  );
  const title = `Frame ${n} ${shown ? 'film' : 'video'}`;
  return { planes: await withCaption(job, frame, frame.planes, [title, ...lines]), props: frame.props };
}

function atConstantRate(args: TDecimateArguments): Clip {
  const { clip, cycle, cycleR } = args;
  const decimation = { plan: planDrops(args), cycle, whole: [] };
  const kept = cycle - cycleR;
  const timeline = resampleTimeline(clip.timeline, cycle, kept, keptOf(clip.numFrames, args));
  const result = deriveClip(args.clip2 ?? clip, { timeline, reads: inputsOf(args, decimation) }, (n, job) =>
    show(args, decimation, job, Math.floor(n / kept), n % kept),
  );
  decimations.set(result, decimation);
  return result;
}

function atVariableRate(args: TDecimateArguments, plan: Plan, whole: boolean[]): Clip {
  const { clip, cycle } = args;
  const decimation = { plan, cycle, whole };
  const stretches = whole.map((video, index) => {
    const frames = Math.min(cycle, clip.numFrames - index * cycle);
    return { first: index * cycle, count: video ? frames : keptOf(frames, args) };
  });
  const { timeline, locate } = stretchTimeline(
    clip.timeline,
    stretches.filter(({ count }) => count > 0),
  );
  const result = deriveClip(args.clip2 ?? clip, { timeline, reads: inputsOf(args, decimation) }, (n, job) => {
    const { index, offset } = locate(n);
    return show(args, decimation, job, index, offset);
  });
  decimations.set(result, decimation);
  return result;
}

export const tdecimate = defineFilter({
  id: 'tivtc.TDecimate',
  positions:
    'clip mode cycleR cycle rate dupThresh vidThresh sceneThresh hybrid vidDetect conCycle conCycleTP ovr output input tfmIn mkvOut nt blockx blocky debug display vfrDec batch tcfv1 se chroma exPP maxndl m2PA denoise noblend ssd hint clip2 sdlim opt',
  title: 'Drop repeated frames',
  summary:
    'Removes the frames that telecine repeated, so that film runs evenly at its own rate. The sound stays in step.',
  group: 'Interlacing',
  keywords: ['ivtc', 'inverse telecine', 'pulldown', 'vdecimate'],
  credit: 'Kevin Stone (tritical)',
  params: TDECIMATE_PARAMS,
  create(args) {
    check(args);
    if (args.hybrid !== 0) throw new UserError('hybrid must read the whole clip first, so it works only as a step.');
    return atConstantRate(args);
  },
  async analyse(args, context) {
    check(args);
    if (args.hybrid === 0) return atConstantRate(args);
    const plan = planDrops(args);
    const whole = await findVideoCycles(args, plan, context);
    return whole.includes(true) ? atVariableRate(args, plan, whole) : atConstantRate(args);
  },
  advise(args) {
    if (args.hybrid === 0 && readOverrides(args).video.includes(true)) {
      return { message: `${args.ovr?.name} marks stretches as video, which lose frames too unless hybrid is 2.` };
    }
    if (args.cuts && !args.hint)
      return { message: "cuts goes by TFM's matches, so it does nothing while hint is off." };
    if (args.clip.props.fieldOrder === 'progressive') return undefined;
    return {
      message: 'The video is still interlaced, so its fields should be matched first.',
      fix: { filter: 'tivtc.TFM' },
    };
  },
});
