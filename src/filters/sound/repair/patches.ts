import type { Job } from '../../../engine/clip.ts';
import type { Plane } from '../../../engine/frame.ts';
import type { GraphNode } from '../../../engine/node.ts';
import { channelsOf, newSamples, sliceOf } from '../../../engine/sound/samples.ts';
import { BLOCK, createSound, type Sound } from '../../../engine/sound/sound.ts';
import { sizeFor } from '../spectra.ts';
import { asRepairOf } from './passages.ts';

/** How far each patched block reaches into the next. */
export const SEAM = 96;

/** How many samples a predictor is fitted to, for it to know the notes around a gap. */
export const fillingSize = ({ sampleRate }: Sound): number =>
  Math.max(2048, Math.min(sizeFor(0.085, sampleRate), 8192));

/**
 * For repairs that guess at runs of samples. Two blocks guess a run that they share a little differently, so `patch`
 * gives `BLOCK + SEAM` samples, and one block fades into the next. Samples on which both agree stay exact.
 */
export function patched(
  input: Sound,
  reads: readonly GraphNode[],
  patch: (first: number, job: Job) => Promise<Plane>,
): Sound {
  // Each block is a window on its patch, so the seam stays in memory beside it.
  const { blocks: patches } = createSound(input, [input, ...reads], async (first, job) =>
    sliceOf(await patch(first, job), 0),
  );
  const repaired = createSound(input, [input, patches], async (first, job) => {
    const n = first / BLOCK;
    const [before, own] = (await Promise.all([n - 1, n].map((each) => job.frame(patches, each)))).map(
      ({ planes }) => planes[0],
    );
    if (n === 0) return sliceOf(own, 0);
    const output = newSamples(job, input.channels);
    const [tails, heads] = [channelsOf(sliceOf(before, BLOCK, SEAM)), channelsOf(sliceOf(own, 0))];
    channelsOf(output).forEach((samples, channel) => {
      samples.set(heads[channel]);
      tails[channel].forEach((tail, at) => (samples[at] = tail + ((samples[at] - tail) * at) / SEAM));
    });
    return output;
  });
  return asRepairOf(input, repaired);
}
