// A codec's errors are treated as noise whose strength follows from the quantiser. The neighbouring frames have other
// errors, and blocks that straddle the codec's see its edges as noise. A small network then corrects the luma.
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import type { GraphNode } from '../../engine/node.ts';
import { bool, float } from '../../engine/params.ts';
import { fieldsBehind } from '../fields/deinterlace/deinterlace.ts';
import { fieldAt } from '../fields/deinterlace/passes.ts';
import { widened, workingPlane } from '../motion/pictures.ts';
import { compensate } from '../motion/motion.ts';
import { byField, fieldClip } from '../repair/by-field.ts';
import { defineRepair } from '../repair/repair.ts';
import { cutsOf, unrepaired } from '../repair/scenes.ts';
import { merge as blend } from '../std/pixel/merge.ts';
import { corrected, type Scan, type Scene, STEPS } from './deblock-network.ts';
import { blocksOf, codingAt, FAINTEST_STEP } from './measure-blocks.ts';
import { neighboursOf } from './neighbours.ts';
import { FREQUENCIES, type Place, type Spectrum } from './spectra.ts';
import { merge, type Merging, narrowed, shrink, type Shrinking } from './wiener.ts';

const MERGING: Merging = {
  own: 0.1,
  near: 0.9,
  block: 0.4,
  floor: 1,
  steepness: 0.3,
  tilt: 0.5,
  step: 8,
  trust: 1,
};
const SHRINKING: Omit<Shrinking, 'phase' | 'step'> = {
  own: 0.6,
  near: 0.41,
  block: 0.04,
  floor: 0.32,
  steepness: 0.1,
  tilt: 0,
};

/** Coarse steps zero more coefficients, whose errors are less than a step's. */
const errorsOf = (step: number): Spectrum => new Array<number>(FREQUENCIES).fill(0.17 * step ** 1.7);

/** How the pictures to work on were stored. */
interface Stored {
  readonly scan: Scan;
  readonly reads: readonly GraphNode[];
  at(job: Job, n: number): Promise<Pick<Scene, 'coding' | 'parity'> & { others?: readonly Plane[] }>;
}

/** For the clip, or for its fields of one parity. The deinterlacer blurs the signs of the codec, so its input is read. */
function storedAs(clip: Clip, parity?: number): Stored {
  const fields = parity === undefined ? fieldsBehind(unrepaired(clip)) : undefined;
  const coded = fields ? unrepaired(fields.clip) : clip;
  const [blocks, cuts] = [blocksOf(coded, !!fields || parity !== undefined), cutsOf(coded)];
  if (fields) {
    return {
      scan: 'deinterlaced',
      reads: [blocks, cuts, fields.clip],
      async at(job, n) {
        const field = n * fields.every;
        const [coding, { kept }] = await Promise.all([
          codingAt(job, blocks, cuts, field >> 1),
          fieldAt(job, fields, field),
        ]);
        return { coding, parity: kept };
      },
    };
  }
  const others = parity === undefined ? undefined : widened(fieldClip(clip, 1 - parity));
  return {
    scan: others ? 'interlaced' : 'progressive',
    reads: others ? [blocks, cuts, others] : [blocks, cuts],
    at: async (job, n) => ({
      coding: await codingAt(job, blocks, cuts, n),
      parity: parity ?? 0,
      others: others && (await job.frame(others, n)).planes,
    }),
  };
}

export interface Estimates {
  readonly reads: readonly GraphNode[];
  /** A scene for each plane. Nothing if the frame has no blocks. */
  at(job: Job, n: number): Promise<Scene[] | undefined>;
}

/** What the Wiener filters make of a clip, or of its fields of one parity. `stepFor` may overrule the measured step. */
export function estimatesOf(clip: Clip, parity?: number, stepFor = (measured: number) => measured): Estimates {
  const pictures = widened(parity === undefined ? clip : fieldClip(clip, parity));
  const stored = storedAs(clip, parity);
  const neighbours = neighboursOf(pictures, cutsOf(clip), 1, 'closely');
  return {
    reads: [...neighbours.reads, ...stored.reads],
    async at(job, n) {
      const { coding: measured, parity: rows, others } = await stored.at(job, n);
      const step = stepFor(measured.step);
      if (step < FAINTEST_STEP) return undefined;
      const [{ planes }, sides] = await Promise.all([job.frame(pictures, n), neighbours.movedOnto(job, n)]);
      const noise = errorsOf(step);
      const scenes = planes.map(async (own, index): Promise<Scene> => {
        const { subW, subH } = index === 0 ? { subW: 0, subH: 0 } : clip.format;
        const grid: Place = [measured.grid[0] >> subW, measured.grid[1] >> subH];
        // A block that lay on the codec's own would see none of its edges.
        const phase: Place = [grid[0] + 1, (grid[1] >> (others ? 1 : 0)) + 2];
        const moved = sides.map((side) => side?.[index]);
        const averaged = await merge(job, { picture: own, noise, isMerged: false }, moved, MERGING);
        // The frames' errors are too much alike for their mean to count as less noisy.
        const rule = { ...SHRINKING, phase, step: subW > 0 ? 8 : 4 } as const;
        const [estimate, back, on] = await Promise.all([
          shrink(job, { picture: averaged, noise, isMerged: false }, rule),
          ...moved.map((side) => side ?? moved[0] ?? moved[1] ?? noDifference(job, own)),
        ]);
        return {
          own,
          estimate,
          back,
          on,
          other: others?.[index],
          scan: stored.scan,
          parity: rows,
          coding: { grid, step },
        };
      });
      return Promise.all(scenes);
    },
  };
}

async function noDifference(job: Job, own: Plane): Promise<Plane> {
  const target = workingPlane(job, own);
  await job.run(compensate(job, target, { own, other: own, vectors: undefined, grid: [0, 0, 0, 0] }));
  return target;
}

function deblocked(pictures: Clip, estimates: Estimates, quick: boolean): Clip {
  return deriveClip(pictures, { reads: [pictures, ...estimates.reads] }, async (n, job) => {
    const [source, found] = await Promise.all([job.frame(pictures, n), estimates.at(job, n)]);
    if (!found) return source;
    const planes = found.map(async (scene, index) => {
      // The network gains next to nothing on chroma.
      const result =
        quick || (index > 0 && pictures.format.family === 'yuv') ? scene.estimate : await corrected(job, scene);
      return narrowed(job, result, source.planes[index], pictures.format.bits);
    });
    return { planes: await Promise.all(planes), props: source.props };
  });
}

export const deblock = defineRepair({
  id: 'reweave.Deblock',
  title: 'Remove blocks',
  summary: 'Removes the squares and the shimmer around edges that a DVD, a broadcast or an old video file leaves.',
  group: 'Noise',
  keywords: [
    'deblock',
    'dering',
    'mosquito noise',
    'artifacts',
    'artefacts',
    'compression',
    'mpeg',
    'jpeg',
    'pixelated',
  ],
  params: {
    quick: bool({
      default: false,
      advanced: true,
      label: 'Quick',
      doc: 'Leaves out the network: twice as fast, and a little softer.',
    }),
    step: float({
      optional: true,
      advanced: true,
      min: STEPS.least,
      max: STEPS.most,
      label: 'Quantiser step',
      doc: "Twice FFmpeg's MPEG quantiser. By default it is measured, which fails if the picture was scaled or well encoded again.",
    }),
  },
  repair({ clip, amount, order, step, quick }) {
    // The network knows only whole repairs, so less is a share of one.
    const stepFor = (measured: number) => Math.max(amount, 1) * (step ?? measured);
    const whole = byField(clip, order, (pictures, parity) =>
      deblocked(pictures, estimatesOf(clip, parity, stepFor), quick),
    );
    return amount < 1 ? blend({ clipa: clip, clipb: whole, weight: amount }) : whole;
  },
});
