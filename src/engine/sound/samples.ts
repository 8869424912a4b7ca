// Reading a sound's samples: from inside a job, and from outside the engine.
import type { Job } from '../clip.ts';
import type { Engine, RequestOptions } from '../engine.ts';
import { type Plane, windowOf } from '../frame.ts';
import { BLOCK, type Sound } from './sound.ts';

export const SAMPLE_BYTES = Float32Array.BYTES_PER_ELEMENT;

/** Room for `count` samples of each channel, with undefined content. */
export const newSamples = (job: Job, channels: number, count = BLOCK): Plane =>
  job.plane({ width: count, height: channels }, SAMPLE_BYTES);

/** Where a sample lies, for a kernel. */
export const addressOf = (samples: Plane, channel: number, at = 0): number =>
  samples.address + channel * samples.stride + at * SAMPLE_BYTES;

/** One channel, without a copy. It is valid for as long as the plane is. */
export const channelOf = (samples: Plane, channel: number): Float32Array =>
  new Float32Array(samples.block.heap.memory.buffer, addressOf(samples, channel), samples.width);

export const channelsOf = (samples: Plane): Float32Array[] =>
  Array.from({ length: samples.height }, (_, channel) => channelOf(samples, channel));

/** Part of every channel, without a copy. */
export const sliceOf = (samples: Plane, first: number, count = BLOCK): Plane =>
  windowOf(samples, first, 0, { width: count, height: samples.height });

/** The blocks that hold some of a stretch. */
function blocksUnder({ length }: Sound, first: number, count: number): number[] {
  const [from, end] = [Math.max(first, 0), Math.min(first + count, length)];
  const start = Math.floor(from / BLOCK);
  return from < end ? Array.from({ length: Math.ceil(end / BLOCK) - start }, (_, i) => start + i) : [];
}

/** Copies what block `n` has of the samples from `first`. */
function copyOverlap(targets: readonly Float32Array[], first: number, sound: Sound, n: number, block: Plane): void {
  const start = n * BLOCK;
  const [from, end] = [Math.max(first, start), Math.min(first + targets[0].length, start + BLOCK, sound.length)];
  targets.forEach((target, channel) =>
    target.set(channelOf(block, channel).subarray(from - start, end - start), from - first),
  );
}

/** Any stretch of a sound, in memory that the job may change. Beyond either end there is silence. */
export async function copyWindow(job: Job, sound: Sound, first: number, count: number): Promise<Plane> {
  const numbers = blocksUnder(sound, first, count);
  const blocks = await Promise.all(numbers.map((n) => job.frame(sound.blocks, n)));
  const window = newSamples(job, sound.channels, count);
  const targets = channelsOf(window);
  for (const target of targets) target.fill(0, 0, Math.max(-first, 0)).fill(0, Math.max(sound.length - first, 0));
  numbers.forEach((n, index) => copyOverlap(targets, first, sound, n, blocks[index].planes[0]));
  return window;
}

/** Like `copyWindow`, but only for reading, which needs no copy of what lies within one block. */
export async function readWindow(job: Job, sound: Sound, first: number, count = BLOCK): Promise<Plane> {
  const n = Math.floor(first / BLOCK);
  if (first < 0 || first + count > Math.min((n + 1) * BLOCK, sound.length)) return copyWindow(job, sound, first, count);
  return sliceOf((await job.frame(sound.blocks, n)).planes[0], first - n * BLOCK, count);
}

/** A copy of a short stretch, with an array for each channel. Beyond either end there is silence. */
export async function readSamples(
  engine: Engine,
  sound: Sound,
  first: number,
  count: number,
  options?: RequestOptions,
): Promise<Float32Array<ArrayBuffer>[]> {
  const targets = Array.from({ length: sound.channels }, () => new Float32Array(count));
  await Promise.all(
    blocksUnder(sound, first, count).map(async (n) => {
      using block = await engine.frame(sound.blocks, n, options);
      copyOverlap(targets, first, sound, n, block.planes[0]);
    }),
  );
  return targets;
}

/** The samples in order, up to the sound's end at most, with several blocks made at once. Each is valid until the next. */
export async function* streamSamples(
  engine: Engine,
  sound: Sound,
  { first = 0, count = sound.length - first, signal }: { first?: number; count?: number; signal?: AbortSignal } = {},
): AsyncGenerator<Float32Array[]> {
  const end = Math.min(first + count, sound.length);
  if (first >= end) return;
  const firstBlock = Math.floor(first / BLOCK);
  let start = firstBlock * BLOCK;
  const pass = { first: firstBlock, count: Math.ceil(end / BLOCK) - firstBlock, signal };
  for await (const { planes } of engine.frames(sound.blocks, pass)) {
    const from = Math.max(first, start);
    yield channelsOf(sliceOf(planes[0], from - start, Math.min(end, start + BLOCK) - from));
    start += BLOCK;
  }
}
