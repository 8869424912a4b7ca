import { ffmpeg } from '../support/tools.ts';
import { frameBytes, rawClip, shapeOf } from '../support/clips.ts';
import type { FrameProps } from '../../src/engine/props.ts';
import { rational } from '../../src/engine/rational.ts';

export const SHAPE = shapeOf('YUV420P8', 160, 96);
export const NTSC = rational(30000, 1001);

/** Frames of a pattern that moves everywhere, each unlike every other. */
export function pictures(count: number): Buffer[] {
  const source = 'testsrc2=s=160x96:r=24,scroll=h=0.013:v=0.004,gblur=sigma=1,format=yuv420p';
  return split(ffmpeg(['-f', 'lavfi', '-i', source, '-frames:v', String(count), '-f', 'rawvideo', '-']));
}

export const split = (raw: Buffer, size = frameBytes(SHAPE)): Buffer[] =>
  Array.from({ length: raw.length / size }, (_, n) => raw.subarray(n * size, (n + 1) * size));

/** The even rows of one picture and the odd rows of another. */
export function weave(top: Buffer, bottom: Buffer): Buffer {
  const frame = Buffer.from(top);
  const luma = SHAPE.width * SHAPE.height;
  for (let at = 0, row = 0; at < frame.length; row++) {
    const width = at < luma ? SHAPE.width : SHAPE.width / 2;
    if (row % 2 === 1) bottom.copy(frame, at, at, at + width);
    at += width;
  }
  return frame;
}

/** Shows each picture for as many fields as the cadence says: [2, 3] is telecine, and [1] is interlacing. */
export function spread(shown: Buffer[], cadence: number[], order: 'tff' | 'bff' = 'tff'): Buffer[] {
  const fields = shown.flatMap((picture, n) => Array<Buffer>(cadence[n % cadence.length]).fill(picture));
  return Array.from({ length: fields.length >> 1 }, (_, n) =>
    order === 'tff' ? weave(fields[2 * n], fields[2 * n + 1]) : weave(fields[2 * n + 1], fields[2 * n]),
  );
}

export const clipOf = (frames: Buffer[], props: Partial<FrameProps> = {}) =>
  rawClip(SHAPE, Buffer.concat(frames), props, NTSC);

/** For each frame, the number of the picture that it equals, or -1. */
export const identify = (raw: Buffer, originals: Buffer[]): number[] =>
  split(raw).map((frame) => originals.findIndex((picture) => picture.equals(frame)));

export const textFile = (text: string, name = 'overrides.txt') => ({ name, bytes: Buffer.from(text) });

export const range = (first: number, count: number): number[] => Array.from({ length: count }, (_, n) => first + n);
