// Each field is first interpolated on its own. A pass then moves the pictures before and after onto it, and has
// a network correct the missing rows. The next pass starts from those better pictures.
import { kernels } from '#kernels/deinterlace';
import type { Clip, Job } from '../../../engine/clip.ts';
import { at, type Frame, type Plane } from '../../../engine/frame.ts';
import type { KernelCall } from '../../../engine/kernel.ts';
import { compensate, gridOf, type Motion, refineMotion, roughMotion, vectorsAt } from '../../motion/motion.ts';
import { blurred, CELL, pyramids, workingClip, workingPlane } from '../../motion/pictures.ts';
import { fieldTimeline, keptParity } from '../field-param.ts';
import type { Weights } from '../../network.ts';
import { type Design, DESIGNS, LAYERS_BYTES, networkFor, type NetworkName, type Pass, TAPS } from './networks.ts';

/** What `describeScene` needs beside its rows of sums. */
const SCENE_BYTES = 1024;
const SUM_ROWS = 13;

/** An interlaced clip, with a double-rate value of `field`. */
export interface Fields {
  readonly clip: Clip;
  readonly field: number;
}

/** The frame that holds field `n`, and the parity of that field's rows. */
export async function fieldAt(job: Job, { clip, field }: Fields, n: number): Promise<{ frame: Frame; kept: number }> {
  const frame = await job.frame(clip, n >> 1);
  return { frame, kept: keptParity(field, clip, frame, n % 2 === 1) };
}

/** A working picture for each field, and the motion to the field before and after, once it is known. */
export interface Estimate {
  readonly pictures: Clip;
  readonly motions?: readonly Motion[];
}

function bobbed(fields: Fields): Clip {
  const { clip, field } = fields;
  return workingClip({ ...clip, timeline: fieldTimeline(clip, field), reads: [clip] }, async (n, job) => {
    const { frame, kept } = await fieldAt(job, fields, n);
    const planes = frame.planes.map((source) => workingPlane(job, source));
    await job.run(
      frame.planes.map((source, index) =>
        kernels.bob(...at(planes[index]), ...at(source), source.width, source.height, clip.format.bits, kept),
      ),
    );
    return { planes };
  });
}

/** The estimate, with the motion that a pass starts from. */
export function withMotion({ pictures, motions }: Estimate, { refinement }: Pass): Required<Estimate> {
  const matched = motions ? blurred(pictures) : pyramids(pictures);
  const start = motions ?? [-1, 1].map((offset) => roughMotion(matched, offset));
  return { pictures, motions: start.map((motion) => refineMotion(motion, matched, refinement)) };
}

export interface Scene {
  readonly own: Plane;
  /** Fresh working memory, and the call that sets it up for the kernels that read the scene. */
  describe(): [address: number, call: KernelCall];
}

/** Moves the neighbours of one plane of picture `n` onto it. */
export async function sceneAt(
  job: Job,
  { pictures, motions }: Required<Estimate>,
  n: number,
  plane: number,
  { taps }: Design,
): Promise<Scene> {
  const [frame, ...vectors] = await Promise.all([
    job.frame(pictures, n),
    ...motions.map((motion) => vectorsAt(job, motion, n)),
  ]);
  const own = frame.planes[plane];
  const grid = gridOf(pictures, plane);
  const [back, on] = await Promise.all(
    motions.map(async ({ offset }, side) => {
      // Nothing is read from beyond a cut.
      const other = vectors[side] ? (await job.frame(pictures, n + offset)).planes[plane] : own;
      const moved = workingPlane(job, own);
      const call = compensate(job, moved, { own, other, vectors: vectors[side], grid });
      return { other: other.address, moved: moved.address, vectors: vectors[side]?.address ?? 0, call };
    }),
  );
  await job.run([back.call, on.call]);
  return {
    own,
    describe() {
      const address = job.scratch(SCENE_BYTES + SUM_ROWS * own.stride);
      const planes = [own.address, back.moved, on.moved, back.other, on.other, own.stride] as const;
      const rest = [own.width, own.height, back.vectors, on.vectors, ...grid, job.address(TAPS), taps] as const;
      return [address, kernels.describeScene(address, ...planes, ...rest)];
    },
  };
}

function improved(fields: Fields, before: Estimate, pass: Pass, weightsOf: Weights<NetworkName>): Estimate {
  const estimate = withMotion(before, pass);
  const { format } = fields.clip;
  const reads = [estimate.pictures, fields.clip, ...estimate.motions.map(({ vectors }) => vectors)];
  const pictures = workingClip({ ...before.pictures, reads }, async (n, job) => {
    const planes = Array.from({ length: format.numPlanes }, async (_, index) => {
      const name = networkFor(pass, format, index);
      const { filters, neurons, depth } = DESIGNS[name];
      const [{ kept }, scene, weights] = await Promise.all([
        fieldAt(job, fields, n),
        sceneAt(job, estimate, n, index, DESIGNS[name]),
        weightsOf(name),
      ]);
      const target = workingPlane(job, scene.own);
      await job.rows(target.height, (top, bottom) => {
        const [address, describe] = scene.describe();
        const scratch = job.scratch(LAYERS_BYTES + 4 * neurons * Math.ceil(target.width / CELL));
        const layers = [job.address(weights), filters, neurons, depth, scratch] as const;
        return [describe, kernels.rebuild(target.address, address, kept, top, bottom, ...layers)];
      });
      return target;
    });
    return { planes: await Promise.all(planes) };
  });
  return { pictures, motions: estimate.motions };
}

export const runPasses = (fields: Fields, passes: readonly Pass[], weights: Weights<NetworkName>): Estimate =>
  passes.reduce<Estimate>((estimate, pass) => improved(fields, estimate, pass, weights), { pictures: bobbed(fields) });
