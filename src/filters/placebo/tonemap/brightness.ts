// How bright a scene is, from a fixed run of frames, so that the answer is the same in any order of requests.
import { kernels as display } from '#kernels/display';
import { kernels } from '#kernels/stats';
import type { Clip, Job } from '../../../engine/clip.ts';
import { at, type Plane } from '../../../engine/frame.ts';
import {
  type Measurement,
  measurement,
  readCounts,
  readFloats,
  type ValueReader,
} from '../../../engine/measurement.ts';
import { type GraphNode, keptFor } from '../../../engine/node.ts';
import { quantile, sum } from '../../../engine/statistics.ts';
import type { ColourTags } from '../../resize/colour/space.ts';
import { point } from '../../resize/index.ts';
import { PQ, SDR_WHITE } from '../transfers.ts';
import type { TonemapArguments } from './params.ts';
import { asInput } from './spaces.ts';

export interface Brightness {
  readonly peak: number;
  readonly average: number;
  /** Of the large bright parts, such as a sky. */
  readonly highlights: number;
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

/** The pixels that count as highlights, by their rank in brightness. Lamps and glints, which come and go, are above it. */
const HIGHLIGHTS = { from: 0.78, to: 0.92 };
/** The share of frames at either extreme that is taken for flashes. */
const FLASHES = 0.15;
const BINS = 256;

async function highlightsIn(job: Job, luma: Plane): Promise<number> {
  const address = job.scratch(Uint32Array.BYTES_PER_ELEMENT * BINS);
  await job.run(display.histogram(address, ...at(luma), luma.width, luma.height));
  let rank = 0;
  const parts = readCounts(job, address, BINS).map((count, bin) => {
    const from = Math.max(rank, HIGHLIGHTS.from);
    rank += count / (luma.width * luma.height);
    return (Math.max(Math.min(rank, HIGHLIGHTS.to) - from, 0) * bin) / (BINS - 1);
  });
  return sum(parts) / (HIGHLIGHTS.to - HIGHLIGHTS.from);
}

/** Of each frame's R'G'B' signal. */
function measureSignals(clip: Clip, tags: ColourTags): Measurement<Brightness> {
  const [width, height] = [clip.width, clip.height].map((side) => Math.ceil(side / SHRINK));
  const small = point({ clip, width, height, format: 'RGBS', ...asInput(tags) });
  const luma = point({ clip: small, format: 'GRAY8', matrix_s: '2020ncl', range_s: 'full' });
  return measurement({ inputs: [small, luma], length: small.numFrames }, async (n, job) => {
    const { planes } = await job.frame(small, n);
    const results = planes.map(() => job.scratch(4 * Float64Array.BYTES_PER_ELEMENT));
    await job.run(planes.map((plane, i) => kernels.measure(results[i], ...at(plane), ...at(plane), width, height, 4)));
    const channels = results.map((address) => readFloats(job, address, 3));
    return {
      peak: Math.max(...channels.map(([, highest]) => highest)) || 0,
      average: channels.reduce((mean, [, , total], i) => mean + (LUMA[i] * total) / (width * height), 0) || 0,
      highlights: await highlightsIn(job, (await job.frame(luma, n)).planes[0]),
    };
  });
}

/** From 0 within a scene to 1 at a cut. */
function cutBetween(a: number, b: number, low: number, high: number): number {
  if (high === 0) return 0;
  const decibels = Math.abs(10 * Math.log10(Math.max(a, DARKEST) / Math.max(b, DARKEST)));
  const t = Math.max(0, Math.min((decibels - low) / Math.max(high - low, 1e-3), 1));
  return t * t * (3 - 2 * t);
}

/** Exposure shows in every pixel, so no frame counts more for being new, and a flash counts for nothing. */
function steadyMean(values: readonly number[], weights: readonly number[]): number {
  const sorted = values.filter((_, index) => weights[index] > 0.5).sort((a, b) => a - b);
  const [low, high] = [quantile(sorted, FLASHES), quantile(sorted, 1 - FLASHES)];
  return sum(values.map((value, index) => weights[index] * Math.max(low, Math.min(value, high)))) / sum(weights);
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
      const inScene: number[] = [];
      frames.forEach((frame, age) => {
        if (age > 0) sameScene *= 1 - cutBetween(frame.average, frames[age - 1].average, low, high);
        inScene.push(sameScene);
        const weight = sameScene * (1 - age / period);
        peak += weight * PQ.encode(frame.peak);
        average += weight * PQ.encode(frame.average);
        total += weight;
      });
      const highlights = toLight(
        steadyMean(
          measured.map((frame) => frame.highlights),
          inScene,
        ),
      );
      return { peak: PQ.decode(peak / total), average: PQ.decode(average / total), highlights };
    },
  };
}
