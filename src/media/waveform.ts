import { kernels } from '#kernels/overview';
import type { Job } from '../engine/clip.ts';

export const WAVEFORM_FORMAT = { sampleRate: 16_000, channels: 1 };
/** Five milliseconds. */
const SAMPLES_PER_PEAK = 80;
/** Half a minute. */
const PEAKS_PER_BATCH = 6000;

async function peaksOf(job: Job, samples: Float32Array, count: number): Promise<Uint8Array> {
  const [input, output] = [job.scratch(samples.byteLength), job.scratch(count)];
  job.heap.bytes(input, samples.byteLength).set(new Uint8Array(samples.buffer));
  await job.run(kernels.peaks(output, input, count, SAMPLES_PER_PEAK));
  return job.heap.bytes(output, count).slice();
}

/**
 * The loudness of `seconds` of sound in WAVEFORM_FORMAT, from 0 to 255 in equal steps. It yields one
 * array again and again as that fills. `withJob` lends the memory and the threads.
 */
export async function* waveformOf(
  sound: AsyncIterable<Float32Array>,
  seconds: number,
  withJob: (work: (job: Job) => Promise<Uint8Array>) => Promise<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const peaks = new Uint8Array(Math.round((seconds * WAVEFORM_FORMAT.sampleRate) / SAMPLES_PER_PEAK));
  const batch = new Float32Array(PEAKS_PER_BATCH * SAMPLES_PER_PEAK);
  let [filled, done] = [0, 0];

  async function flush(): Promise<Uint8Array> {
    const count = Math.min(Math.floor(filled / SAMPLES_PER_PEAK), peaks.length - done);
    if (count > 0) peaks.set(await withJob((job) => peaksOf(job, batch, count)), done);
    [filled, done] = [0, done + count];
    return peaks;
  }

  for await (let samples of sound) {
    while (samples.length > 0) {
      const taken = samples.subarray(0, batch.length - filled);
      batch.set(taken, filled);
      filled += taken.length;
      samples = samples.subarray(taken.length);
      if (filled === batch.length) yield await flush();
    }
  }
  yield await flush();
}
