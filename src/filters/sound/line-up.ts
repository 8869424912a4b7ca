// Finds how one recording lies against another that has the same music and effects, whatever language they speak.
import { kernels } from '#kernels/sound';
import type { Job } from '../../engine/clip.ts';
import { table } from '../../engine/kernel.ts';
import { type AnalysisContext, measurement } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { addressOf, channelOf, newSamples, readWindow } from '../../engine/sound/samples.ts';
import { BLOCK, blockCount, type Sound } from '../../engine/sound/sound.ts';
import { binsOf, hannWindow, sizeFor, twiddles } from './spectra.ts';

/** A time in the dub, multiplied by `stretch`, is `delay` milliseconds before its moment in the original. */
export interface Alignment {
  readonly delay: number;
  readonly stretch: number;
  /** Whether it holds all the way through. If not, the two may be cut differently. */
  readonly sure: boolean;
  /** How many passages were compared, and how many of them agree with it. */
  readonly compared: number;
  readonly agreeing: number;
}

/** Onsets are compared this many times a second. */
const RATE = 100;
const BAND_EDGES = Array.from({ length: 15 }, (_, band) => 60 * 2 ** (band / 2));

/** How sharply the sound swells, in all its bands together, at every `hop` samples of each block. */
function swellsOf(sound: Sound, hop: number) {
  const [size, count] = [4 * hop, BLOCK / hop];
  const edges = [
    ...new Set(BAND_EDGES.map((hertz) => Math.min(Math.ceil((hertz / sound.sampleRate) * size), size / 2))),
  ];
  // About 90 dB down, so that silence has no swells.
  const floor = 1e-9 * size * size;
  return measurement({ inputs: [sound], length: blockCount(sound) }, async (n, job) => {
    const window = await readWindow(job, sound, n * BLOCK - size / 2 - hop, BLOCK + size + hop);
    const [mono, spectra] = [newSamples(job, 1, window.width), newSamples(job, count + 1, 2 * binsOf(size))];
    const [hann, turns, work] = [
      job.address(hannWindow(size)),
      job.address(twiddles(size)),
      job.scratch(8 * size + 64),
    ];
    const mix = (_: unknown, channel: number) =>
      (channel === 0 ? kernels.scale : kernels.addScaled)(mono.address, addressOf(window, channel), window.width, 1);
    const transform = (_: unknown, frame: number) => [
      kernels.forward(addressOf(spectra, frame), addressOf(mono, 0, frame * hop), hann, size, turns, work),
      kernels.powersOf(addressOf(spectra, frame), addressOf(spectra, frame), size),
    ];
    await job.run([
      ...Array.from({ length: sound.channels }, mix),
      ...Array.from({ length: count + 1 }, transform).flat(),
    ]);
    const [swells, before] = [new Float32Array(count + 1), new Float32Array(edges.length)];
    for (let frame = 0; frame <= count; frame++) {
      const powers = channelOf(spectra, frame);
      for (let band = 1; band < edges.length; band++) {
        let power = floor;
        for (let bin = edges[band - 1]; bin < edges[band]; bin++) power += powers[bin];
        swells[frame] += Math.max(Math.log(power) - before[band], 0);
        before[band] = Math.log(power);
      }
    }
    return swells.slice(1);
  });
}

const valueAt = (values: Float32Array, place: number): number => {
  const whole = Math.floor(place);
  return (values[whole] ?? 0) * (whole + 1 - place) + (values[whole + 1] ?? 0) * (place - whole);
};

/** The swells at `RATE`, less their mean over the tenth of a second around, and with the largest tamed. */
async function onsetsOf(sound: Sound, context: AnalysisContext): Promise<Float32Array> {
  const hop = sizeFor(1 / RATE, sound.sampleRate);
  const blocks = await keptFor(sound.blocks, ['swells'], () => swellsOf(sound, hop)).read(context);
  const swells = new Float32Array((blocks.length * BLOCK) / hop);
  blocks.forEach((block, n) => swells.set(block, n * block.length));
  const length = Math.floor((sound.length / sound.sampleRate) * RATE);
  const even = new Float32Array(length).map((_, n) => Math.sqrt(valueAt(swells, (n * sound.sampleRate) / RATE / hop)));
  return even.map((value, n) => {
    const near = even.subarray(Math.max(n - 5, 0), n + 6);
    return value - near.reduce((sum, each) => sum + each) / near.length;
  });
}

/** A passage is looked for in this many onsets of the original: some five minutes to each side. */
const SEARCHED = 2 ** 16;
const MOST_PASSAGES = 24;
const PASSAGE_SECONDS = { least: 2, most: 20 };
/** In seconds: a passage that is this near to the line agrees with it. */
const TOLERANCE = 0.025;
/** A passage is still found when its speed is out by this share. */
const SPEED_TOLERANCE = 0.0015;

const [PAL, NTSC] = [25 / 24, 1001 / 1000];
/** Between 23.976, 24 and 25 frames a second. */
const USUAL_STRETCHES = [1, NTSC, 1 / NTSC, PAL, 1 / PAL, PAL * NTSC, 1 / (PAL * NTSC)];
const ODD_STRETCHES = Array.from({ length: 51 }, (_, n) => 0.95 + 0.002 * n);

const flat = table(() => new Float32Array(SEARCHED).fill(1));

/** The time of the original at which the dub's passage around `middle` fits best. Times are counted in onsets. */
async function findPassage(
  job: Job,
  original: Float32Array,
  dub: Float32Array,
  middle: number,
  length: number,
  stretch: number,
) {
  const start = Math.max(Math.min(Math.round(middle * stretch - SEARCHED / 2), original.length - SEARCHED), 0);
  const [waves, spectra] = [newSamples(job, 3, SEARCHED), newSamples(job, 2, 2 * binsOf(SEARCHED))];
  const [around, passage, fits] = [0, 1, 2].map((row) => channelOf(waves, row).fill(0));
  around.set(original.subarray(start, start + SEARCHED));
  for (let n = 0; n < length; n++) passage[n] = valueAt(dub, middle + (n - length / 2) / stretch);
  const [ones, turns, work] = [job.address(flat), job.address(twiddles(SEARCHED)), job.scratch(8 * SEARCHED + 64)];
  await job.run([
    ...[0, 1].map((row) =>
      kernels.forward(addressOf(spectra, row), addressOf(waves, row), ones, SEARCHED, turns, work),
    ),
    kernels.correlate(spectra.address, addressOf(spectra, 1), SEARCHED),
    kernels.addInverse(addressOf(waves, 2), spectra.address, ones, 1, SEARCHED, turns, work),
  ]);
  let best = 0;
  for (let lag = 1; lag < SEARCHED - length; lag++) if (fits[lag] > fits[best]) best = lag;
  const [before, peak, after] = [fits[best - 1] ?? fits[best + 1], fits[best], fits[best + 1]];
  return peak > 0 ? start + best + length / 2 + (after - before) / (2 * (2 * peak - before - after)) : NaN;
}

/** A moment's times in the two recordings, in seconds. */
interface Match {
  readonly dub: number;
  readonly original: number;
}

const meanOf = (values: readonly number[]) => values.reduce((sum, each) => sum + each, 0) / values.length;

/** The most matches that lie on one line of about this slope. */
function inLine(matches: readonly Match[], stretch: number): Match[] {
  let most: Match[] = [];
  for (const [index, a] of matches.entries()) {
    for (const b of matches.slice(index + 1)) {
      const slope = (b.original - a.original) / (b.dub - a.dub);
      if (!(Math.abs(slope - stretch) <= SPEED_TOLERANCE + TOLERANCE / (b.dub - a.dub))) continue;
      const near = matches.filter(
        ({ dub, original }) => Math.abs(a.original + (dub - a.dub) * slope - original) < TOLERANCE,
      );
      if (near.length > most.length) most = near;
    }
  }
  return most;
}

/** The line of least squares, at a usual speed if that fits about as well. */
function lineThrough(matches: readonly Match[]): Pick<Alignment, 'delay' | 'stretch'> {
  const [x, y] = [meanOf(matches.map(({ dub }) => dub)), meanOf(matches.map(({ original }) => original))];
  const variance = meanOf(matches.map(({ dub }) => (dub - x) ** 2));
  const slope = meanOf(matches.map(({ dub, original }) => (dub - x) * (original - y))) / variance;
  const isAsGood = (usual: number) => Math.abs(usual - slope) * Math.sqrt(variance) < TOLERANCE / 10;
  const [nearest] = USUAL_STRETCHES.toSorted((a, b) => Math.abs(a - slope) - Math.abs(b - slope));
  const stretch = [1, nearest].find(isAsGood) ?? Number(slope.toFixed(7));
  return { stretch, delay: Math.round(1000 * (y - stretch * x)) + 0 };
}

/** Fewer passages than this can agree by chance. */
const FEWEST = 4;
const SURE_SHARE = 2 / 3;

/** Undefined if the two have too little in common. It reads both from end to end. */
export async function lineUp(original: Sound, dub: Sound, context: AnalysisContext): Promise<Alignment | undefined> {
  const { engine, signal, onProgress } = context;
  const half = (done: number) => ({ ...context, onProgress: (share: number) => onProgress?.((done + share) / 2) });
  const [own, other] = [await onsetsOf(original, half(0)), await onsetsOf(dub, half(1))];
  const span = Math.min(own.length, other.length);
  const length = Math.round(Math.max(Math.min(span / 10, PASSAGE_SECONDS.most * RATE), PASSAGE_SECONDS.least * RATE));
  const count = Math.min(Math.floor(span / length), MOST_PASSAGES);
  const middles = Array.from({ length: count }, (_, n) => ((n + 0.5) * span) / count);

  let best = { agreeing: [] as Match[], compared: 0 };
  const isSure = () => best.agreeing.length >= Math.max(FEWEST, SURE_SHARE * best.compared);
  for (const stretch of [...USUAL_STRETCHES, ...ODD_STRETCHES]) {
    const matches: Match[] = [];
    for (const middle of middles) {
      const found = await engine.withJob({ signal }, (job) => findPassage(job, own, other, middle, length, stretch));
      if (Number.isFinite(found)) matches.push({ dub: middle / RATE, original: found / RATE });
    }
    const agreeing = inLine(matches, stretch);
    if (agreeing.length > best.agreeing.length) best = { agreeing, compared: matches.length };
    if (stretch === USUAL_STRETCHES.at(-1) && isSure()) break;
  }
  const { agreeing, compared } = best;
  return agreeing.length < FEWEST
    ? undefined
    : { ...lineThrough(agreeing), sure: isSure(), compared, agreeing: agreeing.length };
}
