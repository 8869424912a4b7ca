// Measures the hiss under a passage, which need have no pause in it.
import { kernels } from '#kernels/sound-repair';
import type { Job } from '../../../engine/clip.ts';
import { addressOf, channelOf, newSamples, readWindow, SAMPLE_BYTES } from '../../../engine/sound/samples.ts';
import { BLOCK, type Sound, type SoundInfo } from '../../../engine/sound/sound.ts';
import { binsOf, hannWindow, sizeFor, twiddles } from '../spectra.ts';
import type { Passage } from './passages.ts';
import { quantile } from '../../../engine/statistics.ts';

/** Each reading is the mean of this many spectra that overlap by half: about a tenth of a second. */
const POOLED = 4;
const NARROWEST_BAND = 8;
const BANDS_PER_OCTAVE = 4;
/** Noise is heard by itself if this share of the readings holds nothing else, and its bins are no more uneven than this. */
const LEAST_EXPOSED = 0.15;
const MOST_UNEVEN = 1.7;
const TREBLE_HERTZ = 2000;
/** Below this a stretch is digital silence, which says nothing of the hiss elsewhere. */
const SILENT = 1e-13;

/** The size of the transforms in which hiss is measured and removed. */
export const hissSize = ({ sampleRate }: SoundInfo): number =>
  Math.max(256, Math.min(sizeFor(0.043, sampleRate), BLOCK));

/** The bins at which the bands start, and the one at which the last ends. */
export function bandEdges(sound: SoundInfo): number[] {
  const last = hissSize(sound) / 2;
  const edges = [1];
  for (let edge = 1; edge < last; edges.push(edge)) {
    edge = Math.max(edge + NARROWEST_BAND, Math.round(edge * 2 ** (1 / BANDS_PER_OCTAVE)));
    if (edge + NARROWEST_BAND > last) edge = last;
  }
  return edges;
}

/** Powers are for each bin, on the scale of white noise: noise with a variance of 1 has 1 in every band. */
export interface Band {
  /** The noise. */
  readonly floor: number;
  /** All that the band holds, on average. */
  readonly mean: number;
  /** The noise is heard by itself at times, so it was measured and not inferred. */
  readonly exposed: boolean;
}

/** `rows` are the readings. */
function measureBand(rows: readonly Float32Array[], from: number, to: number): Band {
  const width = to - from;
  const levels = rows.map((row) => {
    let sum = 0;
    for (let bin = from; bin < to; bin++) sum += row[bin];
    return sum / width;
  });
  const mean = levels.reduce((sum, level) => sum + level, 0) / levels.length;
  const sorted = Float64Array.from(levels).sort();
  // How far readings of pure noise scatter. Neighbouring bins of a windowed spectrum are only half independent.
  const scatter = Math.sqrt(2.05 / (POOLED * (width + 1))) + 0.02;
  // Walks up from the lowest readings to the middle of those that could all be the same noise.
  let level = quantile(sorted, 0.03);
  let quiet = rows;
  for (let round = 0; round < 4; round++) {
    const limit = level * (1 + 2 * scatter);
    quiet = rows.filter((_, index) => levels[index] <= limit);
    level = sorted[quiet.length >> 1];
  }
  // Steady tones raise a few bins, and hiss all of them.
  const bins = new Float64Array(width);
  for (const row of quiet) for (let bin = 0; bin < width; bin++) bins[bin] += row[from + bin] / quiet.length;
  const floor = Math.min(level, quantile(bins.sort(), 0.5) * 1.1);
  const crowd = (low: number, high: number) =>
    levels.filter((each) => each > low * level && each <= high * level).length;
  const isPile =
    crowd(1 - 2 * scatter, 1 + scatter) >= LEAST_EXPOSED * rows.length &&
    quantile(sorted, 0.01) > level * (1 - 3.5 * scatter);
  return { floor, mean, exposed: isPile && quantile(bins, 0.8) < MOST_UNEVEN * quantile(bins, 0.2) };
}

/**
 * Where the programme never stops, the hiss is taken to go on almost level from the bands above. Below the treble it
 * rises no faster than pink noise in any case: what does is a drone or a rumble.
 */
function inferHidden(bands: readonly Band[], edges: readonly number[], treble: number): Band[] {
  const result = [...bands];
  for (let index = bands.length - 2; index >= 0; index--) {
    const band = bands[index];
    const octaves = Math.log2((edges[index + 1] + edges[index + 2]) / (edges[index] + edges[index + 1]));
    const most = result[index + 1].floor * 2 ** (octaves * (band.exposed ? 1 : 0.1));
    if (!band.exposed || edges[index] < treble) result[index] = { ...band, floor: Math.min(band.floor, most) };
  }
  return result;
}

/** Each channel's bands. A passage that is silent, or too short to tell, has no noise. */
export async function measureNoise(job: Job, sound: Sound, { first, count }: Passage): Promise<Band[][]> {
  const size = hissSize(sound);
  const edges = bandEdges(sound);
  const frames = Math.floor((2 * count) / size) - 1;
  const none = edges.slice(1).map(() => ({ floor: 0, mean: 0, exposed: false }));
  if (frames < 8 * POOLED) return Array.from({ length: sound.channels }, () => none);
  const window = await readWindow(job, sound, first, count);
  const bins = binsOf(size);

  async function measureChannel(channel: number): Promise<Band[]> {
    const powers = newSamples(job, 1, frames * bins);
    const fft = [job.address(hannWindow(size)), size, job.address(twiddles(size)), job.scratch(16 * size)] as const;
    await job.run([
      kernels.powerSpectra(powers.address, addressOf(window, channel), frames, size / 2, ...fft),
      kernels.sumRows(powers.address, powers.address, frames - POOLED + 1, POOLED, bins * SAMPLE_BYTES),
    ]);
    const all = channelOf(powers, 0);
    const scale = 1 / (POOLED * 0.375 * size);
    const isHeard = (row: Float32Array) => row.subarray(1, 33).some((power) => power * scale > SILENT);
    const readings = Array.from({ length: (frames - POOLED) >> 1 }, (_, n) =>
      all.subarray(2 * n * bins, (2 * n + 1) * bins),
    );
    // Readings next to silence are partly silent.
    const heard = readings.map(isHeard);
    const rows = readings.filter((_, n) => !heard.slice(Math.max(n - 3, 0), n + 4).includes(false));
    if (rows.length < 12) return none;
    const bands = edges.slice(1).map((to, index) => measureBand(rows, edges[index], to));
    return inferHidden(bands, edges, (TREBLE_HERTZ * size) / sound.sampleRate).map((band) => ({
      ...band,
      floor: band.floor * scale,
      mean: band.mean * scale,
    }));
  }
  return Promise.all(Array.from({ length: sound.channels }, (_, channel) => measureChannel(channel)));
}
