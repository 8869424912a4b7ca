// Steady faults, such as hum and hiss, are measured over passages of several seconds that overlap by half.
// So a repair follows a tape from one recording to the next, and no block waits for a pass over the whole file.
import type { Clip, Job } from '../../../engine/clip.ts';
import type { Size } from '../../../engine/format.ts';
import type { Plane } from '../../../engine/frame.ts';
import type { GraphNode } from '../../../engine/node.ts';
import { BLOCK, blockCount, perBlock, type Sound, type SoundInfo } from '../../../engine/sound/sound.ts';

const SPACING_SECONDS = 4;
const MOST_SAMPLED = 7;

/** A stretch of samples. */
export interface Passage {
  readonly first: number;
  readonly count: number;
}

/** The blocks from the middle of one passage to the middle of the next. */
const spacingOf = ({ sampleRate }: SoundInfo): number => Math.ceil((SPACING_SECONDS * sampleRate) / BLOCK);

const passageCount = (sound: SoundInfo): number => Math.max(Math.ceil(blockCount(sound) / spacingOf(sound)) - 1, 1);

/** The last one is moved back, so that it is as long as the others. */
function passageAt(sound: SoundInfo, n: number): Passage {
  const spacing = spacingOf(sound) * BLOCK;
  const count = Math.min(2 * spacing, sound.length);
  return { first: Math.min(n * spacing, sound.length - count), count };
}

/** A few passages, spread evenly. */
export function samplePassages(sound: SoundInfo): Passage[] {
  const all = passageCount(sound);
  const count = Math.min(MOST_SAMPLED, all);
  return Array.from({ length: count }, (_, index) => passageAt(sound, Math.floor(((index + 0.5) * all) / count)));
}

/** A table of floats for each passage, as frame `n` of a clip, so that the cache can let go of it. */
export function perPassage(
  inputs: readonly [Sound, ...GraphNode[]],
  size: Size,
  measure: (passage: Passage, job: Job) => Promise<Plane>,
): Clip {
  const [sound] = inputs;
  return perBlock({ ...sound, length: passageCount(sound) * BLOCK }, size, inputs, (first, job) =>
    measure(passageAt(sound, first / BLOCK), job),
  );
}

/** What a passage has measured, and its share in a block's first sample and in the one after its last. */
export interface Share {
  readonly passage: Passage;
  readonly table: Plane;
  readonly from: number;
  readonly to: number;
}

/** The one or two passages that speak for the block at `first`. Each fades out as the next fades in. */
export function sharesAt(job: Job, sound: SoundInfo, tables: Clip, first: number): Promise<Share[]> {
  const spacing = spacingOf(sound) * BLOCK;
  const later = Math.floor(first / spacing);
  const [from, to] = [first, first + BLOCK].map((at) => at / spacing - later);
  const shares =
    later === 0 || later >= tables.numFrames
      ? [{ n: Math.min(later, tables.numFrames - 1), from: 1, to: 1 }]
      : [
          { n: later - 1, from: 1 - from, to: 1 - to },
          { n: later, from, to },
        ];
  return Promise.all(
    shares.map(async ({ n, ...share }) => ({
      ...share,
      passage: passageAt(sound, n),
      table: (await job.frame(tables, n)).planes[0],
    })),
  );
}

const originals = new WeakMap<Sound, Sound>();

/** Notes that `repaired` has the same hiss as `input`. */
export function asRepairOf(input: Sound, repaired: Sound): Sound {
  originals.set(repaired, beforeRepairs(input));
  return repaired;
}

/** Samples from all over a long file cost far less when they need not be repaired first. */
export const beforeRepairs = (sound: Sound): Sound => originals.get(sound) ?? sound;
