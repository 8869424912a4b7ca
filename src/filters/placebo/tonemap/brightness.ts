// How bright a scene is, from a fixed run of frames, so that the answer is the same in any order of requests.
import { kernels } from '#kernels/stats';
import type { Clip } from '../../../engine/clip.ts';
import { at } from '../../../engine/frame.ts';
import { type Measurement, measurement, readFloats, type ValueReader } from '../../../engine/measurement.ts';
import { type GraphNode, keptFor } from '../../../engine/node.ts';
import type { ColourTags } from '../../resize/colour/space.ts';
import { point } from '../../resize/index.ts';
import { PQ, SDR_WHITE } from '../transfers.ts';
import type { TonemapArguments } from './params.ts';
import { asInput } from './spaces.ts';

export interface Brightness {
  readonly peak: number;
  readonly average: number;
}

/** Something about each frame that may depend on the frames before it. */
export interface PerFrame<T> extends GraphNode {
  /** Reads those, and is best awaited before frame `n` is asked for. */
  catchUp?(job: ValueReader, n: number): Promise<void>;
  get(job: ValueReader, n: number): Promise<T>;
}

/** One pixel in sixteen is measured. What it misses is too small for its clipping to show. */
const SHRINK = 4;
const LUMA = [0.2627, 0.678, 0.0593];
/** Changes among the darkest shades are large in decibels and hardly show. */
const DARKEST = 0.1 / SDR_WHITE;

/** The highest and the mean R'G'B' signal of each frame. */
function measureSignals(clip: Clip, tags: ColourTags): Measurement<Brightness> {
  const [width, height] = [clip.width, clip.height].map((side) => Math.ceil(side / SHRINK));
  const small = point({ clip, width, height, format: 'RGBS', ...asInput(tags) });
  return measurement({ inputs: [small], length: small.numFrames }, async (n, job) => {
    const { planes } = await job.frame(small, n);
    const results = planes.map(() => job.scratch(4 * Float64Array.BYTES_PER_ELEMENT));
    await job.run(planes.map((plane, i) => kernels.measure(results[i], ...at(plane), ...at(plane), width, height, 4)));
    const channels = results.map((address) => readFloats(job, address, 3));
    return {
      peak: Math.max(...channels.map(([, highest]) => highest)) || 0,
      average: channels.reduce((mean, [, , sum], i) => mean + (LUMA[i] * sum) / (width * height), 0) || 0,
    };
  });
}

/** From 0 within a scene to 1 at a cut. */
function cutBetween(a: Brightness, b: Brightness, low: number, high: number): number {
  if (high === 0) return 0;
  const decibels = Math.abs(10 * Math.log10(Math.max(a.average, DARKEST) / Math.max(b.average, DARKEST)));
  const t = Math.max(0, Math.min((decibels - low) / Math.max(high - low, 1e-3), 1));
  return t * t * (3 - 2 * t);
}

/** `toLight` takes a grey signal to its light. A frame counts less the older it is, and not at all before a cut. */
export function sceneBrightness(
  { clip, smoothing_period: period, scene_threshold_low: low, scene_threshold_high: high }: TonemapArguments,
  tags: ColourTags,
  toLight: (signal: number) => number,
): PerFrame<Brightness> {
  const { signals, begun } = keptFor(clip, ['brightness', tags], () => ({
    signals: measureSignals(clip, tags),
    begun: new Set<number>(),
  }));
  const upTo = (n: number) => Array.from({ length: Math.min(Math.ceil(period), n + 1) }, (_, age) => n - age);
  return {
    inputs: [signals],
    // After a seek, one frame at a time keeps the decoder going forwards and memory small. Frames that other
    // requests have begun are not waited for yet, so an export still works on several at once.
    async catchUp(job, n) {
      const claimed = [n];
      try {
        begun.add(n);
        for (const earlier of upTo(n).reverse()) {
          if (begun.has(earlier)) continue;
          begun.add((claimed[1] = earlier));
          await signals.get(job, earlier);
        }
      } catch (error) {
        for (const unfinished of claimed) begun.delete(unfinished);
        throw error;
      }
    },
    async get(job, n) {
      const measured = await Promise.all(upTo(n).map((index) => signals.get(job, index)));
      const frames = measured.map(({ peak, average }) => ({ peak: toLight(peak), average: toLight(average) }));
      let [peak, average, total, sameScene] = [0, 0, 0, 1];
      frames.forEach((frame, age) => {
        if (age > 0) sameScene *= 1 - cutBetween(frame, frames[age - 1], low, high);
        const weight = sameScene * (1 - age / period);
        peak += weight * PQ.encode(frame.peak);
        average += weight * PQ.encode(frame.average);
        total += weight;
      });
      return { peak: PQ.decode(peak / total), average: PQ.decode(average / total) };
    },
  };
}
