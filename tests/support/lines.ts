import type { Clip } from '../../src/engine/clip.ts';
import type { Engine } from '../../src/engine/engine.ts';
import { peakOf, planeSize, type Shape } from '../../src/engine/format.ts';
import type { FileArgument } from '../../src/engine/params.ts';
import { FILE_BYTES } from '../../src/filters/fields/nnedi3/layout.ts';
import { difference, frameBytes, rawClip, renderRaw, samplesOf, shapeOf } from './clips.ts';
import { ffmpeg, ffprobe } from './tools.ts';

/** A weights file with the real layout, whose numbers are a hash of their position, from -1/4 to 1/4. */
export function syntheticWeights(): FileArgument {
  const floats = new Float32Array(FILE_BYTES / 4);
  for (let index = 0; index < floats.length; index++) {
    const first = Math.imul(index + 1, 2654435761);
    const second = Math.imul(first ^ (first >>> 15), 2246822519);
    floats[index] = (((second ^ (second >>> 13)) >>> 16) - 32768) / 131072;
  }
  return { name: 'synthetic.bin', bytes: new Uint8Array(floats.buffer) };
}

/** The brightness, from 0 to 1, at a point measured in luma pixels from the top left corner. */
export type Scene = (x: number, y: number) => number;

/** Dark rings and a bright slanted half, which have edges at every angle. */
export const rings: Scene = (x, y) =>
  Math.hypot(x - 30, 1.6 * (y - 22)) % 17 < 3.5 ? 0.1 : y > 0.22 * x + 12 ? 0.85 : 0.55;

/** A frame with `scene` in every plane and chroma sited on the left. Each sample averages `grain` by `grain` points. */
export function sceneClip(shape: Shape, scene: Scene, grain = 6): Clip {
  const { format } = shape;
  const samples = samplesOf(shape, new Uint8Array(frameBytes(shape)));
  const offsets = Array.from({ length: grain }, (_, index) => (index + 0.5) / grain - 0.5);
  const peak = peakOf(format);
  let at = 0;
  for (let plane = 0; plane < format.numPlanes; plane++) {
    const { width, height } = planeSize(shape, plane);
    const [across, down] = plane ? [2 ** format.subW, 2 ** format.subH] : [1, 1];
    for (let i = 0; i < width * height; i++) {
      const [x, y] = [(i % width) * across + 0.5, (Math.floor(i / width) + 0.5) * down];
      let sum = 0;
      for (const dx of offsets) for (const dy of offsets) sum += scene(x + dx * across, y + dy * down);
      const value = (sum / grain ** 2) * peak;
      samples[at++] = format.sampleType === 'float' ? value : Math.round(value);
    }
  }
  return rawClip(shape, new Uint8Array(samples.buffer));
}

export const samplesOfClip = async (engine: Engine, clip: Clip) => samplesOf(clip, await renderRaw(engine, clip));

export const compareClips = async (engine: Engine, a: Clip, b: Clip) =>
  difference(await samplesOfClip(engine, a), await samplesOfClip(engine, b), peakOf(a.format));

export function greyPicture(path: string): Clip {
  const { width, height } = ffprobe(path, '-show_streams').streams[0];
  return rawClip(shapeOf('GRAY8', width, height), ffmpeg(['-i', path, '-pix_fmt', 'gray', '-f', 'rawvideo', '-']));
}
