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
import { merge } from '../std/pixel/merge.ts';
import { corrected, type Scan, type Scene, STEPS } from './deblock-network.ts';
import { type Coding, codingsOf, errorOf, FAINTEST_STEP } from './measure-blocks.ts';
import { neighboursOf } from './neighbours.ts';
import { averaged, type Round, type Target } from './rounds.ts';
import { FREQUENCIES, type Place, type Spectrum } from './spectra.ts';
import { narrowed, shrink } from './wiener.ts';

/** The frames' errors are too much alike for their mean to count as less noisy, so no pass follows up on another. */
const NEAR: Round = {
  distance: 1,
  following: 'closely',
  followsUp: false,
  together: 0.75,
  near: 1,
  block: 0.4,
  floor: 1,
  steepness: 0.3,
  tilt: 0.5,
  step: 8,
  trust: 1,
};
/** Past the B-frames. */
const FAR: Round = { ...NEAR, distance: 3, following: 'stepwise', lumaOnly: true, tilt: 0.95, trust: 0.65 };
const SHRINKING = { own: 0.6, near: 0.41, block: 0.04, floor: 0.32, steepness: 0.3, tilt: 0.95, step: 8 } as const;

const errorsOf = (step: number): Spectrum => new Array<number>(FREQUENCIES).fill(errorOf(step));

/** How the pictures to work on were stored. */
interface Stored {
  readonly scan: Scan;
  readonly reads: readonly GraphNode[];
  at(job: Job, n: number): Promise<Pick<Scene, 'coding' | 'parity' | 'other'>>;
}

/** For the clip, or for its fields of one parity. The deinterlacer blurs the signs of the codec, so its input is read. */
function storedAs(clip: Clip, parity?: number): Stored {
  const fields = parity === undefined ? fieldsBehind(unrepaired(clip)) : undefined;
  const coded = fields ? unrepaired(fields.clip) : clip;
  const codings = codingsOf(coded, !!fields || parity !== undefined);
  if (fields) {
    return {
      scan: 'deinterlaced',
      reads: [codings, fields.clip],
      async at(job, n) {
        const field = n * fields.every;
        const [coding, { kept }] = await Promise.all([codings.get(job, field >> 1), fieldAt(job, fields, field)]);
        return { coding, parity: kept };
      },
    };
  }
  const others = parity === undefined ? undefined : widened(fieldClip(clip, 1 - parity));
  return {
    scan: others ? 'interlaced' : 'progressive',
    reads: others ? [codings, others] : [codings],
    at: async (job, n) => ({
      coding: await codings.get(job, n),
      parity: parity ?? 0,
      other: others && (await job.frame(others, n)).planes[0],
    }),
  };
}

export interface Estimates {
  readonly reads: readonly GraphNode[];
  /** The planes, and what the network needs to correct the first. Nothing if the frame has no blocks. */
  at(job: Job, n: number): Promise<{ planes: Plane[]; scene(): Promise<Scene> } | undefined>;
}

interface Settings {
  /** Of the fields to work on. */
  readonly parity?: number;
  readonly quick?: boolean;
  /** May overrule the measured step. */
  stepFor?(measured: number): number;
}

/** What the Wiener filters make of a clip, or of one of its fields. */
export function estimatesOf(clip: Clip, { parity, quick, stepFor = (measured) => measured }: Settings = {}): Estimates {
  const part = parity === undefined ? clip : fieldClip(clip, parity);
  const [pictures, stored] = [widened(part), storedAs(clip, parity)];
  const target: Target = {
    reads: stored.reads,
    noiseAt: async (job, n) =>
      new Array<Spectrum>(clip.format.numPlanes).fill(errorsOf(stepFor((await stored.at(job, n)).coding.step))),
  };
  // The network looks at them too.
  const neighbours = neighboursOf(pictures, cutsOf(part), { ...NEAR, cached: !quick });
  const near = averaged(part, pictures, NEAR, target, neighbours);
  const means = quick ? near : averaged(part, near, FAR, target);

  async function estimateOf(
    job: Job,
    picture: Plane,
    { grid: [left, top], step }: Coding,
    plane: number,
  ): Promise<Plane> {
    const { subW, subH } = plane === 0 ? { subW: 0, subH: 0 } : clip.format;
    // A block that lay on the codec's own would see none of its edges.
    const phase: Place = [(left >> subW) + 1, (top >> (subH + (part === clip ? 0 : 1))) + 2];
    return shrink(job, { picture, noise: errorsOf(step), isMerged: false }, { ...SHRINKING, phase });
  }

  return {
    reads: [pictures, means, ...neighbours.reads, ...stored.reads],
    async at(job, n) {
      const { coding: measured, ...rows } = await stored.at(job, n);
      const coding = { ...measured, step: stepFor(measured.step) };
      if (coding.step < FAINTEST_STEP) return undefined;
      const { planes: merged } = await job.frame(means, n);
      const planes = await Promise.all(merged.map((picture, plane) => estimateOf(job, picture, coding, plane)));
      async function scene(): Promise<Scene> {
        const [
          {
            planes: [own],
          },
          sides,
        ] = await Promise.all([job.frame(pictures, n), neighbours.movedOnto(job, n, 1)]);
        const [back, on] = await Promise.all(
          sides.map((side) => (side ?? sides[0] ?? sides[1])?.[0] ?? noDifference(job, own)),
        );
        return { own, estimate: planes[0], back, on, coding, scan: stored.scan, ...rows };
      }
      return { planes, scene };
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
    // The network would gain next to nothing on chroma.
    const results = quick ? found.planes : found.planes.with(0, await corrected(job, await found.scene()));
    const planes = results.map((result, index) => narrowed(job, result, source.planes[index], pictures.format.bits));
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
      doc: 'Leaves out the network and the farther frames: about twice as fast, with about two thirds of the gain.',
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
      deblocked(pictures, estimatesOf(clip, { parity, quick, stepFor }), quick),
    );
    return amount < 1 ? merge({ clipa: clip, clipb: whole, weight: amount }) : whole;
  },
});
