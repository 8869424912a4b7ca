// Changes of colour that are a matrix on R'G'B', applied to planes of any format as they are.
import { kernels } from '#kernels/grade';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { at, fieldOf, type Plane } from '../../engine/frame.ts';
import { table } from '../../engine/kernel.ts';
import type { GraphNode } from '../../engine/node.ts';
import type { FieldOrder, FrameProps } from '../../engine/props.ts';
import { codingOf, isInteger, rangeOf } from '../resize/coding.ts';
import { IDENTITY, inverse, type Matrix, product, transform, type Vector } from '../resize/colour/matrix3.ts';
import { onSamples } from '../resize/colour/mixer.ts';
import { linearMatrix } from '../resize/colour/space.ts';

/** Takes R'G'B', from 0 to 1, to `matrix` times that plus `offset`. */
export interface ColourChange {
  readonly matrix: Matrix;
  readonly offset: Vector;
}

/** For each plane: three weights, an offset, and the lowest and highest legal sample. */
function weightsFor(clip: Clip, props: FrameProps, { matrix, offset }: ColourChange): number[] {
  const { family } = clip.format;
  const range = rangeOf(clip.format, props.range);
  const codings = [0, 1].map((plane) => codingOf(clip.format, range, plane && family === 'yuv' ? 'chroma' : 'luma'));
  const encode = family === 'rgb' ? IDENTITY : linearMatrix(clip, props);
  const onPlanes = product(encode, matrix, inverse(encode));
  const used = family === 'gray' ? onPlanes.map(([luma]) => [luma, 0, 0]) : onPlanes;
  const offsets = transform(encode, offset);
  return onSamples(used, codings, codings).flatMap((row, plane) => {
    const coding = codings[Math.min(plane, 1)];
    const lowest = coding.zero - (plane > 0 && family === 'yuv' ? coding.scale / 2 : 0);
    const legal = isInteger(coding) ? [lowest, lowest + coding.scale] : [-Infinity, Infinity];
    return [...row.slice(0, 3), row[3] + coding.scale * offsets[plane], ...legal];
  });
}

function mix(job: Job, { format }: Clip, targets: readonly Plane[], sources: readonly Plane[], weights: number) {
  const { subW, subH } = format;
  const { storage, peak } = codingOf(format, 'full', 'luma');
  const [first, second = first, third = first] = sources;
  const { width, height } = first;
  const inputs = [...at(first), ...at(second), ...at(third), width] as const;
  const how = [subW, subH, weights, storage, peak] as const;
  return Promise.all([
    job.rows(height, (top, bottom) =>
      kernels.mixFirst(...at(targets[0]), ...inputs, top, bottom, second.height, ...how),
    ),
    targets.length > 1 &&
      job.rows(second.height, (top, bottom) => {
        const means = job.scratch(Float32Array.BYTES_PER_ELEMENT * (width + 16));
        return kernels.mixOthers(targets[1].address, ...at(targets[2]), ...inputs, height, top, bottom, ...how, means);
      }),
  ]);
}

/** `changeAt` gives each frame's change, or undefined to pass it through. It may read `reads`. */
export function recolour(
  clip: Clip,
  order: FieldOrder,
  changeAt: (n: number, job: Job) => Promise<ColourChange | undefined>,
  reads: readonly GraphNode[] = [],
): Clip {
  const { subH } = clip.format;
  // Where rows share their chroma, each field has its own.
  const isWoven = order !== 'progressive' && subH > 0 && clip.height > 1 << subH;
  return deriveClip(clip, { reads: [clip, ...reads] }, async (n, job) => {
    const [change, frame] = await Promise.all([changeAt(n, job), job.frame(clip, n)]);
    if (!change) return frame;
    const weights = job.address(table(() => Float32Array.from(weightsFor(clip, frame.props, change))));
    const planes = job.planes(clip);
    const parts = isWoven
      ? [0, 1].map((parity) => (plane: Plane) => fieldOf(plane, parity))
      : [(plane: Plane) => plane];
    await Promise.all(parts.map((part) => mix(job, clip, planes.map(part), frame.planes.map(part), weights)));
    return { planes, props: frame.props };
  });
}
