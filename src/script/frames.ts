// What a script may learn about a frame.
import { type Clip, createClip } from '../engine/clip.ts';
import { planeSize, type Shape } from '../engine/format.ts';
import { type Frame, packPlanes, rowSamples, windowOf } from '../engine/frame.ts';
import type { FrameProps } from '../engine/props.ts';
import { ONE } from '../engine/rational.ts';
import { constantTimeline } from '../engine/timeline.ts';
import { describeShape } from '../filters/checks.ts';
import { UserError } from '../platform/errors.ts';
import { fromBase64, PART_BYTES, toBase64 } from './base64.ts';
import { namedProps, timeProps } from '../filters/std/tags/named-props.ts';
import type { Pixels, Shown } from './per-frame.ts';
import type { FrameFacts } from './protocol.ts';
import type { RequestFor } from './requests.ts';

function checkIndex(name: string, value: number, count: number): void {
  if (value < 0 || value >= count) throw new UserError(`${name} must be from 0 to ${count - 1}, got ${value}.`);
}

export const checkFrameNumber = (clip: Clip, n: number): void => checkIndex('the frame number', n, clip.numFrames);

export const frameFacts = ({ entry, n, frame }: Shown): FrameFacts => ({
  of: entry.facts,
  n,
  props: { ...namedProps(frame.props), ...timeProps(entry.clip, n) },
});

/** A copy, for looking at a few values. */
export function readRow({ planes, format }: Frame, plane: number, y: number): number[] {
  if (format.sampleType === 'float' && format.bits === 16) {
    throw new UserError(`the samples of ${format.name} cannot be read. Convert the clip to 32 bits first.`);
  }
  checkIndex('plane', plane, planes.length);
  checkIndex('y', y, planes[plane].height);
  return Array.from(rowSamples(planes[plane], format, y));
}

/** As many rows from `top` on as one answer holds, without padding. */
export function readRows({ planes }: Frame, index: number, top: number): string {
  checkIndex('plane', index, planes.length);
  const plane = planes[index];
  checkIndex('y', top, plane.height);
  const height = Math.min(plane.height - top, Math.floor(PART_BYTES / (plane.width * plane.bytesPerSample)));
  return toBase64(packPlanes([windowOf(plane, 0, top, { width: plane.width, height })]));
}

/** Keeps part of a plane that a per-frame function has written. `planes` are those of a frame of `shape`. */
export function writePixels(planes: Pixels, shape: Shape, { plane, offset, data }: RequestFor<'pixels'>): void {
  checkIndex('plane', plane, shape.format.numPlanes);
  const { width, height } = planeSize(shape, plane);
  const [bytes, part] = [(planes[plane] ??= new Uint8Array(width * height * shape.format.bytes)), fromBase64(data)];
  if (offset + part.length > bytes.length)
    throw new UserError(`the function must give ${describeShape(shape)} like its clip.`);
  bytes.set(part, offset);
}

/** A clip of one frame, a second long. */
export const stillClip = (clip: Clip, n: number, props: FrameProps): Clip =>
  createClip({ ...clip, props, timeline: constantTimeline(1, ONE), reads: [clip] }, async (_, job) => ({
    planes: (await job.frame(clip, n)).planes,
  }));
