// A sound's loudness (ITU-R BS.1770) and true peak, kept in short cells so that any part can be judged with no further pass.
import { kernels } from '#kernels/sound';
import { table } from '../../engine/kernel.ts';
import { type AnalysisContext, type Measurement, measurement, type ValueReader } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { addressOf, channelOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, blockCount, keptOf, type Sound } from '../../engine/sound/sound.ts';
import { type Biquad, throughBiquads } from './biquads.ts';
import { sincRow } from './sinc.ts';
import { isBass, isSurround, speakersOf } from './speakers.ts';

/** In samples: about 5 ms. */
export const CELL = 256;
export const CELLS_IN_BLOCK = BLOCK / CELL;

/** For each of a run of cells: the weighted mean square of all channels, and the highest true peak. */
export interface Levels {
  readonly energies: Float32Array;
  readonly peaks: Float32Array;
}

/** The standard's two sections, which it gives for 48 kHz, at any rate. */
function kWeighting(sampleRate: number): Biquad[] {
  function poles(hertz: number, q: number) {
    const k = Math.tan(Math.PI * Math.min(hertz / sampleRate, 0.49));
    const a0 = 1 + k / q + k * k;
    return { k, q, a0, feedback: [(2 * (k * k - 1)) / a0, (1 - k / q + k * k) / a0] as const };
  }
  const { k, q, a0, feedback } = poles(1681.974450955533, 0.7071752369554196);
  const high = 10 ** (3.999843853973347 / 20);
  const band = (high ** 0.4996667741545416 * k) / q;
  return [
    [(high + band + k * k) / a0, (2 * (k * k - high)) / a0, (high - band + k * k) / a0, ...feedback],
    [1, -2, 1, ...poles(38.13547087602444, 0.5003270373238773).feedback],
  ];
}

const TAPS = 32;
const quarters = table(() => new Float32Array([0.25, 0.5, 0.75].flatMap((at) => sincRow(TAPS, at, 1, 6))));

/** Value `n` has the energies of block `n`, and then its peaks. */
export function levelsOf(sound: Sound): Measurement<Float32Array> {
  return keptFor(sound.blocks, ['levels'], () => {
    const weighted = throughBiquads(sound, kWeighting(sound.sampleRate));
    const weights = speakersOf(sound).map((speaker) => (isBass(speaker) ? 0 : isSurround(speaker) ? 1.41 : 1));
    return measurement({ inputs: [sound, weighted], length: blockCount(sound) }, async (n, job) => {
      const [plain, heard] = await Promise.all([
        readWindow(job, sound, n * BLOCK - TAPS, BLOCK + 2 * TAPS),
        readWindow(job, weighted, n * BLOCK),
      ]);
      const cells = newSamples(job, 1, 2 * CELLS_IN_BLOCK);
      channelOf(cells, 0).fill(0);
      const [energies, peaks] = [cells.address, addressOf(cells, 0, CELLS_IN_BLOCK)];
      await job.run(
        weights.flatMap((weight, channel) => [
          kernels.addEnergies(energies, addressOf(heard, channel), CELLS_IN_BLOCK, CELL, weight),
          kernels.raisePeaks(peaks, addressOf(plain, channel, TAPS), CELLS_IN_BLOCK, CELL, job.address(quarters), TAPS),
        ]),
      );
      return channelOf(cells, 0).slice();
    });
  });
}

type CellRange = readonly [first: number, end: number];

/** The cells of the ranges, one after another. Beyond the sound's ends they are silent. */
export async function readLevels(job: ValueReader, sound: Sound, ranges: readonly CellRange[]): Promise<Levels> {
  const count = ranges.reduce((sum, [first, end]) => sum + end - first, 0);
  const [energies, peaks, levels] = [new Float32Array(count), new Float32Array(count), levelsOf(sound)];
  let at = 0;
  for (const [first, end] of ranges) {
    for (let cell = first; cell < end;) {
      const n = Math.floor(cell / CELLS_IN_BLOCK);
      const from = cell - n * CELLS_IN_BLOCK;
      const to = Math.min(from + end - cell, CELLS_IN_BLOCK);
      const block = n >= 0 && n < levels.length ? await levels.get(job, n) : new Float32Array();
      energies.set(block.subarray(from, to), at);
      peaks.set(block.subarray(CELLS_IN_BLOCK + from, CELLS_IN_BLOCK + to), at);
      at += to - from;
      cell += to - from;
    }
  }
  return { energies, peaks };
}

/** The cells that lie wholly in what the output keeps. */
export const keptCells = (sound: Sound): CellRange[] =>
  keptOf(sound)
    .map(([first, end]): CellRange => [Math.ceil(first / CELL), Math.floor(Math.min(end, sound.length) / CELL)])
    .filter(([first, end]) => first < end);

/** Measures what the output keeps, with progress and several blocks at once, so that `readLevels` need not wait. */
export async function measureKept(sound: Sound, context: AnalysisContext): Promise<void> {
  const runs = keptCells(sound).map(([first, end]) => {
    const start = Math.floor(first / CELLS_IN_BLOCK);
    return [start, Math.ceil(end / CELLS_IN_BLOCK) - start];
  });
  const total = runs.reduce((sum, [, count]) => sum + count, 0);
  let done = 0;
  for (const [first, count] of runs) {
    const onProgress = (fraction: number) => context.onProgress?.((done + fraction * count) / total);
    await levelsOf(sound).read({ ...context, onProgress }, first, count);
    done += count;
  }
}

export const toLufs = (energy: number): number => -0.691 + 10 * Math.log10(energy);

const SILENT_LUFS = -70;

/** The gated loudness of EBU R 128, in LUFS. It is -Infinity for silence. */
export function integratedLoudness(energies: Float32Array, sampleRate: number): number {
  const hop = sampleRate / 10 / CELL;
  const windows: number[] = [];
  // A sound shorter than one window is judged as a whole.
  for (let n = 0; n === 0 || (n + 4) * hop <= energies.length; n++) {
    const [first, end] = [Math.round(n * hop), Math.min(Math.round((n + 4) * hop), energies.length)];
    let sum = 0;
    for (let cell = first; cell < end; cell++) sum += energies[cell];
    windows.push(sum / Math.max(end - first, 1));
  }
  const meanOf = (some: number[]) => some.reduce((sum, each) => sum + each, 0) / Math.max(some.length, 1);
  const audible = windows.filter((energy) => toLufs(energy) > SILENT_LUFS);
  const gate = meanOf(audible) / 10;
  return toLufs(meanOf(audible.filter((energy) => energy > gate)));
}

/** The loudness in LUFS and the true peak in dB, of `sound.kept` or else of all of it. */
export async function measureLoudness(
  sound: Sound,
  context: AnalysisContext,
): Promise<{ loudness: number; peak: number }> {
  await measureKept(sound, context);
  const kept = measurement({ inputs: [levelsOf(sound)], length: 1 }, (_, job) =>
    readLevels(job, sound, keptCells(sound)),
  );
  const [{ energies, peaks }] = await kept.read({ ...context, onProgress: undefined });
  const peak = peaks.reduce((most, each) => Math.max(most, each), 0);
  return { loudness: integratedLoudness(energies, sound.sampleRate), peak: 20 * Math.log10(peak) };
}
