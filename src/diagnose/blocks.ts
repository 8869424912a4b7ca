// Blocks and mosquito noise, from MPEG-2, older MPEG-4, DV and Motion JPEG.
import { medianBy } from '../engine/statistics.ts';
import { blocksOf, codingAmong, errorOf } from '../filters/noise/measure-blocks.ts';
import { hasEnoughBlocks } from '../filters/noise/spectra.ts';
import { middleOf } from './excerpts.ts';
import type { PictureKind } from './finding.ts';
import { noiseIn } from './noise.ts';

/** Quantiser steps, in 8-bit levels: those of a good disc, and those that anyone would see. */
const VISIBLE = 7;
const HEAVY = 16;
/** Not every excerpt has an intra frame. */
const SHARE_WITH_PROOF = 1 / 3;

export const blocks: PictureKind = {
  kind: 'blocks',
  async examine(pictures, context) {
    const { clip, excerpts, order } = pictures;
    if (clip.format.sampleType === 'float' || !hasEnoughBlocks(clip)) return undefined;
    const interlaced = (await order()) !== 'progressive';
    const seen = [];
    for (const { clip: excerpt, sourceFrame } of await excerpts()) {
      const frames = await blocksOf(excerpt, interlaced).read({ ...context, onProgress: undefined });
      const jumps = frames.map(({ jump }) => jump);
      const { step } = codingAmong(frames, frames.length >> 1);
      seen.push({
        step,
        isProven: frames.some(({ step }) => step),
        frame: sourceFrame(jumps.indexOf(Math.max(...jumps))),
      });
    }
    const proven = seen.filter(({ isProven }) => isProven);
    // Edges alone may be those of a drawing.
    const isProven = proven.length >= SHARE_WITH_PROOF * seen.length;
    const { step, frame } = medianBy(isProven ? proven : seen, (each) => each.step);
    // Faint errors matter only to a deinterlacer, which takes them for detail and makes them flicker.
    if (step < VISIBLE && !(isProven && interlaced)) return undefined;
    // Denoise takes the codec's errors out with the noise, where they are no larger.
    const noise = isProven ? await noiseIn(pictures, context) : undefined;
    const isDrowned = !!noise?.sure && noise.luma ** 2 >= errorOf(step);
    return {
      title: step >= HEAVY ? 'Blocky picture' : 'Compression marks',
      summary:
        'The video was squeezed to fit a disc, a broadcast or a small file. That leaves squares in smooth areas and a shimmer around edges.',
      sure: isProven && !isDrowned,
      frame,
      steps: [{ filter: 'reweave.Deblock' }],
      detail: async () => middleOf(clip),
    };
  },
};
