import type { Clip } from '../engine/clip.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import { median, sum } from '../engine/statistics.ts';
import { widened } from '../filters/motion/pictures.ts';
import { FREQUENCIES, placesAcross, SIDE, spectraAt } from '../filters/noise/spectra.ts';
import { fieldClip } from '../filters/repair/by-field.ts';
import { croppedClip } from '../filters/std/layout/margins.ts';
import { fixJitter } from '../filters/steady/fix-jitter.ts';
import { tapePixel } from '../filters/steady/slide.ts';
import { signsOf, strengthOf } from '../filters/steady/jitter/strength.ts';
import { strongestEdges } from './excerpts.ts';
import type { PictureKind } from './finding.ts';

/** Of each excerpt. */
const FRAMES = 6;
const MOST_ROWS = 288;
const SMALLEST_SIDE = 64;
/** In a tape's pixels. */
const VISIBLE = 0.12;
const CERTAIN = 0.2;
/** Fine detail along the rows, over that down the picture. VHS has about a quarter, and a camera's own picture over a half. */
const SMEARED = 0.36;
const BLOCKS = 1500;

/** One field alone, whatever the flag says: it has no comb lines that could pass for jitter. */
function rowsToWatch(clip: Clip): Clip {
  const field = fieldClip(clip, 0);
  if (field.height <= MOST_ROWS) return field;
  return croppedClip(field, 0, 4 * ((field.height - MOST_ROWS) >> 3), { ...field, height: MOST_ROWS });
}

/** With the rows put back, since their wobble is detail down the picture too. Black sides are left out. */
function detailAlongRows(field: Clip, { engine, signal }: AnalysisContext): Promise<number> {
  const pictures = widened(fixJitter({ clip: field, radius: 2 }));
  return engine.withJob({ signal }, async (job) => {
    const [picture] = (await job.frame(pictures, field.numFrames >> 1)).planes;
    const places = placesAcross(
      { width: picture.width - 2 * SIDE, height: picture.height - SIDE },
      [2 * SIDE, SIDE],
      BLOCKS,
    );
    const spectra = await spectraAt(job, picture, places);
    // About a quarter of a cycle for each pixel of the frame, either way.
    const [along, down] = [(SIDE * SIDE) / 2, SIDE - 1].map((at) =>
      sum(places.map((_, block) => Math.abs(spectra[FREQUENCIES * block + at]))),
    );
    return along / down;
  });
}

export const jitter: PictureKind = {
  kind: 'jitter',
  async examine({ clip: source, excerpts }, context) {
    const seen: { pixels: number; level: number; frame: number; field: Clip }[] = [];
    for (const { clip, sourceFrame } of await excerpts()) {
      if (clip.format.sampleType !== 'integer' || Math.min(clip.width, clip.height) < SMALLEST_SIDE) return undefined;
      const field = rowsToWatch(clip);
      const signs = await signsOf(field).read({ ...context, onProgress: undefined }, 1, FRAMES);
      if (signs.filter(Boolean).length < 2) continue;
      const { pixels } = strengthOf(signs);
      seen.push({ field, pixels, level: pixels / tapePixel(clip), frame: sourceFrame(1 + signs.findIndex(Boolean)) });
    }
    const visible = seen.filter(({ level }) => level > VISIBLE).sort((a, b) => b.level - a.level);
    if (visible.length === 0 || 4 * visible.length < seen.length) return undefined;
    const pixels = median(visible.map(({ pixels }) => pixels)) ?? 0;
    const details = await Promise.all(visible.slice(0, 3).map(({ field }) => detailAlongRows(field, context)));
    const isSmeared = (median(details) ?? 1) < SMEARED;
    return {
      title: 'Wobbly lines',
      summary: `The rows of the picture slide left and right by about ${pixels.toFixed(1)} pixels, so upright edges wriggle. A tape does this when it runs unevenly.${isSmeared ? ' It has smeared them sideways too.' : ''}`,
      sure: 2 * visible.filter(({ level }) => level > CERTAIN).length > seen.length,
      frame: visible[0].frame,
      detail: (job) => strongestEdges(job, source, visible[0].frame, 0),
      steps: [{ filter: 'reweave.FixJitter', ...(isSmeared && { args: { sharpen: true } }) }],
    };
  },
};
