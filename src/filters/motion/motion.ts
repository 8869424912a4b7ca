// Motion estimation: block matching down a pyramid, then refinement to a fraction of a pixel.
import { kernels } from '#kernels/motion';
import { markAsCostly } from '../../engine/cache.ts';
import { type Clip, createClip, type Job } from '../../engine/clip.ts';
import { formatNamed, type Size, type VideoFormat } from '../../engine/format.ts';
import type { Plane } from '../../engine/frame.ts';
import { type KernelCall, table } from '../../engine/kernel.ts';
import { keptFor } from '../../engine/node.ts';
import { withProps } from '../../engine/props.ts';
import { sinc } from '../resize/scalers.ts';
import { CELL, levelsOf, pyramids, widened } from './pictures.ts';

/** Where the parts of each frame are in the frame `offset` later. */
export interface Motion {
  readonly offset: number;
  /** Each frame holds an x and a y, in pixels, for each corner of a grid of 8x8 cells, with no gaps between rows. */
  readonly vectors: Clip;
}

/** Two frames are of different scenes when more than this share of the detail finds no match. */
const CUT = 0.62;
/** The share of its mismatch that a vector pays for each pixel that it strays from its neighbours. */
const STRAY_SHARE = { clean: 0.025, noisy: 0.08 };
const BLOCK_SCRATCH = 1152;
const EQUATION_BYTES = 32;
const PHASES = 32;

/** Lanczos taps, as wasm/motion/block.ts reads them. */
export const TAPS = table(() => {
  const rows = Array.from({ length: PHASES }, (_, phase) => {
    const weights = [-2, -1, 0, 1, 2, 3].map((tap) => sinc(tap - phase / PHASES) * sinc((tap - phase / PHASES) / 3));
    const sum = weights.reduce((a, b) => a + b);
    const taps = weights.map((weight) => Math.round((2 ** 14 * weight) / sum));
    taps[2] += 2 ** 14 - taps.reduce((a, b) => a + b);
    return [...taps, 0, 0];
  });
  return Int16Array.from(rows.flat());
});

export const nodesOf = ({ width, height }: Size): [columns: number, rows: number] => [
  Math.ceil(width / CELL) + 1,
  Math.ceil(height / CELL) + 1,
];

function newVectors(job: Job, picture: Size): Plane {
  const [columns, rows] = nodesOf(picture);
  return { ...job.plane({ width: 2 * columns, height: rows }, 4), stride: 8 * columns };
}

/** The vectors of a picture in which nothing moves. */
export function stillVectors(job: Job, picture: Size): Plane {
  const vectors = newVectors(job, picture);
  job.heap.bytes(vectors.address, vectors.stride * vectors.height).fill(0);
  return vectors;
}

/** The first of `reads` has the pictures. `find` gives nothing where the frames are unrelated. */
function motionClip(
  reads: readonly Clip[],
  offset: number,
  find: (n: number, job: Job) => Promise<Plane | undefined>,
): Motion {
  const [like] = reads;
  const [columns, rows] = nodesOf(like);
  const shape = { format: formatNamed('GRAYS'), width: 2 * columns, height: rows };
  const vectors = createClip({ ...like, ...shape, reads }, async (n, job) => {
    const found = await find(n, job);
    return { planes: [found ?? newVectors(job, like)], props: withProps(like.props, { extra: { Cut: !found } }) };
  });
  return { offset, vectors: markAsCostly(vectors) };
}

/** Frame `n`'s vectors, or nothing if the other frame is beyond a cut or the clip's end. */
export async function vectorsAt(job: Job, { offset, vectors }: Motion, n: number): Promise<Plane | undefined> {
  if (n + offset < 0 || n + offset >= vectors.numFrames) return undefined;
  const { planes, props } = await job.frame(vectors, n);
  return props.extra?.Cut ? undefined : planes[0];
}

const pictureAt = async (job: Job, clip: Clip, n: number): Promise<Plane> => (await job.frame(clip, n)).planes[0];

/**
 * `adopt` lets nodes take their neighbours' vectors, and `solve` finds the fractions. `solveOverTwo` also asks the
 * frame twice as far: fields of one parity alias alike, so they match where the nearer ones mislead.
 */
export type Refinement = readonly ('adopt' | 'solve' | 'solveOverTwo')[];

/** The calls that take these steps from the vectors `start`, and where they leave the result. */
function refine(job: Job, start: Plane, [own, other, far]: readonly Plane[], steps: Refinement): [KernelCall[], Plane] {
  const [columns, rows] = nodesOf(own);
  const equations = job.scratch(EQUATION_BYTES * columns * rows);
  const size = [own.width, own.height] as const;
  const rest = [own.stride, ...size, job.address(TAPS), job.scratch(BLOCK_SCRATCH)] as const;
  let vectors = start;
  const work = steps.flatMap((step, turn) => {
    const from = vectors.address;
    vectors = newVectors(job, own);
    if (step === 'adopt') return [kernels.adopt(vectors.address, equations, from, own.address, other.address, ...rest)];
    const asked = step === 'solveOverTwo' && far ? [other, far] : [other];
    const measuring = asked.map(({ address }, index) =>
      kernels.measure(equations, from, own.address, address, ...rest, index + 1),
    );
    // Adopting leaves the equations for the nearer frame.
    return [
      ...measuring.slice(steps[turn - 1] === 'adopt' ? 1 : 0),
      kernels.solve(vectors.address, from, equations, ...size),
    ];
  });
  return [work, vectors];
}

/**
 * Finds the cuts, and the motion as seen at half the size. `levels` is a clip from `pyramids`. Heavy noise would pass
 * for a cut, so for `noisy` pictures the caller must find those another way.
 */
export function roughMotion(levels: Clip, offset: number, { noisy = false } = {}): Motion {
  const stray = STRAY_SHARE[noisy ? 'noisy' : 'clean'];
  return motionClip([levels], offset, async (n, job) => {
    const pair = await Promise.all([n, n + offset].map((frame) => pictureAt(job, levels, frame)));
    const [own, other] = pair.map((first) => levelsOf(first).slice(1));
    const vectors = own.map((level) => newVectors(job, level));
    const scratch = job.scratch(BLOCK_SCRATCH);
    const searches = own.map(({ address, stride, width, height }, level) => {
      const reach = level === own.length - 1 ? 4 : Math.min(level, 2);
      const grids = [vectors[level].address, vectors[level + 1]?.address ?? 0] as const;
      return kernels.search(...grids, address, other[level].address, stride, width, height, reach, stray, scratch);
    });
    const unmatched = await job.run(searches.reverse());
    if (!noisy && unmatched > CUT) return undefined;
    const [work, half] = refine(job, vectors[0], [own[0], other[0]], ['solve']);
    const whole = newVectors(job, levels);
    await job.run([...work, kernels.enlarge(whole.address, half.address, levels.width, levels.height)]);
    return whole;
  });
}

/** As if nothing moved. */
export const noMotion = (pictures: Clip, offset: number): Motion =>
  motionClip([pictures], offset, async (_, job) => stillVectors(job, pictures));

/** The motion the other way in time. It is less sure beside things that move, but takes no search. */
export const reversedMotion = (motion: Motion, pictures: Clip): Motion =>
  motionClip([pictures, motion.vectors], -motion.offset, async (n, job) => {
    const vectors = await vectorsAt(job, motion, n - motion.offset);
    if (!vectors) return undefined;
    const target = newVectors(job, pictures);
    await job.run(kernels.reverse(target.address, vectors.address, pictures.width, pictures.height));
    return target;
  });

/** The motion over `count` of its steps, followed from each frame to the next. */
export const chainedMotion = (motion: Motion, pictures: Clip, count: number): Motion =>
  motionClip([pictures, motion.vectors], count * motion.offset, async (n, job) => {
    const asked = Array.from({ length: count }, (_, step) => vectorsAt(job, motion, n + step * motion.offset));
    const steps = await Promise.all(asked);
    if (!steps.every((step) => !!step)) return undefined;
    const [target, { width, height }] = [newVectors(job, pictures), pictures];
    await job.run(
      steps
        .slice(1)
        .map(({ address }, index) =>
          kernels.chain(target.address, (index ? target : steps[0]).address, address, width, height),
        ),
    );
    return target;
  });

/** The same motion, fitted more closely. `blurred` is a clip from the function of that name, or from `pyramids`. */
export function refineMotion(motion: Motion, blurred: Clip, steps: Refinement): Motion {
  const { offset } = motion;
  return motionClip([blurred, motion.vectors], offset, async (n, job) => {
    const [start, onward] = await Promise.all([
      vectorsAt(job, motion, n),
      steps.includes('solveOverTwo') ? vectorsAt(job, motion, n + offset) : undefined,
    ]);
    if (!start) return undefined;
    const frames = onward ? [n, n + offset, n + 2 * offset] : [n, n + offset];
    const [work, refined] = refine(
      job,
      start,
      await Promise.all(frames.map((at) => pictureAt(job, blurred, at))),
      steps,
    );
    await job.run(work);
    return refined;
  });
}

/**
 * The motion of a progressive integer clip, shared by all who ask. `rough` is found at half the size, in about a third
 * of the time, and `fine` starts from it.
 */
export const motionOf = (clip: Clip, offset: number, fit: 'rough' | 'fine' = 'fine'): Motion =>
  keptFor(clip, [`${fit} motion`, offset], () => {
    const levels = pyramids(widened(clip));
    if (fit === 'rough') return roughMotion(levels, offset);
    return refineMotion(motionOf(clip, offset, 'rough'), levels, ['adopt', 'solve']);
  });

/** How a plane's cells lie on the grid of vectors. */
export function gridOf(clip: Size & { format: VideoFormat }, plane: number): [number, number, number, number] {
  const { subW, subH } = plane === 0 ? { subW: 0, subH: 0 } : clip.format;
  return [...nodesOf(clip), subW, subH];
}

export interface Compensation {
  readonly own: Plane;
  readonly other: Plane;
  readonly vectors: Plane | undefined;
  readonly grid: ReturnType<typeof gridOf>;
  /** A cell whose corners' vectors are all this near their mean, in pixels, is moved as one. */
  readonly together?: number;
}

/** Writes the working picture `other`, moved onto `own`, less `own`. With no vectors that is zero. */
export function compensate(
  job: Job,
  target: Plane,
  { own, other, vectors, grid, together = 0.25 }: Compensation,
): KernelCall {
  const pictures = [target.address, own.address, other.address, own.stride, own.width, own.height] as const;
  return kernels.compensate(
    ...pictures,
    vectors?.address ?? 0,
    ...grid,
    together,
    job.address(TAPS),
    job.scratch(BLOCK_SCRATCH),
  );
}
