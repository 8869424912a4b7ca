// Moving the rows of a plane by fractions of a sample. Beyond its edges, the last sample repeats.
import { kernels } from '#kernels/slide';
import type { Clip, Job } from '../../engine/clip.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { type KernelCall, type Table, table } from '../../engine/kernel.ts';
import { floatsAt } from '../../engine/measurement.ts';
import { sum } from '../../engine/statistics.ts';
import { sinc } from '../resize/scalers.ts';

/** A pixel of a tape's usual capture. Larger pictures have larger errors. */
export const tapePixel = ({ width }: Clip): number => Math.max(1, width / 720);

const PHASES = 64;
const ROW_END = 5;

/** A filter as wasm/slide.ts reads it. */
const tapsOf = (weight: (distance: number) => number): Table =>
  table(() => {
    const phases = Array.from({ length: PHASES }, (_, phase) => {
      const weights = [-3, -2, -1, 0, 1, 2, 3, 4].map((tap) => weight(tap - phase / PHASES));
      const taps = weights.map((each) => Math.round((2 ** 14 * each) / sum(weights)));
      taps[3] += 2 ** 14 - sum(taps);
      return taps;
    });
    return Int16Array.from(phases.flat());
  });

export const SHARP = tapsOf((x) => sinc(x) * sinc(x / 4));
/** For measuring: these take out noise, and let a row be matched from further away. */
export const SOFT = tapsOf((x) => Math.exp(-0.5 * x * x));
export const VERY_SOFT = tapsOf((x) => 1 + Math.cos((Math.PI * x) / 4));

export interface Samples {
  readonly plane: Plane;
  readonly bits: number;
}

export const lumaAt = async (job: Job, clip: Clip, n: number): Promise<Samples> => ({
  plane: (await job.frame(clip, n)).planes[0],
  bits: clip.format.bits,
});

/** Moves each row left by its shift. Its last few samples may be `dropped`. */
export function slide(
  job: Job,
  target: Samples,
  source: Samples,
  shifts: ArrayLike<number>,
  taps: Table,
  dropped = 0,
): KernelCall {
  const { width, height } = source.plane;
  const address = job.scratch(4 * height);
  floatsAt(job, address, height).set(shifts);
  const rest = [
    width,
    height,
    Math.max(1, width - dropped),
    address,
    job.address(taps),
    job.scratch(2 * width + 256),
  ] as const;
  return kernels.slide(...at(target.plane), target.bits, ...at(source.plane), source.bits, ...rest);
}

/** Moves a whole plane left and up. A tape's rows often end in false colour, which must not fill the gap. */
export function moved(job: Job, target: Samples, source: Samples, left: number, up: number): KernelCall[] {
  const { width, height } = source.plane;
  const dropped = Math.max(0, Math.min(Math.floor(left), ROW_END));
  const lifted = { plane: job.plane(source.plane, 2), bits: 16 };
  return [
    kernels.lift(
      ...at(lifted.plane),
      lifted.bits,
      ...at(source.plane),
      source.bits,
      width,
      height,
      up,
      job.address(SHARP),
    ),
    slide(job, target, lifted, new Float32Array(height).fill(left), SHARP, dropped),
  ];
}
