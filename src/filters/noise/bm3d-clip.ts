import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { planeSize } from '../../engine/format.ts';
import type { Frame, Plane } from '../../engine/frame.ts';
import { UNSPECIFIED } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import { type Coding, codingOf, FLOATS } from '../resize/coding.ts';
import { colourStage } from '../resize/colour/convert.ts';
import { inverse, type Matrix } from '../resize/colour/matrix3.ts';
import { linearMatrix } from '../resize/colour/space.ts';
import { runStages } from '../resize/depth.ts';
import { planeStages, planPasses } from '../resize/resample.ts';
import { makeScaler } from '../resize/scalers.ts';
import { GUIDE, type Grouping, planeDenoiser } from './bm3d-planes.ts';

/** The value of `matrix` for the opponent colour space, in which RGB is filtered. */
export const OPPONENT_CODE = 100;

const OPPONENT: Matrix = [
  [1 / 3, 1 / 3, 1 / 3],
  [1 / 2, 0, -1 / 2],
  [1 / 4, -1 / 2, 1 / 4],
];

/** Sigmas and errors are given on this scale. */
const WHITE = 255;

export interface Settings extends Grouping {
  /** For each plane: the noise that R, G and B would have. */
  readonly sigma: readonly number[];
  readonly matrix: number;
  /** For the basic estimate: the threshold, in sigmas. The final one has none. */
  readonly threshold?: number;
}

/** How much of RGB's noise reaches each plane. */
function noiseGains(input: Clip, matrix: number): number[] {
  const rgb = input.format.family === 'rgb';
  if (rgb && matrix !== UNSPECIFIED && matrix !== OPPONENT_CODE) {
    throw new UserError(`matrix must be left out for ${input.format.name}, got ${matrix}.`);
  }
  const tags = matrix === UNSPECIFIED ? input.props : { ...input.props, matrix };
  return (rgb || matrix === OPPONENT_CODE ? OPPONENT : linearMatrix(input, tags)).map((row) => Math.hypot(...row));
}

/** How a frame's planes become luma and chroma, with what codings, and how they come back. */
function workingSpace({ format }: Clip) {
  // Sigma counts in sample values, so it means the same whatever range the file is tagged with.
  const coding = (kind: 'luma' | 'chroma') => codingOf(format, 'full', kind);
  const same = async (_: Job, planes: readonly Plane[]) => planes;
  if (format.family !== 'rgb')
    return { codings: [coding('luma'), coding('chroma'), coding('chroma')], enter: same, leave: same };
  const [rgb, codings] = [
    [coding('luma'), coding('luma')],
    [FLOATS, FLOATS, FLOATS],
  ];
  return {
    codings,
    enter: colourStage([{ matrix: OPPONENT }], rgb, codings),
    leave: colourStage([{ matrix: inverse(OPPONENT) }], codings, rgb),
  };
}

/** Makes the guide for planes of some size out of luma, which shows best where the picture repeats itself. */
function guideStages(input: Clip, plane: number, luma: Coding) {
  const { width, height } = planeSize(input, plane);
  const mapping = (inputs: number, outputs: number) => [
    { inputs, outputs, start: inputs / outputs / 2, step: inputs / outputs },
  ];
  return planeStages(
    planPasses(mapping(input.width, width), mapping(input.height, height), makeScaler('bilinear')),
    luma,
    GUIDE,
    'none',
  );
}

/** One pass of BM3D over `input`. Blocks are matched in `ref`, which in the final pass is also the estimate. */
export function bm3dClip(input: Clip, ref: Clip, { sigma, matrix, threshold, ...grouping }: Settings): Clip {
  const { numPlanes, subW, subH } = input.format;
  const gains = noiseGains(input, matrix);
  const deviations = gains.map((gain, plane) => (gain * sigma[Math.min(plane, sigma.length - 1)]) / WHITE);
  const { codings, enter, leave } = workingSpace(input);
  const mse = (grouping.mse * gains[0]) / WHITE ** 2;
  const teams = (subW + subH > 0 ? [[0], [1, 2]] : [[0, 1, 2]])
    .map((planes) => planes.filter((plane) => plane < numPlanes && deviations[plane] > 0))
    .filter((planes) => planes.length > 0)
    .map((planes) => ({
      planes,
      guide: guideStages(input, planes[0], codings[0]),
      denoise: planeDenoiser(planeSize(input, planes[0]), { ...grouping, mse }),
    }));
  if (teams.length === 0) return input;

  return deriveClip(input, { reads: [input, ref] }, async (n, job) => {
    const frames: Frame[] = await Promise.all([...new Set([input, ref])].map((clip) => job.frame(clip, n)));
    const [sources, estimates = sources] = await Promise.all(frames.map((frame) => enter(job, frame.planes)));
    const noisy = (plane: number) => ({
      source: sources[plane],
      coding: codings[plane],
      ...(threshold === undefined
        ? { estimate: estimates[plane], noise: deviations[plane] ** 2 }
        : { noise: threshold * deviations[plane] }),
    });
    const results = [...sources];
    await Promise.all(
      teams.map(async ({ planes, guide, denoise }) => {
        const cleaned = await denoise(job, await runStages(job, estimates[0], guide), planes.map(noisy));
        planes.forEach((plane, index) => (results[plane] = cleaned[index]));
      }),
    );
    return { planes: await leave(job, results), props: frames[0].props };
  });
}
