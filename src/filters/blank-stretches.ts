// Where nothing was recorded: a recorder's blue screen, black, or snow.
import type { Clip, Job } from '../engine/clip.ts';
import { packPlanes, windowOf } from '../engine/frame.ts';
import { type Measurement, measurement, wholeMeasurement, type WholeMeasurement } from '../engine/measurement.ts';
import { keptFor } from '../engine/node.ts';
import { toNumber } from '../engine/rational.ts';
import { point } from './resize/index.ts';
import { changesOf, miniaturesOf } from './scene-changes.ts';

export type Screen = 'blue' | 'black' | 'snow';

export interface BlankStretch {
  readonly first: number;
  readonly last: number;
  /** What most of it shows. */
  readonly screen: Screen;
}

interface Blankness {
  readonly screen?: Screen;
  /** The median luma, and the mean distance from it. Like all levels here, they are on the 8-bit scale. */
  readonly level: number;
  readonly contrast: number;
}

/** Single pixels, which keep the snow and the strokes of letters that a miniature averages away. */
const SPECKS = { width: 128, height: 72 };
/** Cells of a miniature that are left out all round, for black sides and torn rows. */
const MARGIN = 2;
/** A plain screen is this even, which no wall at night and no sky is. */
const EVEN = 2;
const BLACK_LEVEL = 36;
const BLUE = { brightest: 120, leastU: 165, mostV: 136 };
/** How far from grey the mean colour of black or snow may be. */
const TINT = 12;
/** The shares of a plain screen that text may cover, that bars at its sides may, and that a counter may change. */
const MOST = { text: 0.2, bars: 0.35, changing: 0.01 };
/** Letters are at least this much brighter than the screen. A lamp at night has more glow than core. */
const LETTER = 48;
const GLOW = 16;
/** The least and the most median distance from the median: the first among specks, the second in a miniature. */
const SNOW = { grain: 7, patches: 16 };

/** Counts of the 256 levels. */
function histogramOf(length: number, levelAt: (index: number) => number): Uint16Array {
  const counts = new Uint16Array(256);
  for (let index = 0; index < length; index++) counts[levelAt(index)]++;
  return counts;
}

function middleOf(length: number, levelAt: (index: number) => number): number {
  let left = length / 2;
  return histogramOf(length, levelAt).findIndex((count) => (left -= count) <= 0);
}

const medianOf = (levels: Uint8Array) => middleOf(levels.length, (index) => levels[index]);
const spreadOf = (levels: Uint8Array, level: number) => middleOf(levels.length, (at) => Math.abs(levels[at] - level));
const gapOf = (a: Uint8Array, b: Uint8Array) => middleOf(a.length, (index) => Math.abs(a[index] - b[index]));

function shareOf(levels: Uint8Array, passes: (level: number, index: number) => boolean): number {
  let count = 0;
  for (let index = 0; index < levels.length; index++) count += Number(passes(levels[index], index));
  return count / levels.length;
}

/** The planes of a small 8-bit frame without its margin. */
async function innerPlanes(job: Job, clip: Clip, n: number, margin: number): Promise<Uint8Array[]> {
  return (await job.frame(clip, n)).planes.map((plane) => {
    const [width, height] = [plane.width - 2 * margin, plane.height - 2 * margin];
    return packPlanes([windowOf(plane, margin, margin, { width, height })]);
  });
}

interface Views {
  /** The miniature, its width, and those of the frames beside it. */
  readonly cells: Uint8Array;
  readonly width: number;
  readonly beside: readonly Uint8Array[];
  readonly level: number;
  readonly specks: Uint8Array;
}

/** Whether all that stands out from a plain screen could be a recorder's text. */
function isPlain({ cells, beside, level, specks }: Views): boolean {
  const changing = beside.map((other) => shareOf(cells, (cell, index) => Math.abs(cell - other[index]) > 3 * EVEN));
  const letters = shareOf(specks, (speck) => speck > level + LETTER);
  const marked = shareOf(cells, (cell) => cell > level + EVEN);
  const glow = shareOf(cells, (cell) => cell > level + EVEN && cell <= level + GLOW);
  return (
    marked <= MOST.text &&
    shareOf(cells, (cell) => cell < level - EVEN) <= (level > 16 + GLOW ? MOST.bars : MOST.text) &&
    Math.min(...changing) <= MOST.changing &&
    glow <= MOST.changing + 2 * letters
  );
}

/** Recorders write near the edges. Words in the middle of black are a title. */
function hasTitle({ cells, width, level }: Views): boolean {
  const isCentral = (place: number) => Math.abs(place - 1 / 2) < 1 / 6;
  const lit = (cell: number, index: number) =>
    cell > level + GLOW && isCentral((index % width) / width) && isCentral(index / cells.length);
  return shareOf(cells, lit) > 0;
}

/** Snow is all grain, and new in every frame. Gravel or water has patches too, and they last. */
function isSnow({ cells, beside, level, specks }: Views, specksBeside: readonly Uint8Array[]): boolean {
  const [grain, patches] = [spreadOf(specks, level), spreadOf(cells, level)];
  const renewed = (own: Uint8Array, others: readonly Uint8Array[], spread: number) =>
    others.some((other) => gapOf(own, other) >= 0.8 * spread);
  return (
    renewed(specks, specksBeside, grain) &&
    (patches <= grain / 5 || (patches <= grain / 1.5 && renewed(cells, beside, patches)))
  );
}

function measureBlankness(clip: Clip): Measurement<Blankness> {
  const [small, changes] = [miniaturesOf(clip), changesOf(clip)];
  const sparse = point({
    clip,
    ...SPECKS,
    format: 'YUV444P8',
    ...(clip.format.family === 'rgb' && { matrix_s: '709' }),
  });

  async function screenOf(job: Job, n: number, cells: Uint8Array, level: number): Promise<Screen | undefined> {
    const patches = spreadOf(cells, level);
    if (patches > SNOW.patches) return undefined;
    const [specks, ...colours] = await innerPlanes(job, sparse, n, 2 * MARGIN);
    const [u, v] = colours.map(medianOf);
    const isGrey = Math.hypot(u - 128, v - 128) <= TINT;
    const others = clip.numFrames > 1 ? [n - 1, n + 1].filter((other) => other >= 0 && other < clip.numFrames) : [n];
    const lumaBeside = (from: Clip, margin: number) =>
      Promise.all(others.map(async (other) => (await innerPlanes(job, from, other, margin))[0]));
    const views = { cells, level, specks, width: small.width - 2 * MARGIN, beside: await lumaBeside(small, MARGIN) };
    if (patches < EVEN && isPlain(views)) {
      if (level <= BLUE.brightest && u >= BLUE.leastU && v <= BLUE.mostV) return 'blue';
      if (level <= BLACK_LEVEL && isGrey && !hasTitle(views)) return 'black';
    }
    const grain = spreadOf(specks, level);
    if (!isGrey || grain < Math.max(SNOW.grain, 1.5 * patches)) return undefined;
    return isSnow(views, await lumaBeside(sparse, 2 * MARGIN)) ? 'snow' : undefined;
  }

  return measurement({ inputs: [small, sparse, changes], length: clip.numFrames }, async (n, job) => {
    // The scene changes take the same miniatures, so this pass spares them one of their own.
    const [[cells]] = await Promise.all([innerPlanes(job, small, n, MARGIN), changes.get(job, n)]);
    const level = medianOf(cells);
    const contrast = cells.reduce((sum, cell) => sum + Math.abs(cell - level), 0) / cells.length;
    return { screen: await screenOf(job, n, cells, level), level, contrast };
  });
}

/** In seconds. A recorder takes a moment to change screens, and its text blinks. */
const LONGEST_GLITCH = 0.25;
/** In seconds. Editors leave a little black between scenes, and more after a fade. */
const SHORTEST = { other: 0.3, black: 0.75, faded: 5 };
/** Frames in which a fade shows itself. */
const FADE = 8;

/** Whether the picture grows out of the black of frame `edge`, going by `step`. */
function fadesFrom(frames: readonly Blankness[], edge: number, step: number): boolean {
  const light = (offset: number) => {
    const { level, contrast } = frames[Math.max(0, Math.min(edge + step * offset, frames.length - 1))];
    return Math.abs(level - frames[edge].level) + contrast;
  };
  return edge + step in frames && light(1) < Math.max(EVEN, 0.6 * light(FADE));
}

function stretchesAmong(frames: readonly Blankness[], { timeline }: Clip): BlankStretch[] {
  const seconds = (from: number, to: number) => toNumber(timeline.time(to)) - toNumber(timeline.time(from));
  const runs: { first: number; last: number; counts: Record<Screen, number> }[] = [];
  frames.forEach(({ screen }, n) => {
    if (!screen) return;
    const before = runs.at(-1);
    if (!before || (before.last + 1 < n && seconds(before.last + 1, n) > LONGEST_GLITCH)) {
      runs.push({ first: n, last: n, counts: { blue: 0, black: 0, snow: 0 } });
    }
    const run = runs[runs.length - 1];
    run.last = n;
    run.counts[screen]++;
  });
  return runs.flatMap(({ first, last, counts }) => {
    const [screen] = (['blue', 'snow', 'black'] as const).toSorted((a, b) => counts[b] - counts[a]);
    const isMostlyBlank = counts.blue + counts.black + counts.snow > 0.7 * (last - first + 1);
    const onlyBlack = counts.blue + counts.snow === 0;
    const faded = onlyBlack && (fadesFrom(frames, first, -1) || fadesFrom(frames, last, 1));
    const shortest = SHORTEST[faded ? 'faded' : onlyBlack ? 'black' : 'other'];
    return isMostlyBlank && seconds(first, last + 1) >= shortest ? [{ first, last, screen }] : [];
  });
}

/** A clip's blank stretches, in order. It takes a pass over every frame, which all who ask share. */
export const blankStretchesOf = (clip: Clip): WholeMeasurement<readonly BlankStretch[]> =>
  keptFor(clip, ['blank stretches'], () => {
    const frames = measureBlankness(clip);
    return wholeMeasurement([frames], async (context) => stretchesAmong(await frames.read(context), clip));
  });
