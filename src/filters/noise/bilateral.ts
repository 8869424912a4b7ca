import { deriveClip, type Render } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { choice, clip, float, int, INTEGER, list, planes, selectPlanes } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { requireShape } from '../checks.ts';
import { type Coding, codingOf } from '../resize/coding.ts';
import { levelledSmoother, sampledOffsets, sampledSmoother, type Smoother } from './bilateral-algorithms.ts';

/** Below this, any two different 16-bit samples are too far apart to mix. */
const LEAST_SIGMA_R = 1e-6;

/** A narrower range needs more levels. Chroma gets an odd number, so that neutral is one of them. */
function usualLevels(sigmaR: number, chroma: boolean): number {
  const levels = Math.round(sigmaR >= 0.015 ? Math.max(4, Math.min(0.32 / sigmaR, 16)) : Math.min(0.24 / sigmaR, 32));
  return chroma ? levels | 1 : levels;
}

function prefersSampling(sigmaS: number, sigmaR: number, levels: number): boolean {
  const { length } = sampledOffsets(sigmaS);
  return (sigmaR < 0.08 && length < 5) || 4 * length ** 2 <= 15 * levels;
}

function smoother(coding: Coding, sigmaS: number, sigmaR: number, algorithm: number, levels: number): Smoother {
  const sampling = algorithm === 0 ? prefersSampling(sigmaS, sigmaR, levels) : algorithm === 2;
  return sampling ? sampledSmoother(coding, sigmaS, sigmaR) : levelledSmoother(coding, sigmaS, sigmaR, levels);
}

const forPlane = <T>(values: readonly T[], plane: number): T => values[Math.min(plane, values.length - 1)];

export const bilateral = defineFilter({
  id: 'bilateral.Bilateral',
  title: 'Smooth flat areas',
  summary: 'Blurs faint noise and texture, and leaves strong edges sharp.',
  group: 'Noise',
  credit: "Carlo Tomasi and Roberto Manduchi; the fast forms follow Qingxiong Yang's paper and mawen1250's plugin",
  params: {
    input: clip({ accepts: INTEGER }),
    ref: clip({
      accepts: INTEGER,
      optional: true,
      advanced: true,
      doc: 'The clip in which to look for edges. By default, the input.',
    }),
    sigmaS: list(
      float({
        min: 0,
        max: 64,
        unit: 'px',
        label: 'Radius',
        doc: 'How far the blur reaches, for each plane. From 1 to 5 is useful. Subsampled chroma gets less by default.',
      }),
      { default: [3], maxLength: 3 },
    ),
    sigmaR: list(
      float({
        min: 0,
        max: 10,
        label: 'Strength',
        doc: 'The difference, as a share of the whole range, that still counts as noise. From 0.01 to 0.05 is useful.',
      }),
      { default: [0.02], maxLength: 3 },
    ),
    planes: planes({ doc: 'The planes to work on: by default luma, or all of RGB. The others pass through.' }),
    algorithm: list(
      choice([0, 1, 2], {
        advanced: true,
        labels: ['Automatic', 'Levels', 'Sparse neighbours'],
        doc: '1 takes the same time at any radius. 2 is faster at small ones. 0 picks by that.',
      }),
      { default: [0], maxLength: 3 },
    ),
    PBFICnum: list(
      int({
        min: 0,
        max: 256,
        advanced: true,
        label: 'Levels',
        doc: 'The number of levels in algorithm 1, from 2. More is slower and more exact. 0 picks by sigmaR.',
      }),
      { default: [0], maxLength: 3 },
    ),
  },
  create({ input, ref = input, planes, ...lists }) {
    requireShape('ref', ref, input);
    if (lists.PBFICnum.includes(1)) throw new UserError('PBFICnum must be 0, or from 2 to 256, got 1.');
    const { format } = input;
    const yuv = format.family === 'yuv';
    const shrink = format.subW > 0 && format.subH > 0 ? Math.sqrt(2 ** (format.subW + format.subH)) : 1;
    const spatial = lists.sigmaS.length > 1 ? lists.sigmaS : [lists.sigmaS[0], lists.sigmaS[0] / shrink];
    const smoothers = selectPlanes(format, planes ?? (yuv ? [0] : undefined)).map((chosen, plane) => {
      const [sigmaS, sigmaR] = [forPlane(spatial, plane), forPlane(lists.sigmaR, plane)];
      if (!chosen || sigmaS === 0 || sigmaR < LEAST_SIGMA_R) return undefined;
      const levels = forPlane(lists.PBFICnum, plane) || usualLevels(sigmaR, yuv && plane > 0);
      return smoother(codingOf(format, 'full', 'luma'), sigmaS, sigmaR, forPlane(lists.algorithm, plane), levels);
    });
    if (!smoothers.some(Boolean)) return input;
    const render: Render = async (n, job) => {
      const [frame, guide] = await Promise.all([job.frame(input, n), job.frame(ref, n)]);
      const smoothed = frame.planes.map((plane, i) => smoothers[i]?.onCpu(job, plane, guide.planes[i]) ?? plane);
      return { planes: await Promise.all(smoothed), props: frame.props };
    };
    return deriveClip(input, {}, render, {
      role: 'heavy',
      inputs: [input, ref],
      async render(n, job) {
        const [frame, guide] = await Promise.all([job.frame(input, n), job.frame(ref, n)]);
        const smoothed = frame.planes.map((plane, i) => smoothers[i]?.onGpu(job, plane, guide.planes[i]) ?? plane);
        return { planes: smoothed, props: frame.props };
      },
    });
  },
});
