// Wiener filters on overlapping 8x8 blocks of working pictures: along the motion, and within the frame.
import { kernels } from '#kernels/denoise';
import { kernels as motion } from '#kernels/motion';
import type { Job } from '../../engine/clip.ts';
import type { Size } from '../../engine/format.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { laidOut, workingPlane, workingPlanes } from '../motion/pictures.ts';
import { FREQUENCIES, LEVEL, type Place, SIDE, type Spectrum } from './spectra.ts';

/** How a pass tells detail from noise, by the energy of a coefficient in units of the noise's. */
export interface Rule {
  /** The weights of the mean energy of those around it, and of its block's mean. */
  readonly near: number;
  readonly block: number;
  /** How much of their sum is put down to noise. */
  readonly floor: number;
  /** How much faster than the rest it gains trust. */
  readonly steepness: number;
  /** The noise counts as the frequency to this power, as detail is not equally likely at each. */
  readonly tilt: number;
}

export interface Merging extends Rule {
  /** The rows from one course of blocks to the next. */
  readonly step: 4 | 8;
  /** A neighbour that fits perfectly counts this much beside the frame's own picture. */
  readonly trust: number;
}

export interface Shrinking extends Rule {
  /** The weight of a coefficient's own energy. */
  readonly own: number;
  /** The columns from one block to the next. */
  readonly step: 4 | 8;
  readonly phase: Place;
}

const LEAST_VARIANCE = 1e-4;
/** The noise of a neighbour that is not there. */
const ENDLESS = 1e9;
/** The frequency that a tilt leaves as it is, counted across plus down, from 1. */
const PIVOT = 5;
const CELL_SIDE = 4;

function settingsFor(job: Job, rule: Rule & { own?: number }, noise: Spectrum): number {
  const { own = 0, near, block, floor, steepness, tilt } = rule;
  const address = job.scratch(8 * FREQUENCIES);
  const settings = new Float32Array(job.heap.memory.buffer, address, 2 * FREQUENCIES);
  settings.set([own, near, block, floor, steepness]);
  for (let diagonal = 0; diagonal < 2 * SIDE - 1; diagonal++) {
    const scale = LEVEL ** 2 * ((diagonal + 1) / PIVOT) ** tilt;
    for (let across = Math.max(0, diagonal - SIDE + 1); across <= Math.min(diagonal, SIDE - 1); across++) {
      const index = SIDE * across + diagonal - across;
      settings[FREQUENCIES + index] = 1 / (scale * Math.max(noise[index], LEAST_VARIANCE));
    }
  }
  return address;
}

/** The first arguments of both kernels. The scratch is what `canvasAt` asks for. */
const canvasFor = (job: Job, target: Plane, { address, stride, width, height }: Plane, top: number, bottom: number) =>
  [target.address, address, stride, width, height, top, bottom, job.scratch(1536 + 68 * (width + 24))] as const;

/** A merged picture is followed in its block by a map of the share of the noise that is left in each cell. */
const withMap = ({ width, height }: Size): Size[] => [
  { width, height },
  { width: Math.ceil(width / CELL_SIDE), height: Math.ceil(height / CELL_SIDE) },
];

export interface Noisy {
  readonly picture: Plane;
  /** As it was before any merge. */
  readonly noise: Spectrum;
  /** Whether the picture came from `merge`, and so has less of it. */
  readonly isMerged: boolean;
}

const mapOf = ({ picture, isMerged }: Noisy): [address: number, stride: number] =>
  isMerged ? at(laidOut(picture.block, withMap(picture))[1]) : [0, 0];

/** `moved` are the earlier and the later neighbour, less the picture. Either may be missing. */
export async function merge(
  job: Job,
  noisy: Noisy,
  moved: readonly (Plane | undefined)[],
  rule: Merging,
): Promise<Plane> {
  const { picture, noise } = noisy;
  const [target, map] = workingPlanes(job, withMap(picture));
  const [back, on] = moved.map((side) => (side ?? moved[0] ?? moved[1] ?? picture).address);
  const [backNoise, onNoise] = moved.map((side) => (side ? 1 / rule.trust : ENDLESS));
  const rest = [
    settingsFor(job, rule, noise),
    mapOf(noisy)[0],
    ...at(map),
    back,
    on,
    backNoise,
    onNoise,
    rule.step,
  ] as const;
  await job.rows(picture.height, (top, bottom) =>
    kernels.merge(...canvasFor(job, target, picture, top, bottom), ...rest),
  );
  return target;
}

/** The detail is judged on `guide`, if there is a cleaner estimate than the picture itself. */
export async function shrink(job: Job, noisy: Noisy, rule: Shrinking, guide = noisy.picture): Promise<Plane> {
  const { picture, noise } = noisy;
  const target = workingPlane(job, picture);
  const rest = [settingsFor(job, rule, noise), ...mapOf(noisy), 1, guide.address, ...rule.phase, rule.step] as const;
  await job.rows(picture.height, (top, bottom) =>
    kernels.shrink(...canvasFor(job, target, picture, top, bottom), ...rest),
  );
  return target;
}

const BLOTCHES: Shrinking = {
  own: 0.6,
  near: 0.54,
  block: 0.04,
  floor: 0.5,
  steepness: 0.2,
  tilt: 0,
  step: 4,
  phase: [0, 0],
};
/** The rest of that noise went with the finer. */
const BLOTCH_SHARE = 0.7;
const ZOOM = 4;

const halfOf = ({ width, height }: Size): Size => ({ width: Math.ceil(width / 2), height: Math.ceil(height / 2) });

/** `shrink` keeps the mean of each block. This takes the noise out of those means too, in its result `clean`. */
export async function removeBlotches(job: Job, noisy: Noisy, clean: Plane): Promise<void> {
  const [half, before, after] = workingPlanes(job, [halfOf(clean), halfOf(halfOf(clean)), halfOf(halfOf(clean))]);
  // A sample of the small copy is the mean of many, in which the picture's coarsest noise is all that is left.
  const noise = noisy.noise.map(() => (BLOTCH_SHARE * noisy.noise[0]) / ZOOM ** 2);
  const rest = [
    settingsFor(job, BLOTCHES, noise),
    ...mapOf(noisy),
    ZOOM,
    before.address,
    ...BLOTCHES.phase,
    BLOTCHES.step,
  ] as const;
  await job.run([
    motion.halve(...at(half), ...at(clean), half.width, half.height),
    motion.halve(...at(before), ...at(half), before.width, before.height),
    kernels.shrink(...canvasFor(job, after, before, 0, before.height), ...rest),
    kernels.addCoarseChange(...at(clean), clean.width, clean.height, before.address, ...at(after)),
  ]);
}

/** A working picture as a plane like `source`, from which it was made. */
export async function narrowed(job: Job, picture: Plane, source: Plane, bits: number): Promise<Plane> {
  const target = job.plane(source, source.bytesPerSample);
  await job.run(kernels.narrow(...at(target), ...at(source), ...at(picture), source.width, source.height, bits));
  return target;
}
