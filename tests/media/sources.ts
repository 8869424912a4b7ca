import { host } from '#host';
import { expect } from 'vitest';
import type { Clip } from '../../src/engine/clip.ts';
import { Engine } from '../../src/engine/engine.ts';
import { peakOf } from '../../src/engine/format.ts';
import { packPlanes } from '../../src/engine/frame.ts';
import { toNumber } from '../../src/engine/rational.ts';
import { type OpenOptions, openSource } from '../../src/media/open-source.ts';
import { difference, frameBytes, samplesOf } from '../support/clips.ts';
import { run } from '../support/tools.ts';

export const open = async (path: string, options?: OpenOptions) => openSource(await host.open({ path }), options);

/** FFmpeg's input arguments for a small clip in which every frame differs from every other. */
export const movingPicture = (frames: number, rate = '25', size = '96x64') => [
  ...['-f', 'lavfi', '-i', `testsrc2=s=${size}:r=${rate},noise=alls=12:allf=t,trim=end_frame=${frames}`],
];

/** Every frame as native FFmpeg decodes it, with RGB planes in our order. */
export function nativeFrames(path: string, clip: Clip, args: string[] = []) {
  const { family, bits } = clip.format;
  const planarRgb = bits === 8 ? 'format=rgb24,format=gbrp' : `format=gbrp${bits}le`;
  const filter = family === 'rgb' ? ['-vf', planarRgb] : [];
  const { bytes } = run('ffmpeg', [
    ...['-v', 'fatal', '-threads', '1', '-noautorotate', '-i', path, '-map', '0:v:0', ...filter, ...args],
    ...['-vsync', 'passthrough', '-f', 'rawvideo', '-'],
  ]);
  const size = frameBytes(clip);
  const frames = Array.from({ length: bytes.length / size }, (_, n) => bytes.subarray(n * size, (n + 1) * size));
  const redFirst = (gbr: Buffer) => Buffer.concat([gbr.subarray((2 * size) / 3), gbr.subarray(0, (2 * size) / 3)]);
  return family === 'rgb' ? frames.map(redFirst) : frames;
}

export async function framesInOrder(clip: Clip, count = clip.numFrames) {
  using engine = new Engine({ threads: 1, checked: true });
  const frames = [];
  for await (const frame of engine.frames(clip, { count })) frames.push(Buffer.from(packPlanes(frame.planes)));
  return frames;
}

/** A new engine has no running decoder and no recent frames, so this is always a seek. */
export async function seek(clip: Clip, n: number) {
  using engine = new Engine({ threads: 1, checked: true });
  using frame = await engine.frame(clip, n);
  return { bytes: Buffer.from(packPlanes(frame.planes)), props: frame.props };
}

export async function frameProps(clip: Clip) {
  using engine = new Engine({ threads: 1 });
  const props = [];
  for await (const frame of engine.frames(clip)) props.push(frame.props);
  return props;
}

/** Codecs whose inverse transform may round differently from one decoder to the next. */
const INEXACT = /^(mpeg\d|msmpeg|wmv|flv|dv|prores|mjpeg|dnx|theora)/;

export function expectSameFrames(codec: string, clip: Clip, ours: Buffer[], theirs: Buffer[]) {
  expect(ours.length).toBe(theirs.length);
  const psnr = (n: number) =>
    difference(samplesOf(clip, ours[n]), samplesOf(clip, theirs[n]), peakOf(clip.format)).psnr;
  const isRight = (n: number) => ours[n].equals(theirs[n]) || (INEXACT.test(codec) && psnr(n) > 50);
  expect([...ours.keys()].filter((n) => !isRight(n))).toEqual([]);
}

export async function expectExactSeeks(clip: Clip, inOrder: Buffer[], frames: Iterable<number>) {
  const wrong = [];
  for (const n of new Set(frames)) if (!(await seek(clip, n)).bytes.equals(inOrder[n])) wrong.push(n);
  expect(wrong).toEqual([]);
}

export const rateOf = ({ timeline: { fps } }: Clip) => fps && `${fps.num}/${fps.den}`;

export const timesOf = ({ timeline, numFrames }: Clip) =>
  Array.from({ length: numFrames }, (_, n) => toNumber(timeline.time(n)));
