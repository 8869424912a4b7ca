import { kernels as arrange } from '#kernels/arrange';
import { kernels } from '#kernels/bilateral';
import type { Job } from '../../engine/clip.ts';
import { formatNamed } from '../../engine/format.ts';
import { at, type Plane, windowOf } from '../../engine/frame.ts';
import type { GpuJob, GpuPlane } from '../../engine/gpu-path.ts';
import { table } from '../../engine/kernel.ts';
import { fillPlane } from '../fill-plane.ts';
import { type Coding, FLOATS } from '../resize/coding.ts';
import { convertRows } from '../resize/depth.ts';
import { addLevels, blurLines, sampled, weighLevels } from './bilateral.wgsl.ts';

/** Smooths `source` where `guide`, which may be the same plane, has no edge. */
export interface Smoother {
  onCpu(job: Job, source: Plane, guide: Plane): Promise<Plane>;
  onGpu(job: GpuJob, source: GpuPlane, guide: GpuPlane): GpuPlane;
}

const GRAYS = formatNamed('GRAYS');

/** The samples that the `sampled` kernel takes at once, and so may read and write past a row's end. */
const RUN = 8;

/** A recursive blur has one thread a line, too few for a GPU, so it takes as many levels at once as fill this. */
const LAYERS_BYTES = 64 * 2 ** 20;

const sharpnessOf = (sigmaR: number): number => -Math.LOG2E / (2 * sigmaR ** 2);

/** The distances at which algorithm 2 reads neighbours: sparser as the blur widens, out to about 4/3 sigma. */
export function sampledOffsets(sigmaS: number): number[] {
  const reach = Math.max(Math.round(2 * sigmaS), 1);
  const step = reach < 4 ? 1 : reach < 8 ? 2 : 3;
  const offsets = [1];
  for (let last = 1; 3 * last < 2 * reach && (offsets.length < 2 || last + step < reach);) offsets.push((last += step));
  return offsets;
}

/** Algorithm 2: a weighted average of a sparse grid of neighbours. */
export function sampledSmoother(coding: Coding, sigmaS: number, sigmaR: number): Smoother {
  const offsets = sampledOffsets(sigmaS).flatMap((offset) => [-offset, offset]);
  const margin = Math.max(...offsets);
  const neighbours = offsets.flatMap((y) => offsets.map((x) => [x, y, Math.exp(-(x * x + y * y) / (2 * sigmaS ** 2))]));
  const taps = table(() => {
    const records = Int32Array.from(neighbours.flat());
    const floats = new Float32Array(records.buffer);
    neighbours.forEach(([, , weight], index) => (floats[3 * index + 2] = weight));
    return records;
  });
  const onCpu: Smoother['onCpu'] = async (job, source, guide) => {
    const { width, height } = source;
    const padded = () =>
      windowOf(job.plane({ width: width + 2 * margin + RUN, height }, FLOATS.bytes), margin, 0, source);
    async function paddedCopy(plane: Plane): Promise<Plane> {
      const copy = padded();
      await job.rows(height, (top, bottom) => [
        convertRows(copy, FLOATS, plane, coding)(top, bottom),
        kernels.padRows(...at(copy), width, top, bottom, margin),
      ]);
      return copy;
    }
    const [values, edges = values] = await Promise.all([...new Set([source, guide])].map(paddedCopy));
    const [averages, target] = [padded(), job.plane(source, coding.bytes)];
    const how = [job.address(taps), neighbours.length, sharpnessOf(sigmaR)] as const;
    await job.rows(height, (top, bottom) => [
      kernels.sampled(averages.address, values.address, ...at(edges), width, height, top, bottom, ...how),
      convertRows(target, coding, averages, FLOATS)(top, bottom),
    ]);
    return target;
  };
  const onGpu: Smoother['onGpu'] = (job, source, guide) => {
    const result = job.plane(source, source.depth);
    job.run(
      sampled({ result, source, guide, taps, count: neighbours.length, sharpness: sharpnessOf(sigmaR * coding.peak) }),
    );
    return result;
  };
  return { onCpu, onGpu };
}

/** The feedback weights of Young and van Vliet's recursive Gaussian. */
function gaussianFeedback(sigma: number): [number, number, number] {
  const q = Math.max(sigma < 2.5 ? 3.97156 - 4.14554 * Math.sqrt(1 - 0.26891 * sigma) : 0.98711 * sigma - 0.9633, 0);
  const [linear, square, cubic] = [2.44413 * q, 1.4281 * q ** 2, 0.422205 * q ** 3];
  const sum = 1.57825 + linear + square + cubic;
  return [(linear + 2 * square + 3 * cubic) / sum, -(square + 3 * cubic) / sum, cubic / sum];
}

/**
 * Algorithm 1, by Yang, Tan and Ahuja, whose time does not depend on sigmaS. The picture is filtered as if its centre
 * sample were each of a few levels, which takes plain blurs, and each sample interpolates between the nearest two.
 */
export function levelledSmoother(coding: Coding, sigmaS: number, sigmaR: number, levels: number): Smoother {
  const feedback = gaussianFeedback(sigmaS);
  const blur = (plane: Plane) => kernels.blurColumns(...at(plane), plane.width, plane.height, ...feedback);
  const turn = (target: Plane, source: Plane) =>
    arrange.transpose(...at(target), ...at(source), source.width, source.height, FLOATS.bytes);
  const onCpu: Smoother['onCpu'] = async (job, source, guide) => {
    const { width, height } = source;
    const [values, edges, sums, weights] = [0, 1, 2, 3].map(() => job.plane(source, FLOATS.bytes));
    const [turnedEdges, turnedSums, turnedWeights, result] = [0, 1, 2, 3].map(() =>
      job.plane({ width: height, height: width }, FLOATS.bytes),
    );
    const target = job.plane(source, coding.bytes);
    const spacing = 1 / (levels - 1);
    const addLevel = (level: number) => [
      kernels.weighLevel(
        sums.address,
        weights.address,
        values.address,
        edges.address,
        edges.stride * height,
        level,
        sharpnessOf(sigmaR),
      ),
      ...[blur(sums), turn(turnedSums, sums), blur(turnedSums)],
      ...[blur(weights), turn(turnedWeights, weights), blur(turnedWeights)],
      kernels.addLevel(
        result.address,
        turnedSums.address,
        turnedWeights.address,
        turnedEdges.address,
        result.stride * width,
        level,
        spacing,
      ),
    ];
    await job.run([
      convertRows(values, FLOATS, source, coding)(0, height),
      convertRows(edges, FLOATS, guide, coding)(0, height),
      turn(turnedEdges, edges),
      fillPlane(result, GRAYS, 0),
      ...Array.from({ length: levels }, (_, index) => addLevel(index * spacing)).flat(),
      turn(values, result),
      convertRows(target, coding, values, FLOATS)(0, height),
    ]);
    return target;
  };
  const onGpu: Smoother['onGpu'] = (job, source, guide) => {
    const { width, height } = source;
    const layerBytes = 2 * FLOATS.bytes * width * height;
    const atOnce = Math.min(Math.ceil(LAYERS_BYTES / layerBytes), levels);
    const layers = job.buffer(atOnce * layerBytes);
    let earlier = source;
    for (let first = 0; first < levels; first += atOnce) {
      const count = Math.min(atOnce, levels - first);
      const batch = { layers, guide, first, count, spacing: coding.peak / (levels - 1) };
      const result = job.plane(source, first + count === levels ? source.depth : undefined);
      job.run(weighLevels({ ...batch, source, sharpness: sharpnessOf(sigmaR * coding.peak) }, source));
      job.run(blurLines({ layers, feedback, pitch: 1, step: width, length: height }, { width, height: count }));
      job.run(blurLines({ layers, feedback, pitch: width, step: 1, length: width }, { width: height, height: count }));
      job.run(addLevels({ ...batch, result, earlier }));
      earlier = result;
    }
    return earlier;
  };
  return { onCpu, onGpu };
}
