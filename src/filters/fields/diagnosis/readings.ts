import { kernels } from '#kernels/cadence';
import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { formatNamed } from '../../../engine/format.ts';
import { at, type Frame, type Plane } from '../../../engine/frame.ts';
import { type Measurement, measurement, readFloats } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';

/** Two fields tried as partners for a third. All figures are levels per thousand pixels. */
export interface Contest {
  /** How much better the earlier of the two fits, where it does. */
  readonly earlier: number;
  readonly later: number;
  /** How much the two differ. */
  readonly change: number;
  /** The first two, where the frame itself is combed. */
  readonly combed: { readonly earlier: number; readonly later: number };
}

/** A field's partners from the frame before and its own, from its own and the next, and from before and after. */
export interface FieldReading {
  readonly backward: Contest;
  readonly forward: Contest;
  readonly across: Contest;
}

export interface Reading {
  /** Top, then bottom. */
  readonly fields: readonly FieldReading[];
  /** The share of the frame that has comb lines, whatever made them. */
  readonly combed: number;
  /** Whether the stream flags the picture to show a third field. */
  readonly repeated: boolean;
  /** At the clip's ends, the frame itself stands in for the missing neighbour. */
  readonly atEnd: boolean;
}

/** Differences up to this, on the 8-bit scale, are not motion. */
const NOISE = 8;
const CONTEST_BYTES = 5 * Float64Array.BYTES_PER_ELEMENT;
/** The frames that each contest tries, where 1 is the field's own. */
const PAIRS = [
  [0, 1],
  [1, 2],
  [0, 2],
];

/** Or the green. */
export const lumaOf = ({ planes, format }: Frame): Plane => planes[format.family === 'rgb' ? 1 : 0];

/** The luma at 8 bits and half the width. */
function narrowed(clip: Clip): Clip {
  const shape = { format: formatNamed('GRAY8'), width: Math.max(1, clip.width >> 1), height: clip.height };
  return deriveClip(clip, shape, async (n, job) => {
    const frame = await job.frame(clip, n);
    const [target] = job.planes(shape);
    const source = lumaOf(frame);
    await job.run(kernels.narrow(...at(target), ...at(source), clip.width >> 1, clip.height, clip.format.bits));
    return { planes: [target], props: frame.props };
  });
}

/** For an integer clip. An odd last column is left out. */
export function readFields(clip: Clip): Measurement<Reading> {
  return keptFor(clip, ['fields'], () => {
    const small = narrowed(clip);
    const scale = 2000 / (small.width * small.height);
    return measurement({ inputs: [small, clip], length: clip.numFrames }, async (n, job) => {
      const frames = await Promise.all([-1, 0, 1].map((offset) => job.frame(small, n + offset)));
      const planes = frames.map((frame) => frame.planes[0]);
      const totals = job.scratch(2 * PAIRS.length * CONTEST_BYTES);
      const slot = (parity: number, pair: number) => totals + (parity * PAIRS.length + pair) * CONTEST_BYTES;
      const layout = [planes[1].stride, clip.width >> 1, clip.height] as const;
      await job.run(
        [0, 1].flatMap((parity) =>
          PAIRS.map(([a, b], pair) =>
            kernels.tryPartners(
              slot(parity, pair),
              planes[1].address,
              planes[a].address,
              planes[b].address,
              ...layout,
              parity,
              NOISE,
            ),
          ),
        ),
      );
      const fields = [0, 1].map((parity) => {
        const [backward, forward, across] = PAIRS.map((_, pair) => {
          const [earlier, later, change, ...combed] = readFloats(job, slot(parity, pair), 5).map((sum) => sum * scale);
          return { earlier, later, change, combed: { earlier: combed[0], later: combed[1] } };
        });
        return { backward, forward, across };
      });
      const luma = lumaOf(await job.frame(clip, n));
      const patches = await job.run(kernels.countCombs(...at(luma), clip.width, clip.height, clip.format.bits));
      return {
        fields,
        combed: (16 * patches) / (clip.width * clip.height),
        repeated: frames[1].props.extra?.RepeatField === true,
        atEnd: n === 0 || n === clip.numFrames - 1,
      };
    });
  });
}
