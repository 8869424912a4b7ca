import type { Job } from '../../../engine/clip.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import { type DecimateOverrides, parseDecimateOverrides } from '../../../sidecars/ivtc/decimate-overrides.ts';
import { decodeText } from '../../../sidecars/text.ts';
import { showAcrossCut } from './cuts.ts';
import { type Cycle, cycleOf } from './cycle.ts';
import { changesFor } from './first-pass.ts';
import { pickFromLongestRun } from './longest-run.ts';
import type { Change } from './metrics.ts';
import { pickMostSimilar } from './most-similar.ts';
import { isVfrMode, type TDecimateArguments } from './params.ts';

/** How many cycles back mode 1 follows one choice's effect on the next. A limit keeps seeking quick. */
const LOOK_BACK = 4;

/** What becomes of each cycle, when it is taken as film. */
export interface Plan {
  readonly overrides: DecimateOverrides;
  readonly changes: Measurement<Change>;
  /** For each cycle, the numbers of the frames to show. */
  readonly shown: Measurement<number[]>;
  cycleAt(job: Job, index: number): Promise<Cycle>;
}

export const defaultThreshold = ({ chroma }: TDecimateArguments): number => (chroma ? 1.1 : 1.4);

/** How many of so many frames are left. */
export const keptOf = (frames: number, { cycle, cycleR }: TDecimateArguments): number =>
  Math.floor((frames * (cycle - cycleR)) / cycle);

export function readOverrides({ ovr, clip }: Pick<TDecimateArguments, 'ovr' | 'clip'>): DecimateOverrides {
  if (!ovr) return { drop: [], video: [] };
  return parseDecimateOverrides(decodeText(ovr.name, ovr.bytes).text, { name: ovr.name, numFrames: clip.numFrames });
}

export function planDrops(args: TDecimateArguments): Plan {
  const { clip, cycle: size } = args;
  const overrides = readOverrides(args);
  const changes = changesFor(args);
  const style = isVfrMode(args) ? args.vfrDec : args.mode;

  async function cycleAt(job: Job, index: number): Promise<Cycle> {
    const first = index * size;
    const length = index < 0 ? 0 : Math.max(0, Math.min(size, clip.numFrames - first));
    const frames = await Promise.all(Array.from({ length }, (_, position) => changes.get(job, first + position)));
    return cycleOf(first, frames, args.dupThresh ?? defaultThreshold(args));
  }

  async function dropsOf(job: Job, index: number, depth: number): Promise<Change[]> {
    const cycle = await cycleAt(job, index);
    const count = cycle.frames.length - keptOf(cycle.frames.length, args);
    const around = (offset: number) => cycleAt(job, index + offset);
    const droppedBefore = async () => (depth > 0 ? dropsOf(job, index - 1, depth - 1) : []);
    const picks = await (style === 1 ? pickFromLongestRun : pickMostSimilar)(cycle, around, count, droppedBefore);
    const reluctance = ({ n }: Change) => (overrides.drop[n] === undefined ? 0 : overrides.drop[n] ? -1 : 1);
    return [...new Set([...picks, ...cycle.ranking])].sort((a, b) => reluctance(a) - reluctance(b)).slice(0, count);
  }

  const shown = measurement({ inputs: [changes], length: Math.ceil(clip.numFrames / size) }, async (index, job) => {
    const cycle = await cycleAt(job, index);
    const drops = await dropsOf(job, index, LOOK_BACK);
    const free = cycle.frames.every(({ n }) => overrides.drop[n] === undefined);
    const mended =
      args.cuts && free && (await showAcrossCut(cycle, (offset) => cycleAt(job, index + offset), drops[0]));
    return (mended || cycle.frames.filter((frame) => !drops.includes(frame))).map(({ n }) => n);
  });
  return { overrides, changes, shown, cycleAt };
}
