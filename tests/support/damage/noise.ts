// Noise of many kinds, on any integer clip.
import { type Clip, deriveClip } from '../../../src/engine/clip.ts';
import { peakOf } from '../../../src/engine/format.ts';
import { rowSamples } from '../../../src/engine/frame.ts';
import { seededRandom } from '../clips.ts';

/** Of the luma and of the chroma. */
type Pair = readonly [luma: number, chroma: number];

export interface NoiseKind {
  /** On the 8-bit scale. */
  readonly deviation: Pair;
  /** How much of its noise a sample shares with the one to its left, and with the one above: 0 up to 1. */
  readonly along?: Pair;
  readonly down?: Pair;
  readonly seed?: number;
}

export const TAPE_NOISE: NoiseKind = { deviation: [6, 4], along: [0.5, 0.9] };

/** `fresh` with this share of `old`, and the same deviation as each. */
const carried = (old: number, fresh: number, share: number) => share * old + Math.sqrt(1 - share ** 2) * fresh;

export const withNoise = (clip: Clip, { deviation, along = [0, 0], down = [0, 0], seed = 1 }: NoiseKind): Clip =>
  deriveClip(clip, {}, async (n, job) => {
    const { format } = clip;
    const [source, planes] = [await job.frame(clip, n), job.planes(clip)];
    const random = seededRandom(7919 * seed + n);
    const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    for (const [index, plane] of planes.entries()) {
      const kind = Math.min(index, 1);
      const above = new Float64Array(plane.width);
      for (let y = 0; y < plane.height; y++) {
        const [from, to] = [source.planes[index], plane].map((each) => rowSamples(each, format, y));
        for (let x = 0, streak = gaussian(); x < plane.width; x++) {
          streak = carried(streak, gaussian(), along[kind]);
          above[x] = carried(above[x], streak, y === 0 ? 0 : down[kind]);
          const level = Math.round(from[x] + above[x] * deviation[kind] * 2 ** (format.bits - 8));
          to[x] = Math.max(0, Math.min(level, peakOf(format)));
        }
      }
    }
    return { planes, props: source.props };
  });
