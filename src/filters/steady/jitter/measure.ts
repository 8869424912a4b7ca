// What is measured of each progressive picture's rows, alone and against the next picture's.
import { kernels } from '#kernels/jitter';
import { type Clip, createClip } from '../../../engine/clip.ts';
import { formatNamed } from '../../../engine/format.ts';
import { floatsAt } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { motionOf, vectorsAt } from '../../motion/motion.ts';
import { CELL, widened, WORKING_BITS } from '../../motion/pictures.ts';
import { blackEdge } from './black-edge.ts';
import { type Rows, rowsAt, rowsClip, smoothed } from './rows.ts';
import { lumaAt, slide, SOFT } from '../slide.ts';
import { shiftsWithinFrame } from './within-frame.ts';

const STRIPS = 12;
/** As in wasm/jitter/strips.ts. */
const STRIP_SCRATCH = 128;

/** Three series: the shifts that the frame alone shows, and its left and right edge. */
export const placesOf = (clip: Clip): Clip =>
  keptFor(clip, ['row places'], () =>
    rowsClip(clip, 3, [clip], async (n, job) => {
      const luma = await lumaAt(job, clip, n);
      const soft = { plane: job.plane(clip, 2), bits: WORKING_BITS };
      await job.run(slide(job, soft, luma, new Float32Array(clip.height), SOFT));
      const edges = [false, true].map((right) => blackEdge(job, soft.plane, right));
      return Promise.all([shiftsWithinFrame(job, luma), ...edges]);
    }),
  );

/** The luma, softened, and smooth enough from row to row for its motion to be found. */
function straightened(clip: Clip): Clip {
  const places = placesOf(clip);
  return createClip({ ...clip, format: formatNamed(`GRAY${WORKING_BITS}`), reads: [clip, places] }, async (n, job) => {
    const [luma, [shifts]] = await Promise.all([lumaAt(job, clip, n), rowsAt(job, places, n)]);
    const plane = job.plane(clip, 2);
    await job.run(slide(job, { plane, bits: WORKING_BITS }, luma, shifts, SOFT));
    return { planes: [plane] };
  });
}

/**
 * How each row, once it is back by its own frame's shift, moves by the next frame. Four series: down, right, and right
 * as the left half and the right half see it. All are NaN where the next frame is unrelated.
 */
export const movesOf = (clip: Clip): Clip =>
  keptFor(clip, ['row moves'], () => {
    const { width, height } = clip;
    const luma = straightened(clip);
    const [pictures, motion] = [widened(luma), motionOf(luma, 1, 'rough')];
    const pixels = CELL * Math.max(2, Math.round(width / STRIPS / CELL));
    const strips = Math.floor(width / pixels);
    return rowsClip(clip, 4, [pictures, motion.vectors], async (n, job) => {
      const [vectors, ...frames] = await Promise.all([
        vectorsAt(job, motion, n),
        job.frame(pictures, n),
        job.frame(pictures, n + 1),
      ]);
      if (!vectors) return Array<Rows>(4).fill(new Float32Array(height).fill(NaN));
      const [own, other] = frames.map(({ planes }) => planes[0]);
      const [moves, scratch] = [job.scratch(4 * 4 * height), job.scratch(STRIP_SCRATCH * (strips + 1))];
      const pair = [own.address, other.address, own.stride, width, height] as const;
      await job.run(kernels.followRows(moves, ...pair, vectors.address, strips, pixels, scratch));
      const [whole, left, right, down] = [0, 1, 2, 3].map((index) => floatsAt(job, moves + 4 * index * height, height));
      return [smoothed(down, 4), whole, left, right];
    });
  });

export const isUnrelated = ([down]: readonly Rows[]): boolean => Number.isNaN(down[0]);
