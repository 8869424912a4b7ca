import { kernels } from '#kernels/degrain';
import { deriveClip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { at } from '../../engine/frame.ts';
import { clip, float, int, INTEGER, planes, selectPlanes } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { compensate, gridOf, motionOf, vectorsAt } from '../motion/motion.ts';
import { widened, WORKING_BITS, workingPlanes } from '../motion/pictures.ts';

/** Two noisy copies differ by 1.13 deviations on average. A neighbour counts fully up to half of this many. */
const LIMIT_IN_DEVIATIONS = 2.6;
export const MOST_STRENGTH = 20;

export const degrain = defineFilter({
  id: 'reweave.Degrain',
  title: 'Remove noise along the motion',
  summary: 'Averages each pixel with the same spot in nearby frames, so that noise goes and detail stays.',
  group: 'Noise',
  keywords: ['mdegrain', 'smdegrain', 'mvtools', 'temporal'],
  credit: "Reweave, after the idea of MVTools' MDegrain",
  params: {
    clip: clip({ accepts: INTEGER }),
    strength: float({
      default: 4,
      min: 0,
      max: MOST_STRENGTH,
      label: 'Strength',
      doc: "The noise's standard deviation, on the 8-bit scale: 2 for light grain, 4 to 8 for tape. Too much smears faint moving detail.",
    }),
    radius: int({
      default: 2,
      min: 1,
      max: 6,
      unit: 'frames',
      label: 'Frames each way',
      doc: 'How many frames before and after to average. More is cleaner and slower.',
    }),
    planes: planes(),
  },
  create({ clip, strength, radius, planes }) {
    const chosen = selectPlanes(clip.format, planes);
    if (strength === 0 || !chosen.includes(true)) return clip;
    const pictures = widened(clip);
    const sides = [-1, 1].map((side) => Array.from({ length: radius }, (_, step) => motionOf(clip, side * (step + 1))));
    const limit = LIMIT_IN_DEVIATIONS * strength * 2 ** (WORKING_BITS - 8);
    const reads = [clip, pictures, ...sides.flat().map(({ vectors }) => vectors)];
    return deriveClip(clip, { reads }, async (n, job) => {
      const neighboursOn = async (motions: (typeof sides)[number]) => {
        const found = await Promise.all(motions.map((motion) => vectorsAt(job, motion, n)));
        // A frame beyond a cut is left out even if it happens to match.
        const joined = found.includes(undefined) ? found.slice(0, found.indexOf(undefined)) : found;
        return Promise.all(
          joined.map(async (vectors, step) => ({
            vectors,
            frame: await job.frame(pictures, n + motions[step].offset),
          })),
        );
      };
      const [frame, own, ...found] = await Promise.all([
        job.frame(clip, n),
        job.frame(pictures, n),
        ...sides.map(neighboursOn),
      ]);
      const neighbours = found.flat();
      const cleaned = frame.planes.map(async (source, index) => {
        if (!chosen[index] || neighbours.length === 0) return source;
        const moved = workingPlanes(
          job,
          neighbours.map(() => source),
        );
        const pair = { own: own.planes[index], grid: gridOf(clip, index) };
        await Promise.all(
          neighbours.map(({ vectors, frame }, which) =>
            job.run(compensate(job, moved[which], { ...pair, other: frame.planes[index], vectors })),
          ),
        );
        const target = job.plane(source, source.bytesPerSample);
        const stack = [...at(moved[0]), (moved[1] ?? moved[0]).address - moved[0].address, moved.length] as const;
        await job.rows(source.height, (top, bottom) => {
          const rest = [source.width, top, bottom, clip.format.bits, limit, job.scratch(5 * moved[0].stride)] as const;
          return kernels.average(...at(target), ...at(source), ...stack, ...rest);
        });
        return target;
      });
      return { planes: await Promise.all(cleaned), props: frame.props };
    });
  },
  advise: adviseProgressive,
});
