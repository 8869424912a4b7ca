import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { type Clip, createClip } from '../../src/engine/clip.ts';
import type { Engine } from '../../src/engine/engine.ts';
import { formatNamed, planeSize, type Shape } from '../../src/engine/format.ts';
import { packPlanes, type Samples, unpackPlanes } from '../../src/engine/frame.ts';
import { DEFAULT_PROPS, type FrameProps } from '../../src/engine/props.ts';
import { rational } from '../../src/engine/rational.ts';
import { constantTimeline, sourceTimeline } from '../../src/engine/timeline.ts';

export const shapeOf = (format: string, width: number, height: number): Shape => ({
  format: formatNamed(format),
  width,
  height,
});

export function frameBytes(shape: Shape) {
  const sizes = Array.from({ length: shape.format.numPlanes }, (_, plane) => planeSize(shape, plane));
  return sizes.reduce((sum, { width, height }) => sum + width * height * shape.format.bytes, 0);
}

/** A clip called `source` that holds raw planar video. */
export function rawClip(shape: Shape, raw: Uint8Array, props: Partial<FrameProps> = {}, fps = rational(25)): Clip {
  const size = frameBytes(shape);
  const timeline = sourceTimeline('source', constantTimeline(raw.length / size, fps));
  return createClip({ ...shape, timeline, props: { ...DEFAULT_PROPS, ...props } }, async (n, job) => {
    const planes = job.planes(shape);
    unpackPlanes(raw.subarray(n * size), planes);
    return { planes };
  });
}

/** As much of a project as presets and findings look at, for a clip with no sound. */
export const projectOf = (clip: Clip) => ({
  sequences: [],
  source: async () => ({ clip, keyframes: [], parts: [], notes: [] }),
});

/** Repeatable numbers from 0 up to 1. */
export function seededRandom(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export function samplesOf({ format }: Pick<Shape, 'format'>, bytes: Uint8Array): Samples {
  const Type = format.bytes === 1 ? Uint8Array : format.bytes === 2 ? Uint16Array : Float32Array;
  return new Type(new Uint8Array(bytes).buffer);
}

/** Raw frames of noise over the format's whole range (0 to 1 for floats). */
export function noise(shape: Shape, frames: number, seed = 1) {
  const random = seededRandom(seed);
  const { sampleType, bits } = shape.format;
  const HALF_FLOAT_ONE = 0x3c00;
  const scale = sampleType === 'integer' ? 2 ** bits : bits === 16 ? HALF_FLOAT_ONE : 1;
  const samples = samplesOf(shape, new Uint8Array(frameBytes(shape) * frames)).map(() => random() * scale);
  return new Uint8Array(samples.buffer);
}

export const noiseClip = (shape: Shape, frames: number, seed = 1, props: Partial<FrameProps> = {}) =>
  rawClip(shape, noise(shape, frames, seed), props);

/** Every frame of a clip as raw planar video. */
export async function renderRaw(engine: Engine, clip: Clip) {
  const frames = [];
  for await (const frame of engine.frames(clip)) frames.push(packPlanes(frame.planes));
  return Buffer.concat(frames);
}

/** Reads YUV4MPEG2, gzipped if the name says so. `family` reads its three planes as RGB. */
export function readY4m(path: string, family?: 'RGB') {
  const bytes = path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
  let offset = bytes.indexOf('\n') + 1;
  const words = bytes.toString('latin1', 0, offset - 1).split(' ');
  const field = (letter: string) => words.findLast((word) => word[0] === letter)?.slice(1);
  const [, layout, bits = '8'] = /^(mono|\d{3})(?:p?(\d+))?/.exec(field('C') ?? '420')!;
  const name = family ? `RGB${3 * Number(bits)}` : layout === 'mono' ? `GRAY${bits}` : `YUV${layout}P${bits}`;
  const shape = shapeOf(name, Number(field('W')), Number(field('H')));
  const frames = [];
  while (offset < bytes.length) {
    offset = bytes.indexOf('\n', offset) + 1;
    frames.push(bytes.subarray(offset, (offset += frameBytes(shape))));
  }
  const raw = Buffer.concat(frames);
  const [num, den] = field('F')!.split(':').map(Number);
  return { shape, raw, clip: rawClip(shape, raw, {}, rational(num, den)) };
}

/** How two runs of samples differ: the largest difference, the share that differ, and the PSNR. */
export function difference(a: ArrayLike<number>, b: ArrayLike<number>, peak = 255) {
  if (a.length !== b.length) throw new Error(`Cannot compare ${a.length} samples with ${b.length}.`);
  let [largest, differing, squares] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    const gap = Math.abs(a[i] - b[i]);
    largest = Math.max(largest, gap);
    differing += gap === 0 ? 0 : 1;
    squares += gap * gap;
  }
  return { largest, share: differing / a.length, psnr: 10 * Math.log10((peak * peak * a.length) / squares) };
}
