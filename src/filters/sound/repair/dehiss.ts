import { kernels } from '#kernels/sound-repair';
import type { Job } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { float, sound } from '../../../engine/params.ts';
import { addressOf, channelOf, newSamples, readWindow, SAMPLE_BYTES, sliceOf } from '../../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../../engine/sound/sound.ts';
import { binsOf, sineWindow, twiddles } from '../spectra.ts';
import { type Band, bandEdges, hissSize, measureNoise } from './noise-floor.ts';
import { beforeRepairs, perPassage, samplePassages, sharesAt } from './passages.ts';
import { median } from '../../../engine/statistics.ts';

/** A passage's noise counts as hiss up to this many times the usual. What is more is applause, wind or rain. */
const MOST_OVER_USUAL = 2;

/** The noise in passages from all over a sound. */
function sampledNoise(sound: Sound): Measurement<Band[][]> {
  const passages = samplePassages(sound);
  return keptFor(sound, ['noise'], () =>
    measurement({ inputs: [sound], length: passages.length }, (n, job) => measureNoise(job, sound, passages[n])),
  );
}

/** For each passage, a row for each channel with the hiss in each band. */
function hissProfiles(sound: Sound) {
  const samples = sampledNoise(beforeRepairs(sound));
  const size = { width: bandEdges(sound).length - 1, height: sound.channels };
  return perPassage([sound, samples], size, async (passage, job) => {
    const sampled: Band[][][] = [];
    // In turn, which keeps the decoder going forwards and the memory small.
    for (let index = 0; index < samples.length; index++) sampled.push(await samples.get(job, index));
    const own = await measureNoise(job, sound, passage);
    const table = newSamples(job, size.height, size.width);
    own.forEach((bands, channel) => {
      // Silent passages have no say.
      const usual = (band: number) => median(sampled.map((each) => each[channel][band].floor).filter(Boolean));
      const floors = bands.map(({ floor }, band) => Math.min(floor, MOST_OVER_USUAL * (usual(band) ?? Infinity)));
      channelOf(table, channel).set(floors);
    });
    return table;
  });
}

/** The address of the noise in each bin of a sine window of `size`, along straight lines between the bands' middles. */
function noiseBins(job: Job, sound: Sound, floors: readonly number[], size: number): number {
  const edges = bandEdges(sound);
  const middles = floors.map((_, band) => (((edges[band] + edges[band + 1] - 1) / 2) * size) / hissSize(sound));
  const noise = newSamples(job, 1, binsOf(size));
  const bins = channelOf(noise, 0);
  for (let bin = 0, band = 0; bin < bins.length; bin++) {
    if (band < floors.length - 2 && bin > middles[band + 1]) band++;
    const share = Math.max(0, Math.min((bin - middles[band]) / (middles[band + 1] - middles[band]), 1));
    bins[bin] = ((floors[band] + share * (floors[band + 1] - floors[band]) + 1e-20) * size) / 2;
  }
  return noise.address;
}

export const dehiss = defineFilter({
  id: 'sound.Dehiss',
  title: 'Reduce hiss',
  summary: 'Measures the steady noise under the sound as it goes, and turns it down wherever nothing covers it.',
  group: 'Sound',
  params: {
    sound: sound(),
    reduction: float({
      default: 26,
      min: 0,
      max: 40,
      unit: 'dB',
      doc: 'The most that the hiss is turned down. From 10 to 15 keeps some of the air of an old recording.',
    }),
  },
  create({ sound, reduction }) {
    if (reduction === 0) return sound;
    const profiles = keptFor(sound, ['hiss'], () => hissProfiles(sound));
    // Short windows keep consonants and drums sharp, and long ones part notes from noise. Their errors partly cancel.
    const sizes = [hissSize(sound) / 2, hissSize(sound) * 2];
    const lead = sizes[1] / 2;
    return createSound(sound, [sound, profiles], async (first, job) => {
      const [shares, window] = await Promise.all([
        sharesAt(job, sound, profiles, first),
        readWindow(job, sound, first - 3 * lead, BLOCK + 6 * lead),
      ]);
      const output = newSamples(job, sound.channels, BLOCK + 2 * lead);

      function clean(channel: number): Promise<number> {
        const floorOf = (band: number) =>
          shares.reduce((sum, { table, from, to }) => sum + ((from + to) / 2) * channelOf(table, channel)[band], 0);
        const floors = Array.from({ length: profiles.width }, (_, band) => floorOf(band));
        channelOf(output, channel).fill(0);
        const calls = sizes.map((size) => {
          const frames = (2 * BLOCK) / size + 1;
          return kernels.dehiss(
            addressOf(output, channel, lead - size / 2),
            addressOf(window, channel, 3 * lead - size / 2),
            frames,
            1 / sizes.length,
            noiseBins(job, sound, floors, size),
            10 ** (-reduction / 20),
            job.address(sineWindow(size)),
            size,
            job.address(twiddles(size)),
            job.scratch((3 * frames + 24) * binsOf(size) * SAMPLE_BYTES),
          );
        });
        return job.run(calls);
      }
      await Promise.all(Array.from({ length: sound.channels }, (_, channel) => clean(channel)));
      return sliceOf(output, lead);
    });
  },
});
