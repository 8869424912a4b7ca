import { kernels } from '#kernels/deband';
import { deriveClip, type Job, type Render } from '../../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../../engine/define-filter.ts';
import { at, type Plane } from '../../../engine/frame.ts';
import { selectPlanes } from '../../../engine/params.ts';
import { codingOf } from '../../resize/coding.ts';
import { HAAS } from '../credit.ts';
import { smoothBands } from './deband.wgsl.ts';
import { DEBAND_PARAMS } from './params.ts';
import { bluePattern, orderedPattern, type Pattern } from './patterns.ts';

type DebandArguments = Arguments<typeof DEBAND_PARAMS>;

const [NONE, BLUE, ORDERED, FIXED, WHITE] = [0, 1, 2, 3, 4];
const FIXED_BITS = 4;
/** Steps of the golden ratio spread a sample's thresholds evenly over any run of frames. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** What the kernel needs for one plane of one frame. */
interface DebandSettings {
  readonly storage: number;
  readonly peak: number;
  readonly iterations: number;
  /** In sample values. */
  readonly threshold: number;
  readonly grain: number;
  /** In quarters of a sample. */
  readonly reach: number;
  readonly seed: number;
  readonly pattern?: Pattern;
  readonly phase: number;
  /** Negative unless the dither is white noise. */
  readonly ditherSeed: number;
}

function methodOf({ clip, dither, dither_algo }: DebandArguments): number {
  if (dither === NONE || clip.format.sampleType === 'float') return NONE;
  return dither_algo === undefined ? dither : BLUE + dither_algo;
}

function patternOf(method: number, bits: number): Pattern | undefined {
  if (method === BLUE) return bluePattern(bits);
  if (method === ORDERED || method === FIXED) return orderedPattern(method === FIXED ? FIXED_BITS : bits);
  return undefined;
}

function settingsFor(args: DebandArguments, n: number, plane: number): DebandSettings {
  const { storage, peak } = codingOf(args.clip.format, 'full', 'luma');
  const method = methodOf(args);
  const moment = args.temporal ? n : 0;
  return {
    storage,
    peak,
    iterations: args.iterations,
    threshold: (args.threshold * peak) / 1000,
    grain: (args.grain * peak) / 1000,
    reach: Math.round(4 * args.radius),
    seed: 3 * n + plane,
    pattern: patternOf(method, args.lut_size),
    phase: (moment * GOLDEN) % 1,
    ditherSeed: method === WHITE ? 3 * moment + plane : -1,
  };
}

async function debandPlane(job: Job, source: Plane, settings: DebandSettings): Promise<Plane> {
  const { storage, peak, iterations, threshold, reach, grain, seed, pattern, phase, ditherSeed } = settings;
  const { width, height } = source;
  const target = job.plane(source, source.bytesPerSample);
  const smoothing = [storage, peak, iterations, threshold, reach, grain, seed] as const;
  const dither = [pattern ? job.address(pattern.table) : 0, pattern?.side ?? 0, phase, ditherSeed] as const;
  await job.rows(height, (top, bottom) => {
    const scratch = job.scratch(12 * (width + 8));
    return kernels.deband(...at(target), ...at(source), width, height, top, bottom, scratch, ...smoothing, ...dither);
  });
  return target;
}

export const deband = defineFilter({
  id: 'placebo.Deband',
  positions: 'clip planes iterations threshold radius grain dither dither_algo',
  title: 'Remove banding',
  summary: 'Smooths the steps that show in skies and other gradients, and leaves edges alone.',
  group: 'Noise',
  keywords: ['f3kdb', 'gradfun', 'posterization', 'gradient'],
  credit: HAAS,
  params: DEBAND_PARAMS,
  create(args) {
    const { clip, planes: mask = clip.format.family === 'rgb' ? 7 : 1 } = args;
    // As in VapourSynth, a mask for three planes also serves a grey clip.
    const named = [0, 1, 2].filter((plane) => mask & (1 << plane));
    const chosen = selectPlanes(clip.format, clip.format.numPlanes === 1 && mask & 1 ? [0] : named);
    if (mask === 0 || (args.iterations === 0 && args.grain === 0)) return clip;
    const render: Render = async (n, job) => {
      const { planes, props } = await job.frame(clip, n);
      const made = planes.map((plane, index) =>
        chosen[index] ? debandPlane(job, plane, settingsFor(args, n, index)) : plane,
      );
      return { planes: await Promise.all(made), props };
    };
    return deriveClip(clip, {}, render, {
      role: 'heavy',
      inputs: [clip],
      async render(n, job) {
        const { planes, props } = await job.frame(clip, n);
        const made = planes.map((source, index) => {
          if (!chosen[index]) return source;
          const result = job.plane(source, clip.format);
          const { pattern, ...settings } = settingsFor(args, n, index);
          // Something must be bound, though a side of 0 keeps it from being read.
          const thresholds = (pattern ?? orderedPattern(1)).table;
          job.run(smoothBands({ result, source, thresholds, side: pattern?.side ?? 0, ...settings }));
          return result;
        });
        return { planes: made, props };
      },
    });
  },
});
