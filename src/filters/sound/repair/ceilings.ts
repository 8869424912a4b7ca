// Finds the levels at which a sound was clipped. They need not be full scale, the same on both sides, or constant.
import { kernels } from '#kernels/sound-repair';
import type { Clip, Job } from '../../../engine/clip.ts';
import { addressOf, channelOf, newSamples, readWindow } from '../../../engine/sound/samples.ts';
import { BLOCK, perBlock, type Sound } from '../../../engine/sound/sound.ts';

/** As in wasm/sound/clipping.ts. */
const LEVELS = 1792;
const LEVELS_PER_OCTAVE = 128;
const LOWEST_OCTAVE = -12;
/** Samples this near a flat top are on it. */
const FLAT = 0.9998;

/** Ceilings are found over this many blocks on each side. */
const NEARBY_BLOCKS = 4;
const FEWEST_FLAT = 6;
/** A lossy codec or a resampler ripples a flat top over several levels. These are the widths that are tried. */
const PILE_WIDTHS = [2, 4, 8, 14];
/** How many levels below a pile show what would be normal there. */
const BELOW = 16;
/** Clicks can stand far above a ceiling. The counts go one octave further down than this. */
const SEARCHED_OCTAVES = 4;
const FEWEST_PILED = 60;
/** A pile must be this many times as steep as the crest of a steady tone. */
const LEAST_EXCESS = 1.05;

export interface Ceiling {
  /** Samples of this size or more were clipped. */
  readonly level: number;
  /** How many of them there are. */
  readonly count: number;
  /** The tops are exactly flat, as nothing has touched them since. */
  readonly flat: boolean;
  /** How many times as steeply they pile up as the crest of a steady tone does. */
  readonly excess: number;
}

/** For each block, two rows for each channel, above zero and below: the counts by level, the peak, the samples on it. */
export function levelCounts(sound: Sound): Clip {
  const size = { width: LEVELS + 2, height: 2 * sound.channels };
  return perBlock(sound, size, [sound], async (first, job) => {
    const block = await readWindow(job, sound, first);
    const counts = newSamples(job, size.height, size.width);
    const count = (row: number) =>
      kernels.countLevels(addressOf(counts, row), addressOf(block, row >> 1), BLOCK, row % 2 ? -1 : 1);
    await job.run(Array.from({ length: size.height }, (_, row) => count(row)));
    return counts;
  });
}

/** Where each level starts. They are the floats whose last 16 bits are zero. */
const STARTS = new Float32Array(
  Uint32Array.from({ length: LEVELS + 1 }, (_, index) => ((127 + LOWEST_OCTAVE) * LEVELS_PER_OCTAVE + index) << 16)
    .buffer,
);

/** Many samples at nearly one level, with next to none above. */
function findPile(atOrAbove: Float64Array, top: number): Ceiling | undefined {
  const density = (from: number, to: number) => (atOrAbove[from] - atOrAbove[to]) / (STARTS[to] - STARTS[from]);
  let best: Ceiling | undefined;
  for (const width of PILE_WIDTHS) {
    const ofTone = Math.sqrt(width) / width / ((Math.sqrt(width + BELOW) - Math.sqrt(width)) / BELOW);
    for (let from = top; from >= Math.max(BELOW, top - SEARCHED_OCTAVES * LEVELS_PER_OCTAVE); from--) {
      const to = Math.min(from + width, LEVELS);
      const count = atOrAbove[from];
      if (count < FEWEST_PILED || atOrAbove[to] > 0.3 * count) continue;
      const excess = density(from, to) / (density(from - BELOW, from) + 1e-9) / ofTone;
      if (excess > (best?.excess ?? LEAST_EXCESS))
        best = { level: STARTS[from - Math.floor(width * 0.75)], count, flat: false, excess };
    }
  }
  return best;
}

function findCeiling(blocks: readonly Float32Array[]): Ceiling | undefined {
  const atOrAbove = new Float64Array(LEVELS + 1);
  for (const counts of blocks) for (let index = 0; index < LEVELS; index++) atOrAbove[index] += counts[index];
  for (let index = LEVELS - 1; index >= 0; index--) atOrAbove[index] += atOrAbove[index + 1];
  const top = atOrAbove.findLastIndex((count) => count > 0);
  if (top < 1) return undefined;
  const level = FLAT * Math.max(...blocks.map((counts) => counts[LEVELS]));
  const count = blocks.reduce((sum, counts) => sum + (counts[LEVELS] >= level ? counts[LEVELS + 1] : 0), 0);
  if (count >= FEWEST_FLAT && count > 0.5 * atOrAbove[Math.max(top - 2, 0)])
    return { level, count, flat: true, excess: Infinity };
  return findPile(atOrAbove, top);
}

/** The ceilings around block `n`, in the order of the rows of `counts`. */
export async function ceilingsAt(job: Job, counts: Clip, n: number): Promise<(Ceiling | undefined)[]> {
  const [from, end] = [Math.max(n - NEARBY_BLOCKS, 0), Math.min(n + NEARBY_BLOCKS + 1, counts.numFrames)];
  const blocks = await Promise.all(Array.from({ length: end - from }, (_, index) => job.frame(counts, from + index)));
  return Array.from({ length: counts.height }, (_, row) =>
    findCeiling(blocks.map(({ planes }) => channelOf(planes[0], row))),
  );
}
