import { type Clip, deriveClip, type Job, type Rendered } from '../../../engine/clip.ts';
import { defineFilter, type StepFile } from '../../../engine/define-filter.ts';
import type { AnalysisContext } from '../../../engine/measurement.ts';
import { resampleTimeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { formatDecimateLog } from '../../../sidecars/ivtc/decimate-log.ts';
import { writeTimecodes } from '../../../sidecars/timecodes.ts';
import { requireLength } from '../../checks.ts';
import { withCaption } from '../../text/caption.ts';
import { checkBlockSize } from '../block-grid.ts';
import { stretchTimeline } from '../stretches.ts';
import { clipChecksum } from '../tfm/checksum.ts';
import { planRate, type RatePlan, shareKept } from './any-rate.ts';
import { requireSameClip } from './first-pass.ts';
import { findVideoCycles } from './hybrid.ts';
import { goesByRate, isVfrMode, TDECIMATE_PARAMS, type TDecimateArguments } from './params.ts';
import { keptOf, type Plan, planDrops, readOverrides } from './plan.ts';

/** What a TDecimate clip does with its input. */
export interface Decimation {
  readonly plan: Plan;
  readonly cycle: number;
  /** For each cycle, whether it keeps all its frames. Empty at a constant rate. */
  readonly whole: readonly boolean[];
  /** Takes the place of cycles in modes 2 and 7. */
  readonly byRate?: RatePlan;
}

const decimations = new WeakMap<Clip, Decimation>();

/** For a clip that TDecimate made. */
export const decimationOf = (clip: Clip): Decimation => decimations.get(clip) as Decimation;

/** Says which frames TDecimate drops, among `count` of its input's from `first`. */
export async function readDropped(
  { plan, cycle, whole, byRate }: Decimation,
  context: AnalysisContext,
  first: number,
  count: number,
): Promise<(n: number) => boolean> {
  const start = byRate ? Math.max(0, byRate.stretchNear(first) - 1) : Math.floor(first / cycle);
  const end = byRate ? byRate.stretchNear(first + count) + 1 : Math.ceil((first + count) / cycle);
  const lists = byRate
    ? (await byRate.stretches.read(context, start, end - start)).map(({ shown }) => shown)
    : await plan.shown.read(context, start, end - start);
  const shown = new Set(lists.flat());
  return (n) => !shown.has(n) && !whole[Math.floor(n / cycle)];
}

const isHybrid = (args: TDecimateArguments): boolean => args.hybrid === 2 || isVfrMode(args);

function check(args: TDecimateArguments): void {
  const { clip, clip2, cycle, cycleR } = args;
  checkBlockSize(args);
  if (cycleR >= cycle) throw new UserError(`cycleR must be less than cycle, got ${cycleR} and ${cycle}.`);
  if (args.cuts && cycleR > 1) throw new UserError(`cuts needs a cycleR of 1, got ${cycleR}.`);
  const cyclic = args.cuts ? 'cuts' : args.hybrid !== 0 && 'hybrid';
  if (cyclic && goesByRate(args)) throw new UserError(`${cyclic} works on cycles, which mode ${args.mode} has not.`);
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
  const title = args.mode === 4 ? `Frame ${n}` : `Frame ${n} ${shown ? 'film' : 'video'}`;
  return { planes: await withCaption(job, frame, [title, ...lines]), props: frame.props };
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

function atAnyRate(args: TDecimateArguments): Clip {
  const { clip, clip2 = clip, cycle } = args;
  const plan = planDrops(args);
  const byRate = planRate(args, plan);
  const { num, den } = shareKept(args);
  const timeline = resampleTimeline(clip.timeline, den, num, byRate.length);
  const result = deriveClip(clip2, { timeline, reads: [clip2, byRate.stretches, plan.changes] }, async (n, job) => {
    const shown = await byRate.frameOf(job, n);
    const frame = await job.frame(clip2, shown);
    if (!args.display) return frame;
    const { percent } = await plan.changes.get(job, shown);
    return { planes: await withCaption(job, frame, [`Frame ${shown} ${percent.toFixed(2)}%`]), props: frame.props };
  });
  decimations.set(result, { plan, cycle, whole: [], byRate });
  return result;
}

function onlyMeasured(args: TDecimateArguments): Clip {
  const { clip, clip2 = clip, cycle } = args;
  const whole = new Array<boolean>(Math.ceil(clip.numFrames / cycle)).fill(true);
  const decimation = { plan: planDrops(args), cycle, whole };
  const result = deriveClip(clip2, { timeline: clip.timeline, reads: inputsOf(args, decimation) }, (n, job) =>
    show(args, decimation, job, Math.floor(n / cycle), n % cycle),
  );
  decimations.set(result, decimation);
  return result;
}

/** For the modes that know the result's length without a look at the frames. */
const atKnownRate = (args: TDecimateArguments): Clip =>
  (goesByRate(args) ? atAnyRate : args.mode === 4 ? onlyMeasured : atConstantRate)(args);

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
    if (isHybrid(args)) throw new UserError('hybrid must read the whole clip first, so it works only as a step.');
    return atKnownRate(args);
  },
  async analyse(args, context) {
    check(args);
    await requireSameClip(args, context);
    if (!isHybrid(args) || args.mode === 4) {
      const result = atKnownRate(args);
      if (args.m2PA && goesByRate(args)) await decimationOf(result).plan.changes.read(context);
      return result;
    }
    const plan = planDrops(args);
    const whole = await findVideoCycles(args, plan, context);
    return whole.includes(true) ? atVariableRate(args, plan, whole) : atConstantRate(args);
  },
  advise(args) {
    if (!isHybrid(args) && readOverrides(args).video.includes(true)) {
      return { message: `${args.ovr?.name} marks stretches as video, which lose frames too unless hybrid is 2.` };
    }
    if (args.cuts && !args.hint && !args.tfmIn)
      return { message: "cuts goes by TFM's matches, so it does nothing while hint is off." };
    if (args.clip.props.fieldOrder === 'progressive') return undefined;
    return {
      message: 'The video is still interlaced, so its fields should be matched first.',
      fix: { filter: 'tivtc.TFM' },
    };
  },
  files({ clip, output, mkvOut, tcfv1, blockx, blocky, chroma }, result) {
    const settings = { blockx, blocky, chroma: chroma && clip.format.numPlanes > 1 };
    const log: StepFile['text'] = async (context) =>
      formatDecimateLog(
        { ...settings, checksum: await clipChecksum(clip, context) },
        await decimationOf(result).plan.changes.read(context),
      );
    const times = async () => writeTimecodes(result.timeline, result.numFrames, tcfv1 ? 'v1' : 'v2');
    return [...(output ? [{ name: output, text: log }] : []), ...(mkvOut ? [{ name: mkvOut, text: times }] : [])];
  },
});
