// What the findings in sound share. They listen to a few passages, so a long file takes no longer than a short one.
import type { Job } from '../engine/clip.ts';
import { type AnalysisContext, measurement } from '../engine/measurement.ts';
import { type GraphNode, keptFor } from '../engine/node.ts';
import { channelsOf, readWindow } from '../engine/sound/samples.ts';
import type { Sound } from '../engine/sound/sound.ts';
import { type Passage, samplePassages } from '../filters/sound/repair/passages.ts';

/** Below this mean square, 80 dB under full scale, there is nothing to hear. */
export const SILENCE = 1e-8;

/** What was measured in a passage, and when it starts. */
export type Heard<T> = T & { readonly seconds: number };

/** Measures each sampled passage, once for each sound and `name`. */
export async function listen<T extends object>(
  sound: Sound,
  name: string,
  context: AnalysisContext,
  measure: (passage: Passage, job: Job) => Promise<T>,
  reads: readonly GraphNode[] = [],
): Promise<Heard<T>[]> {
  const passages = samplePassages(sound);
  const results = keptFor(sound, ['listen', name], () =>
    measurement({ inputs: [sound, ...reads], length: passages.length }, (n, job) => measure(passages[n], job)),
  );
  const heard: Heard<T>[] = [];
  // In turn, which keeps the decoder going forwards and the memory small.
  for (const [n, { first }] of passages.entries()) {
    const [result] = await results.read({ ...context, onProgress: undefined }, n, 1);
    heard.push({ ...result, seconds: first / sound.sampleRate });
    context.onProgress?.((n + 1) / passages.length);
  }
  return heard;
}

/** The mean of the products of two channels' samples, about their own means. */
function covariance(a: Float32Array, b: Float32Array): number {
  let [products, aSum, bSum] = [0, 0, 0];
  for (let n = 0; n < a.length; n++) {
    products += a[n] * b[n];
    aSum += a[n];
    bSum += b[n];
  }
  return (products - (aSum * bSum) / a.length) / a.length;
}

interface Powers {
  /** One for each channel. */
  readonly powers: readonly number[];
  readonly loudest: number;
  /** How much the first two channels have in common. */
  readonly common: number;
}

export const powersOf = (sound: Sound, context: AnalysisContext): Promise<Heard<Powers>[]> =>
  listen(sound, 'powers', context, async ({ first, count }, job) => {
    const channels = channelsOf(await readWindow(job, sound, first, count));
    const powers = channels.map((samples) => covariance(samples, samples));
    return { powers, loudest: Math.max(...powers), common: covariance(channels[0], channels[1] ?? channels[0]) };
  });

/** Samples in a row that a repair has changed. */
interface Run {
  /** From the start of the passage. */
  readonly seconds: number;
  /** The energy of the change over the sound's power. */
  size: number;
  /** The sound is much louder after it than before. */
  readonly startsNote: boolean;
}

/** What a repair does to a passage. */
export interface Changes {
  /** The power of the change over that of the repaired sound, in the channel where that is most. */
  readonly share: number;
  /** Of the repaired samples. */
  readonly peak: number;
  /** In that channel. */
  readonly runs: readonly Run[];
}

/** Changes that are closer than this many samples are one run. */
const RUN_GAP = 64;
const NOTE_SECONDS = 0.02;

function compare(before: Float32Array, after: Float32Array, sampleRate: number): Changes {
  const power = covariance(after, after) + SILENCE;
  const runs: Run[] = [];
  const span = Math.round(NOTE_SECONDS * sampleRate);
  const energyFrom = (first: number) =>
    after.subarray(Math.max(first, 0), first + span).reduce((sum, x) => sum + x * x, 0);
  let [peak, total, last] = [0, 0, -Infinity];
  for (let n = 0; n < before.length; n++) {
    peak = Math.max(peak, Math.abs(after[n]));
    if (after[n] === before[n]) continue;
    if (n - last > RUN_GAP)
      runs.push({ seconds: n / sampleRate, size: 0, startsNote: energyFrom(n) > 2 * energyFrom(n - span) });
    const size = (after[n] - before[n]) ** 2 / power;
    runs[runs.length - 1].size += size;
    total += size;
    last = n;
  }
  return { share: total / before.length, peak, runs };
}

/** Tries a repair that touches only the samples that it finds damaged. */
export function changesBy(
  repaired: Sound,
  name: string,
  sound: Sound,
  context: AnalysisContext,
): Promise<Heard<Changes>[]> {
  async function measure({ first, count }: Passage, job: Job): Promise<Changes> {
    const [before, after] = (
      await Promise.all([sound, repaired].map((each) => readWindow(job, each, first, count)))
    ).map(channelsOf);
    const channels = before.map((samples, channel) => compare(samples, after[channel], sound.sampleRate));
    return { ...most(channels, ({ share }) => share), peak: Math.max(...channels.map(({ peak }) => peak)) };
  }
  return listen(sound, name, context, measure, [repaired]);
}

/** The first with the highest score. There must be one. */
export const most = <T>(all: readonly T[], score: (one: T) => number): T =>
  all.reduce((best, one) => (score(one) > score(best) ? one : best));

/** A fault's level in words, from its power over that of the sound. */
export function howLoud(share: number): string {
  const below = Math.round(-10 * Math.log10(share));
  return below < 3 ? 'about as loud as the sound itself' : `${below} dB below the sound`;
}
