// Pictures of a sound: its peaks over time, and its spectrum over time.
import { kernels as overview } from '#kernels/overview';
import { kernels } from '#kernels/sound';
import type { Job } from '../../engine/clip.ts';
import { type Measurement, measurement } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { addressOf, channelOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, blockCount, type Sound } from '../../engine/sound/sound.ts';
import { CELL, CELLS_IN_BLOCK } from './levels.ts';
import { binsOf, hannWindow, sizeFor, twiddles } from './spectra.ts';

/** Value `n` has a byte for each cell of block `n`, channel after channel: the square root of its peak, up to 255. */
export function peaksOf(sound: Sound): Measurement<Uint8Array> {
  return keptFor(sound.blocks, ['peaks'], () =>
    measurement({ inputs: [sound], length: blockCount(sound) }, async (n, job) => {
      const [block, peaks] = [await readWindow(job, sound, n * BLOCK), job.scratch(sound.channels * CELLS_IN_BLOCK)];
      const call = (channel: number) =>
        overview.peaks(peaks + channel * CELLS_IN_BLOCK, addressOf(block, channel), CELLS_IN_BLOCK, CELL);
      await job.run(Array.from({ length: sound.channels }, (_, channel) => call(channel)));
      return job.heap.bytes(peaks, sound.channels * CELLS_IN_BLOCK).slice();
    }),
  );
}

export interface SpectrogramShape {
  /** In samples. */
  readonly first: number;
  readonly count: number;
  readonly columns: number;
  /** The edges of its rows, in hertz and from the top. */
  readonly edges: readonly number[];
}

/** Long enough to tell the overtones of hum apart. */
const WINDOW_SECONDS = 0.085;

/** Row by row: the strongest tone of any channel in each cell, in dB of full scale. */
export async function spectrogramOf(job: Job, sound: Sound, shape: SpectrogramShape): Promise<Float32Array> {
  const { first, count, columns, edges } = shape;
  const size = sizeFor(WINDOW_SECONDS, sound.sampleRate);
  const window = await readWindow(job, sound, first - size / 2, count + size);
  const [spectra, work] = [newSamples(job, columns, 2 * binsOf(size)), job.scratch(4 * (2 * size + 16))];
  const [hann, turns] = [job.address(hannWindow(size)), job.address(twiddles(size))];
  const bins = edges.map((hertz) => Math.round((hertz / sound.sampleRate) * size));
  const powers = new Float32Array(columns * (edges.length - 1));
  for (let channel = 0; channel < sound.channels; channel++) {
    const calls = Array.from({ length: columns }, (_, column) => {
      const samples = addressOf(window, channel, Math.floor(((column + 0.5) * count) / columns));
      const spectrum = addressOf(spectra, column);
      return [kernels.forward(spectrum, samples, hann, size, turns, work), kernels.powersOf(spectrum, spectrum, size)];
    });
    await job.run(calls.flat());
    for (let column = 0; column < columns; column++) {
      const spectrum = channelOf(spectra, column);
      for (let row = 0, at = column; row + 1 < bins.length; row++, at += columns) {
        const end = Math.min(Math.max(bins[row], bins[row + 1] + 1), size / 2);
        for (let bin = bins[row + 1]; bin < end; bin++) powers[at] = Math.max(powers[at], spectrum[bin]);
      }
    }
  }
  // Through a Hann window, a tone at full scale comes to a quarter of the size.
  return powers.map((power) => 10 * Math.log10(power / (size / 4) ** 2));
}
