import { type Misfit, misfitsOf } from '../filters/steady/chroma/measure.ts';
import { isLate, lengthOf, shiftShare, smearShare, typicalMisfit } from '../filters/steady/chroma/misfit.ts';
import { listed } from '../platform/words.ts';
import { strongestEdges } from './excerpts.ts';
import type { PictureKind } from './finding.ts';

/** Frames that are measured, in all. */
const FRAMES = 16;
/** In a tape's pixels: a shift that shows, and a late one that is beyond doubt. */
const VISIBLE = 1.3;
const CERTAIN = 2;
/** How much better the colour must fit to be sure, if it is late and whichever way it lies. */
const GAINS = { late: 1.15, any: 1.7 };

function whereItLies({ right, down }: Misfit): string {
  const ways: [pixels: number, way: string][] = [
    [Math.round(Math.abs(right)), right > 0 ? 'to the right' : 'to the left'],
    [Math.round(Math.abs(down)), down > 0 ? 'too low' : 'too high'],
  ];
  const said = ways
    .filter(([pixels]) => pixels > 0)
    .map(([pixels, way]) => `${pixels} pixel${pixels > 1 ? 's' : ''} ${way}`);
  return listed(said, 'and');
}

export const chromaShift: PictureKind = {
  kind: 'chroma-shift',
  async examine({ clip: source, excerpts, order }, context) {
    const [all, scan] = [await excerpts(), await order()];
    const [{ clip }] = all;
    if (clip.format.family !== 'yuv' || clip.format.sampleType !== 'integer') return undefined;
    const seen: (Misfit & { frame: number })[] = [];
    for (const { clip, sourceFrame } of all) {
      const step = Math.ceil(clip.numFrames / Math.min(8, Math.ceil(FRAMES / all.length)));
      for (let n = 0; n < clip.numFrames; n += step) {
        const [found] = await misfitsOf(clip, scan).read({ ...context, onProgress: undefined }, n, 1);
        if (found) seen.push({ ...found, frame: sourceFrame(n) });
      }
    }
    const misfit = typicalMisfit(seen);
    const length = lengthOf(misfit, clip);
    const alike = seen.filter(
      ({ right, down }) => right * misfit.right + down * misfit.down > 0.4 * (misfit.right ** 2 + misfit.down ** 2),
    );
    const shifted = length >= VISIBLE && shiftShare(misfit, clip) > 0.8 && 3 * alike.length >= 2 * seen.length;
    const smeared = smearShare(misfit, clip) === 1;
    if (!shifted && !smeared) return undefined;
    const faults = [...(shifted ? [`lies ${whereItLies(misfit)}`] : []), ...(smeared ? ['is smeared sideways'] : [])];
    const { frame } = (shifted ? alike : seen).reduce((a, b) => (b.gain > a.gain ? b : a));
    return {
      title: shifted ? 'Colour beside its outline' : 'Smeared colour',
      summary: `The colour ${faults.join(', and ')}, so it spills over the edges of things. Tapes and their copies often do this.`,
      sure: shifted && misfit.gain > (isLate(misfit) && length >= CERTAIN ? GAINS.late : GAINS.any),
      frame,
      detail: (job) => strongestEdges(job, source, frame, 2),
      steps: [{ filter: 'reweave.AlignChroma' }],
    };
  },
};
