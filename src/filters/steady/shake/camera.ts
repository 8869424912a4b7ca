// How the camera moves. Interlaced video is followed field by field, as each field is a moment of its own.
import { kernels } from '#kernels/stabilise';
import { type Clip, createClip, type Job } from '../../../engine/clip.ts';
import { at, fieldOf, type Plane } from '../../../engine/frame.ts';
import { floatsAt, type Measurement, measurement, type ValueReader } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { type FieldOrder, withProps } from '../../../engine/props.ts';
import { toNumber } from '../../../engine/rational.ts';
import { resampleTimeline } from '../../../engine/timeline.ts';
import { motionOf, nodesOf, vectorsAt } from '../../motion/motion.ts';
import { CELL, levelsOf, pyramids, widened } from '../../motion/pictures.ts';
import { cutsOf } from '../../repair/scenes.ts';
import { bilinear } from '../../resize/index.ts';
import { retag } from '../../std/tags/retag.ts';
import { commonPose, type Grip, gripOf, type Pose, type Sample } from './fit.ts';

export const STILL: Pose = [0, 0, 0];

/** What happens to the picture at one moment. */
export interface Move {
  /** Whether the next picture is of another scene, or there is none. */
  readonly last: boolean;
  /** The way to the next picture. */
  readonly speed: Pose;
  /**
   * How that differs from the way here. Shake changes the speed of all things alike, so this is the camera's even
   * where something large drives past, or near things pass faster than far ones.
   */
  readonly jolt: Pose;
}

const LAST: Move = { last: true, speed: STILL, jolt: STILL };

/** A hard knock changes a picture as a cut does, but then this share of it is seen to move as one. */
const OUTVOTES_CUT = 0.4;
/** Larger pictures are measured at a fraction of their size. */
const WIDEST = 960;
/** How far a good vector may be off, in measured pixels. */
const TOLERANCE = 0.5;
/** The squared slope, in 12-bit levels, at which a place has half a say. */
const FAINT = 1000;
/** The say of the centre, where the subject usually is. The picture's edge has this and 1. */
const CENTRE = 0.1;

/** How many pictures a frame has, and the rows of the frame that picture `k` has: 0 for the even ones or all, 1 for the odd. */
export const picturesPerFrame = ({ height }: Clip, order: FieldOrder): number =>
  order === 'progressive' || height < 16 ? 1 : 2;
export const parityOf = (order: FieldOrder, k: number): number => (k + (order === 'bff' ? 1 : 0)) % 2;

/** The luma of each picture, small enough to be measured quickly. */
function picturesOf(clip: Clip, order: FieldOrder): Clip {
  const woven = picturesPerFrame(clip, order) === 2;
  const factor = Math.ceil(clip.width / WIDEST);
  const flagged = retag(clip, (props) => withProps(props, { fieldOrder: woven ? order : 'progressive' }));
  const size = {
    width: Math.round(clip.width / factor),
    height: Math.max(woven ? 2 : 1, Math.round(clip.height / factor)),
  };
  const frames = bilinear({
    clip: flagged,
    ...size,
    format: 'GRAY8',
    ...(clip.format.family === 'rgb' && { matrix_s: '709' }),
  });
  if (!woven) return frames;
  const height = frames.height >> 1;
  const timeline = resampleTimeline(frames.timeline, 1, 2, 2 * frames.numFrames);
  return createClip({ ...frames, height, timeline, reads: [frames] }, async (k, job) => {
    const [luma] = (await job.frame(frames, k >> 1)).planes;
    return { planes: [{ ...fieldOf(luma, parityOf(order, k)), height }] };
  });
}

function measureMoves(clip: Clip, order: FieldOrder): Measurement<Move> {
  const [pictures, cuts, perFrame] = [picturesOf(clip, order), cutsOf(clip), picturesPerFrame(clip, order)];
  const [levels, motion] = [pyramids(widened(pictures)), motionOf(pictures, 1, 'rough')];
  const { width, height } = pictures;
  const [columns, rows] = nodesOf(pictures);
  const [across, down] = [(toNumber(clip.props.sar) * clip.width) / width, clip.height / height];
  const tall = across / down;
  const tolerance = (TOLERANCE * clip.width) / width;

  async function vectorsFrom(job: Job, k: number): Promise<Float32Array | undefined> {
    if (k < 0) return undefined;
    const vectors = await vectorsAt(job, motion, k);
    return vectors && floatsAt(job, vectors.address, 2 * columns * rows);
  }

  /** Every second node, as the rough search has no more, but for those at the edge. */
  async function nodesIn(job: Job, half: Plane) {
    const [halfColumns, halfRows] = nodesOf(half);
    const address = job.scratch(16 * halfColumns * halfRows);
    await job.run(kernels.measureSlopes(address, ...at(half), half.width, half.height));
    const slopes = floatsAt(job, address, 4 * halfColumns * halfRows);
    const nodes: { column: number; row: number; weight: number; grip: Grip }[] = [];
    for (let row = 2; row < rows - 2; row += 2) {
      for (let column = 2; column < columns - 2; column += 2) {
        const node = 4 * ((row >> 1) * halfColumns + (column >> 1));
        const [xx, xy, yy] = [slopes[node], slopes[node + 1] * tall, slopes[node + 2] * tall * tall];
        const outward = Math.max(Math.abs((2 * CELL * column) / width - 1), Math.abs((2 * CELL * row) / height - 1));
        nodes.push({
          column,
          row,
          weight: ((xx + yy) / (xx + yy + FAINT)) * (CENTRE + outward ** 2),
          grip: gripOf(xx, xy, yy),
        });
      }
    }
    return nodes;
  }

  return measurement({ inputs: [levels, motion.vectors, cuts], length: pictures.numFrames }, async (k, job) => {
    const [before, after, { planes }] = await Promise.all([
      vectorsFrom(job, k - 1),
      vectorsFrom(job, k),
      job.frame(levels, k),
    ]);
    if (!after) return LAST;
    // The rows of the bottom field lie half of one of their own below those of the top field.
    const lower = perFrame === 1 ? 0 : 0.5 - parityOf(order, k);
    const [speeds, jolts]: Sample[][] = [[], []];
    for (const { column, row, weight, grip } of await nodesIn(job, levelsOf(planes[0])[1])) {
      const node = 2 * (row * columns + column);
      const [x, y] = [(CELL * column - width / 2) * across, (CELL * row - height / 2) * down];
      const [u, v] = [after[node], after[node + 1] + lower];
      speeds.push({ x, y, u: u * across, v: v * down, weight, grip });
      if (!before) continue;
      const [fromColumn, fromRow] = [
        column - Math.round(before[node] / CELL),
        row - Math.round(before[node + 1] / CELL),
      ];
      if (fromColumn < 1 || fromColumn > columns - 2 || fromRow < 1 || fromRow > rows - 2) continue;
      const from = 2 * (fromRow * columns + fromColumn);
      jolts.push({ x, y, u: (u - before[from]) * across, v: (v - before[from + 1] + lower) * down, weight, grip });
    }
    const cut = (k + 1) % perFrame === 0 && (await cuts.get(job, (k + 1) / perFrame));
    const speed = commonPose(speeds, tolerance, cut ? OUTVOTES_CUT : undefined);
    if (cut && !speed) return LAST;
    return { last: false, speed: speed ?? STILL, jolt: commonPose(jolts, tolerance) ?? STILL };
  });
}

/** A value for each picture. */
export const movesOf = (clip: Clip, order: FieldOrder): Measurement<Move> =>
  keptFor(clip, ['camera moves', order], () => measureMoves(clip, order));

/** Values are asked for a few at a time, as each holds its frames in memory while it is made. */
const AT_ONCE = 16;

/** The values of picture `k`'s scene, as far as they are within reach, and the place of `k`'s among them. */
export async function sceneOf<T extends Pick<Move, 'last'>>(
  job: ValueReader,
  series: Measurement<T>,
  k: number,
  back: number,
  ahead: number,
): Promise<{ values: T[]; own: number }> {
  const run = (from: number, to: number) =>
    Promise.all(Array.from({ length: to - from }, (_, index) => series.get(job, from + index)));
  const [start, end] = [Math.max(0, k - back), Math.min(series.length, k + ahead + 1)];
  const values: T[] = [];
  for (let to = k; to > start; to -= AT_ONCE) {
    const batch = await run(Math.max(start, to - AT_ONCE), to);
    const cut = batch.findLastIndex(({ last }) => last);
    values.unshift(...batch.slice(cut + 1));
    if (cut >= 0) break;
  }
  const own = values.length;
  for (let from = k; from < end; from += AT_ONCE) {
    const batch = await run(from, Math.min(end, from + AT_ONCE));
    const cut = batch.findIndex(({ last }) => last);
    values.push(...(cut < 0 ? batch : batch.slice(0, cut + 1)));
    if (cut >= 0) break;
  }
  return { values, own };
}
