// Three frames are averaged, then three of those averages, and then three of these: 21 frames for the price of seven.
// What noise that leaves, which is more where the motion could not be followed, is then taken out within the frame.
import { type Clip, deriveClip } from '../../engine/clip.ts';
import { choice, planes, selectPlanes } from '../../engine/params.ts';
import { widened } from '../motion/pictures.ts';
import { byField } from '../repair/by-field.ts';
import { defineRepair } from '../repair/repair.ts';
import { cutsOf } from '../repair/scenes.ts';
import { frameNoiseOf, noiseAround } from './measure-noise.ts';
import { averaged, type Round, type Target } from './rounds.ts';
import { scaled } from './spectra.ts';
import { narrowed, removeBlotches, shrink, type Shrinking } from './wiener.ts';

const USUAL = {
  near: 1,
  block: 0.4,
  steepness: 0.55,
  tilt: 0.18,
  step: 4,
  trust: 1,
  followsUp: true,
  together: 1.5,
} as const;

const ROUNDS: readonly Round[] = [
  { ...USUAL, distance: 1, following: 'closely', floor: 1.44, tilt: 0, followsUp: false },
  { ...USUAL, distance: 3, following: 'stepwise', floor: 0.6, step: 8 },
  // Only what stands still gains from frames this far away. Their averages overlap with the frame's own.
  { ...USUAL, distance: 6, following: 'not', block: 0.55, floor: 1.36, steepness: 2.7, step: 8, trust: 0.77 },
];
/** The frames each way that one, two and three rounds reach. */
const RADII = [1, 4, 10] as const;
/** The frames that the last round holds would crowd all else out of the cache. */
const MOST_PIXELS_FOR_ALL_ROUNDS = 1280 * 720;

/** A first estimate, which takes too much, guides the second. */
const FIRST: Shrinking = {
  own: 0.23,
  near: 0.3,
  block: 0.02,
  floor: 1.2,
  steepness: 0.33,
  tilt: -0.26,
  step: 8,
  phase: [2, 2],
};
const SECOND: Shrinking = {
  own: 0.8,
  near: 0.33,
  block: 0.01,
  floor: 0,
  steepness: 0.04,
  tilt: -0.75,
  step: 8,
  phase: [1, 0],
};

function denoised(clip: Clip, amount: number, rounds: readonly Round[], chosen: readonly boolean[]): Clip {
  const [frames, cuts] = [frameNoiseOf(clip), cutsOf(clip)];
  const target: Target = {
    reads: [frames, cuts],
    noiseAt: async (job, n) =>
      (await noiseAround(job, frames, cuts, n)).map((noise, plane) =>
        chosen[plane] ? scaled(noise, amount) : undefined,
      ),
  };
  const pictures = rounds.reduce((before, round) => averaged(clip, before, round, target), widened(clip));
  return deriveClip(clip, { reads: [clip, pictures, ...target.reads] }, async (n, job) => {
    const [source, frame, noises] = await Promise.all([
      job.frame(clip, n),
      job.frame(pictures, n),
      target.noiseAt(job, n),
    ]);
    const planes = noises.map(async (noise, index) => {
      if (!noise) return source.planes[index];
      const noisy = { picture: frame.planes[index], noise, isMerged: true };
      const clean = await shrink(job, noisy, SECOND, await shrink(job, noisy, FIRST));
      await removeBlotches(job, noisy, clean);
      return narrowed(job, clean, source.planes[index], clip.format.bits);
    });
    return { planes: await Promise.all(planes), props: source.props };
  });
}

export const autoDenoise = defineRepair({
  id: 'reweave.Denoise',
  title: 'Remove noise',
  summary: 'Measures the noise of a tape or a camera, and removes it along the motion and within each frame.',
  group: 'Noise',
  keywords: ['denoise', 'grain', 'vhs', 'snow', 'chroma noise', 'color noise', 'dnr'],
  params: {
    radius: choice(RADII, {
      optional: true,
      advanced: true,
      label: 'Frames each way',
      doc: 'More is cleaner where little moves, and slower. By default 10, or 4 for pictures larger than 1280x720.',
    }),
    planes: planes(),
  },
  repair({ clip, amount, order, planes, radius }) {
    const chosen = selectPlanes(clip.format, planes);
    if (!chosen.includes(true)) return clip;
    const reach = radius ?? (clip.width * clip.height > MOST_PIXELS_FOR_ALL_ROUNDS ? 4 : 10);
    const rounds = ROUNDS.slice(0, RADII.indexOf(reach) + 1);
    return byField(clip, order, (pictures) => denoised(pictures, amount, rounds, chosen));
  },
});
