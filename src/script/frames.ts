// What a script may learn about a frame.
import { type Clip, createClip } from '../engine/clip.ts';
import { type Frame, rowSamples } from '../engine/frame.ts';
import type { FrameProps } from '../engine/props.ts';
import { ONE } from '../engine/rational.ts';
import { constantTimeline } from '../engine/timeline.ts';
import { UserError } from '../platform/errors.ts';
import { namedProps, timeProps } from '../filters/std/tags/named-props.ts';
import type { Shown } from './per-frame.ts';
import type { FrameFacts } from './protocol.ts';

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

/** A clip of one frame, a second long. */
export const stillClip = (clip: Clip, n: number, props: FrameProps): Clip =>
  createClip({ ...clip, props, timeline: constantTimeline(1, ONE), reads: [clip] }, async (_, job) => ({
    planes: (await job.frame(clip, n)).planes,
  }));
