// How far apart nearby fields are. Distances are mean squares, so blends and noise add up in them by plain algebra.
import { kernels } from '#kernels/cadence';
import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { formatNamed } from '../../../engine/format.ts';
import { at, fieldOf } from '../../../engine/frame.ts';
import { type Measurement, measurement, readFloats } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import type { FieldOrder } from '../../../engine/props.ts';
import { lumaOf } from './readings.ts';

/** The most frames or fields that are compared with each other. */
export const WINDOW = 10;

/** From a frame's two fields to those of itself and the frames before it. */
export type Distances = Float32Array;

const slotOf = (back: number, own: number, other: number) => 4 * back + 2 * own + other;

/** Frames or fields in time order. Here both are called samples. */
export interface Series {
  readonly length: number;
  /** In squared 8-bit levels, for samples less than a window apart. */
  between(a: number, b: number): number;
}

/** Consecutive frames as whole ones, or as their fields in this order. */
export function seriesOf(frames: readonly Distances[], order: FieldOrder): Series {
  const first = Number(order === 'bff');
  function apart(early: number, late: number): number {
    if (order !== 'progressive') {
      return frames[late >> 1][slotOf((late >> 1) - (early >> 1), (late & 1) ^ first, (early & 1) ^ first)];
    }
    return (frames[late][slotOf(late - early, 0, 0)] + frames[late][slotOf(late - early, 1, 1)]) / 2;
  }
  return {
    length: frames.length * (order === 'progressive' ? 1 : 2),
    between: (a, b) => apart(Math.min(a, b), Math.max(a, b)),
  };
}

const sketchSize = ({ width, height }: Clip) => ({
  columns: (width >> 5) << 4,
  rows: Math.max(0, (height - 7) >> 3),
});

/** Both fields, blurred down the picture until they can be compared, in alternate rows. */
function sketchesOf(clip: Clip): Clip {
  const { columns, rows } = sketchSize(clip);
  const shape = { format: formatNamed('GRAY16'), width: Math.max(1, columns), height: Math.max(2, 2 * rows) };
  return deriveClip(clip, shape, async (n, job) => {
    const source = lumaOf(await job.frame(clip, n));
    const [target] = job.planes(shape);
    await job.run(
      [0, 1].map((parity) =>
        kernels.sketch(...at(fieldOf(target, parity)), ...at(source), columns, rows, parity, clip.format.bits),
      ),
    );
    return { planes: [target] };
  });
}

function measureDistances(clip: Clip, first: number): Measurement<Distances> {
  const sketches = keptFor(clip, ['sketches'], () => sketchesOf(clip));
  const { columns, rows } = sketchSize(clip);
  return measurement({ inputs: [sketches], length: clip.numFrames }, async (n, job) => {
    const count = Math.min(WINDOW, n - first + 1);
    const frames = await Promise.all(Array.from({ length: count }, (_, back) => job.frame(sketches, n - back)));
    const fields = frames.map(({ planes }) => [0, 1].map((parity) => fieldOf(planes[0], parity)));
    const totals = job.scratch(slotOf(count, 0, 0) * Float64Array.BYTES_PER_ELEMENT);
    await job.run(
      fields.flatMap((others, back) =>
        fields[0].flatMap((own, a) =>
          others.map((other, b) => {
            const total = totals + slotOf(back, a, b) * Float64Array.BYTES_PER_ELEMENT;
            return kernels.sketchDistance(total, own.address, ...at(other), columns, rows);
          }),
        ),
      ),
    );
    return Float32Array.from(readFloats(job, totals, slotOf(count, 0, 0)), (sum) => sum / (256 * columns * rows || 1));
  });
}

/** For the frames of an integer clip from `first` on. None before it is read, since that might take a seek. */
export function distancesFrom(clip: Clip, first: number): Measurement<Distances> {
  const kept = keptFor(clip, ['distances'], () => new Map<number, Measurement<Distances>>());
  const distances = kept.get(first) ?? measureDistances(clip, first);
  kept.set(first, distances);
  return distances;
}
