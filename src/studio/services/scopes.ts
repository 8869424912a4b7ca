// The viewer's instruments: histograms, the waveform and the vectorscope.
import { kernels } from '#kernels/display';
import type { Clip, Job } from '../../engine/clip.ts';
import { at, type Frame } from '../../engine/frame.ts';
import { turnsOf } from '../../engine/framing.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import { readCounts } from '../../engine/measurement.ts';
import { codingOf } from '../../filters/resize/coding.ts';
import { transform } from '../../filters/resize/colour/matrix3.ts';
import { linearMatrix } from '../../filters/resize/colour/space.ts';
import { point } from '../../filters/resize/index.ts';
import { asBytes, remembered } from './display.ts';
import type { Readings, Scope } from './types.ts';

const BINS = 256;
/** Every picture is sampled at this size, so that each column of the waveform gets as many pixels. */
const SAMPLED = { width: 2 * BINS, height: 2 * BINS };
/** The count at which a trace is half as bright as it can be. */
const HALF_BRIGHT = 5;
const BARS = ['100', '110', '010', '011', '001', '101'].map((digits) => [...digits].map((on) => 0.75 * Number(on)));

const asSampled = remembered((clip) =>
  point({
    clip,
    ...SAMPLED,
    format: 'YUV444P8',
    range_s: 'limited',
    ...(clip.format.family === 'rgb' && { matrix_s: '709' }),
  }),
);

export async function histogramsOf(job: Job, clip: Clip, n: number): Promise<number[][]> {
  const { planes } = await job.frame(asBytes(clip), n);
  return Promise.all(
    planes.map(async (plane) => {
      const counts = job.scratch(Uint32Array.BYTES_PER_ELEMENT * BINS);
      await job.run(kernels.histogram(counts, ...at(plane), plane.width, plane.height));
      return readCounts(job, counts, BINS);
    }),
  );
}

/** White, and the more opaque the more pixels `count` has put there. */
async function traceOf(job: Job, count: (address: number) => KernelCall): Promise<ImageData> {
  const address = job.scratch(Uint32Array.BYTES_PER_ELEMENT * BINS * BINS);
  await job.run(count(address));
  const pixels = new Uint8ClampedArray(4 * BINS * BINS).fill(255);
  readCounts(job, address, BINS * BINS).forEach(
    (hits, bin) => (pixels[4 * bin + 3] = (255 * hits) / (hits + HALF_BRIGHT)),
  );
  return new ImageData(pixels, BINS, BINS);
}

/** Its columns are those of the picture as it is shown. */
function waveformOf(job: Job, frame: Frame): Promise<ImageData> {
  const turns = turnsOf(frame);
  const step = ((turns < 2 ? 1 : -1) * (BINS << 16)) / SAMPLED.width;
  const place = [turns < 2 ? 0 : (BINS << 16) - 1, turns % 2 ? 0 : step, turns % 2 ? step : 0] as const;
  return traceOf(job, (counts) =>
    kernels.waveform(counts, ...at(frame.planes[0]), frame.width, frame.height, ...place),
  );
}

async function vectorscopeOf(job: Job, frame: Frame, clip: Clip): Promise<Readings['vectorscope']> {
  const [, u, v] = frame.planes.map(at);
  const { zero, scale } = codingOf(frame.format, 'limited', 'chroma');
  const matrix = clip.format.family === 'rgb' ? linearMatrix(frame, frame.props) : linearMatrix(clip, clip.props);
  const targets = BARS.map((bar) => transform(matrix, bar)).map(([, blue, red]) => [
    zero + scale * blue,
    BINS - 1 - zero - scale * red,
  ]);
  return {
    targets,
    trace: await traceOf(job, (counts) => kernels.vectorscope(counts, ...u, ...v, frame.width, frame.height)),
  };
}

export async function readScopes(job: Job, clip: Clip, n: number, scopes: readonly Scope[] = []): Promise<Readings> {
  const sampled = () => job.frame(asSampled(clip), n);
  return {
    histograms: scopes.includes('histogram') ? await histogramsOf(job, clip, n) : undefined,
    waveform: scopes.includes('waveform') ? await waveformOf(job, await sampled()) : undefined,
    vectorscope: scopes.includes('vectorscope') ? await vectorscopeOf(job, await sampled(), clip) : undefined,
  };
}
