// Changes a sound's speed and keeps its pitch, by overlapping grains where their waves agree (WSOLA).
import { kernels } from '#kernels/sound';
import { measurement } from '../../engine/measurement.ts';
import { addressOf, channelOf, channelsOf, newSamples, readWindow, sliceOf } from '../../engine/sound/samples.ts';
import type { Sound } from '../../engine/sound/sound.ts';
import { type Pace, type Paced, resampled } from './resample.ts';
import { hannWindow } from './spectra.ts';

/** Grains are twice this many seconds long. */
const HOP = 0.02;
/** A grain may be taken this many seconds from its place, which spans a period of a low bass note. */
const SLACK = 0.012;
/** Every so many grains, one is exactly in its place. So a sample depends on only a few seconds around it. */
const RUN = 256;

/** Spreads how far a run's last grain is out over all its joins, and mostly the quiet ones, where it is not heard. */
function closeRun(places: Int32Array, energies: Float32Array, wanted: number): Int32Array {
  const floor = energies.subarray(1).reduce((sum, each) => sum + each) / RUN / 1000 + 1e-12;
  let total = 0;
  const shares = Array.from(energies, (energy, grain) => (total += grain === 0 ? 0 : 1 / (energy + floor)));
  const miss = wanted - places[RUN];
  return places.map((place, grain) => place + Math.round((miss * shares[grain]) / total));
}

/** `length` is about how many samples will be read. */
export function stretched(sound: Sound, pace: Pace, length: number): Paced {
  const { from, step } = pace;
  if (step === 1) return resampled(sound, pace);
  const { channels, sampleRate } = sound;
  const [hop, slack] = [4 * Math.round((HOP * sampleRate) / 4), Math.round(SLACK * sampleRate)];
  // Grain 0 starts two hops before the first sample, and each has its middle where the pace puts it.
  const startOf = (grain: number) => (grain - 2) * hop;
  const placeOf = (grain: number) => Math.round(from + (startOf(grain) + hop) * step) - hop;

  const runs = measurement({ inputs: [sound], length: Math.ceil(length / hop / RUN) + 2 }, async (run, job) => {
    const wanted = Int32Array.from({ length: RUN + 1 }, (_, grain) => placeOf(run * RUN + grain) - placeOf(run * RUN));
    const window = await readWindow(job, sound, placeOf(run * RUN) - slack, wanted[RUN] + 2 * (hop + slack) + 4);
    const results = newSamples(job, 2, RUN + 1);
    const places = new Int32Array(job.heap.memory.buffer, results.address, RUN + 1);
    places.set(wanted.map((place) => place + slack));
    const energies = addressOf(results, 1);
    await job.run(
      kernels.alignGrains(results.address, energies, RUN + 1, window.address, window.stride, channels, hop, slack),
    );
    return closeRun(places, channelOf(results, 1), wanted[RUN] + slack);
  });

  return {
    inputs: [sound, runs],
    async read(job, first, count) {
      const firstGrain = Math.floor(first / hop) + 1;
      const places: number[] = [];
      for (let grain = firstGrain; startOf(grain) < first + count; grain++) {
        const run = Math.floor(grain / RUN);
        places.push(placeOf(run * RUN) - slack + (await runs.get(job, run))[grain - run * RUN]);
      }
      const start = Math.min(...places);
      const window = await readWindow(job, sound, start, Math.max(...places) - start + 2 * hop);
      const [output, hann] = [newSamples(job, channels, (places.length + 1) * hop), job.address(hannWindow(2 * hop))];
      const calls = channelsOf(output).flatMap((samples, channel) => {
        samples.fill(0);
        return places.map((place, n) =>
          kernels.addGrain(
            addressOf(output, channel, n * hop),
            addressOf(window, channel, place - start),
            hann,
            2 * hop,
          ),
        );
      });
      await job.run(calls);
      return sliceOf(output, first - startOf(firstGrain), count);
    },
  };
}
