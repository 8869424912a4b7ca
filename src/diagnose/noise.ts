// The noise of a tape or a camera, and film grain, which is noise that many want to keep.
import type { Clip } from '../engine/clip.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { FieldOrder } from '../engine/props.ts';
import { medianBy, sum } from '../engine/statistics.ts';
import { scanOf } from '../filters/fields/measured-order.ts';
import { frameNoiseOf } from '../filters/noise/measure-noise.ts';
import { deviationOf, hasEnoughBlocks, SIDE, type Spectrum } from '../filters/noise/spectra.ts';
import { fieldClip } from '../filters/repair/by-field.ts';
import { crop } from '../filters/std/crop.ts';
import { middleOf } from './excerpts.ts';
import type { PictureKind, Sampled } from './finding.ts';

/** Deviations, in 8-bit levels. A good camera stays below the first. */
const VISIBLE = 1.7;
const SURE = 2.5;
const HEAVY = 8;
/** Grain has less colour noise than this share of its luma's, and is no more stretched along the rows than this. */
const GRAIN = { colour: 0.6, streaks: 1.6 };
const DENOISERS = ['reweave.Denoise', 'reweave.Degrain', 'bm3d.Denoise', 'bm3d.Final'];
const LARGEST = { width: 960, height: 576 };

/** The middle of a large picture, and one field of an interlaced one. */
function partOf(clip: Clip, order: FieldOrder): Clip {
  const [left, top] = [clip.width - LARGEST.width, clip.height - LARGEST.height].map(
    (extra) => 16 * Math.max(0, extra >> 5),
  );
  const middle = crop({ clip, left, right: left, top, bottom: top });
  return order === 'progressive' || clip.height < 2 * SIDE ? middle : fieldClip(middle, 0);
}

/** The noise that changes quickly down the picture, over that which does along its rows. A tape blurs the latter. */
function streaksOf(noise: Spectrum): number {
  const [down, along] = [(at: number) => at % SIDE, (at: number) => at / SIDE].map((frequency) =>
    sum(noise.filter((_, at) => frequency(at) >= SIDE / 2)),
  );
  return down / (along + Number.EPSILON);
}

async function lookAt(clip: Clip, context: AnalysisContext) {
  const n = clip.numFrames >> 1;
  const [{ spectra, compared }] = await frameNoiseOf(clip).read(context, n, 1);
  const [luma, ...others] = spectra.map(deviationOf);
  const colour = Math.max(0, ...others);
  return { n, compared, luma, colour, level: Math.max(luma, colour), streaks: streaksOf(spectra[0]) };
}

interface Seen {
  /** Deviations: of the noisiest plane, and of the luma. */
  readonly level: number;
  readonly luma: number;
  readonly frame: number;
  readonly isGrain: boolean;
  readonly sure: boolean;
}

/** The noise of a typical excerpt, if it can be seen. */
export async function noiseIn(
  { clip, keyframes, tuning, excerpts, order }: Sampled,
  context: AnalysisContext,
): Promise<Seen | undefined> {
  if (clip.format.sampleType === 'float' || !hasEnoughBlocks(clip)) return undefined;
  const looks = [];
  for (const { clip: excerpt, sourceFrame } of await excerpts()) {
    const look = await lookAt(partOf(excerpt, await order()), { ...context, onProgress: undefined });
    looks.push({ ...look, frame: sourceFrame(look.n) });
  }
  const { level, luma, colour, streaks, compared, frame } = medianBy(looks, (look) => look.level);
  if (level < VISIBLE) return undefined;
  const { verdict } = await scanOf(clip, tuning, keyframes).read(context);
  const isGrain = verdict !== 'interlaced' && colour < GRAIN.colour * luma && streaks < GRAIN.streaks;
  return { level, luma, frame, isGrain, sure: !isGrain && compared && level >= SURE };
}

export const noise: PictureKind = {
  kind: 'noise',
  async examine(pictures, context) {
    const seen = await noiseIn(pictures, context);
    if (!seen) return undefined;
    const { level, frame, isGrain, sure } = seen;
    return {
      title: isGrain ? 'Film grain' : level >= HEAVY ? 'Heavy noise' : 'Noise',
      summary: isGrain
        ? 'A fine, restless texture covers the picture, as on film. Many like to keep it. Without it the file is smaller.'
        : 'Specks of light and colour swarm over the picture, as on a tape or in dim light. They hide detail and make the file larger.',
      sure,
      frame,
      steps: [{ filter: 'reweave.Denoise' }],
      replaces: ['reweave.Degrain', 'bm3d.Denoise'],
      detail: async () => middleOf(pictures.clip),
      isFixedBy: (calls) => calls.some(({ id, args }) => DENOISERS.includes(id) && args.amount !== 0),
    };
  },
};
