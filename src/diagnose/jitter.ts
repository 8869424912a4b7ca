import type { Clip } from '../engine/clip.ts';
import { median } from '../engine/statistics.ts';
import { fieldClip } from '../filters/repair/by-field.ts';
import { croppedClip } from '../filters/std/layout/margins.ts';
import { tapePixel } from '../filters/steady/slide.ts';
import { signsOf, strengthOf } from '../filters/steady/jitter/strength.ts';
import type { PictureKind } from './finding.ts';

/** Of each excerpt. */
const FRAMES = 6;
const MOST_ROWS = 288;
const SMALLEST_SIDE = 64;
/** In a tape's pixels. */
const VISIBLE = 0.12;
const CERTAIN = 0.2;

/** One field alone, whatever the flag says: it has no comb lines that could pass for jitter. */
function rowsToWatch(clip: Clip): Clip {
  const field = fieldClip(clip, 0);
  if (field.height <= MOST_ROWS) return field;
  return croppedClip(field, 0, 4 * ((field.height - MOST_ROWS) >> 3), { ...field, height: MOST_ROWS });
}

export const jitter: PictureKind = {
  kind: 'jitter',
  async examine({ excerpts }, context) {
    const seen: { pixels: number; level: number; frame: number }[] = [];
    for (const { clip, sourceFrame } of await excerpts()) {
      if (clip.format.sampleType !== 'integer' || Math.min(clip.width, clip.height) < SMALLEST_SIDE) return undefined;
      const signs = await signsOf(rowsToWatch(clip)).read({ ...context, onProgress: undefined }, 1, FRAMES);
      if (signs.filter(Boolean).length < 2) continue;
      const { pixels } = strengthOf(signs);
      seen.push({ pixels, level: pixels / tapePixel(clip), frame: sourceFrame(1 + signs.findIndex(Boolean)) });
    }
    const visible = seen.filter(({ level }) => level > VISIBLE).sort((a, b) => b.level - a.level);
    if (visible.length === 0 || 4 * visible.length < seen.length) return undefined;
    const pixels = median(visible.map(({ pixels }) => pixels)) ?? 0;
    return {
      title: 'Wobbly lines',
      summary: `The rows of the picture slide left and right by about ${pixels.toFixed(1)} pixels, so upright edges wriggle. A tape does this when it runs unevenly.`,
      sure: 2 * visible.filter(({ level }) => level > CERTAIN).length > seen.length,
      frame: visible[0].frame,
      steps: [{ filter: 'reweave.FixJitter' }],
    };
  },
};
