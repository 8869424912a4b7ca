// The GPU works in floats throughout, but clips where the WASM kernels' signed words do, since that shows in halos.
import type { Depth, GpuJob, GpuPlane } from '../../engine/gpu-path.ts';
import { table } from '../../engine/kernel.ts';
import { type Coding, FLOATS, recoding, sameCoding, STORAGE } from './coding.ts';
import { colourChain } from './colour/convert.ts';
import { onSamples } from './colour/mixer.ts';
import { PATTERNS } from './depth.ts';
import type { Tools } from './plan.ts';
import { wordCoding } from './resample.ts';
import { bend, fill, mix, recode, weigh } from './resize.wgsl.ts';
import { LANES } from './taps.ts';

const WORD_LIMIT = 2 ** 15;
const NO_LIMIT = 3e38;

/** Undefined for the codings that only lie between two stages, which need no rounding here. */
export function depthOf({ storage, peak }: Coding): Depth | undefined {
  if (storage === STORAGE.half) return { sampleType: 'float', bits: 16 };
  return storage <= STORAGE.word ? { sampleType: 'integer', bits: Math.log2(peak + 1) } : undefined;
}

/** What signed words in the coding `words` can hold, in the coding `samples`. */
function limitsOf(words: Coding | undefined, samples: Coding): number[] {
  if (!words) return [-NO_LIMIT, NO_LIMIT];
  const { gain, offset } = recoding(words, samples);
  return [-WORD_LIMIT, WORD_LIMIT - 1].map((limit) => limit * gain + offset);
}

export const GPU_TOOLS: Tools<GpuJob, GpuPlane> = {
  plane(passes, from, to, dither) {
    const depth = depthOf(to);
    const { gain, offset } = recoding(from, to);
    const pattern = PATTERNS[dither === 'random' ? dither : 'ordered'];
    const last = { recode: [gain, offset], pattern, dithered: dither !== 'none' && depth?.sampleType === 'integer' };
    const earlier = { recode: [1, 0], pattern, dithered: false };
    const limits = limitsOf(wordCoding(passes, from, to), from);
    return async (job, first) => {
      if (passes.length === 0 && !sameCoding(from, to)) {
        const result = job.plane(first, depth);
        job.run(recode({ result, source: first, ...last }));
        return result;
      }
      return passes.reduce((source, { direction, outputs, fields, floats }, index) => {
        const [across, isLast] = [direction === 'horizontal', index === passes.length - 1];
        const result = job.plane({ ...source, [across ? 'width' : 'height']: outputs }, isLast ? depth : undefined);
        const taps = {
          taps: floats.table,
          count: floats.count,
          lanes: LANES[direction],
          step: across ? [1, 0] : [0, fields],
        };
        job.run(weigh({ result, source, ...taps, limits, ...(isLast ? last : earlier) }));
        return result;
      }, first);
    };
  },

  colours(steps, from, to) {
    const { matrices, curves } = colourChain(steps);
    const stages = matrices.map((matrix, index) => {
      const outputs = index === curves.length ? to : [FLOATS, FLOATS];
      const rows = table(() =>
        Float32Array.from(onSamples(matrix, index === 0 ? from : [FLOATS, FLOATS], outputs).flat()),
      );
      return { rows, codings: [outputs[0], outputs[1], outputs[1]], tables: curves.at(index) };
    });
    return async (job, planes) =>
      stages.reduce(([a, b, c], { rows, codings, tables }) => {
        const [x, y, z] = codings.map((coding) => job.plane(a, depthOf(coding)));
        const limits = codings.map(({ storage }) => (storage === STORAGE.signedWord ? WORD_LIMIT : NO_LIMIT));
        job.run(mix({ x, y, z, a, b, c, rows, limits }));
        return [x, y, z].map((source, plane) => {
          const curve = tables?.[plane];
          if (!curve) return source;
          const result = job.plane(source);
          job.run(bend({ result, source, curve }));
          return result;
        });
      }, planes);
  },

  async flat(job, size, format, value) {
    const result = job.plane(size, format);
    job.run(fill({ result, value }));
    return result;
  },
};
