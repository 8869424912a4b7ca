// Checks on arguments that the parameters alone cannot make.
import type { Clip } from '../engine/clip.ts';
import type { Shape, VideoFormat } from '../engine/format.ts';
import { UserError } from '../platform/errors.ts';

/** A list argument's value for each plane. The last one given stands for the rest. */
export function perPlane<T>(name: string, values: readonly T[], format: VideoFormat): T[] {
  if (values.length > format.numPlanes) {
    throw new UserError(`${name} has ${values.length} values, more than ${format.name} has planes.`);
  }
  return Array.from({ length: format.numPlanes }, (_, index) => values[Math.min(index, values.length - 1)]);
}

export const describeShape = ({ width, height, format }: Shape): string => `${width}x${height} ${format.name}`;

/** Refuses the clip argument `name` unless it has the size and format of `model`. */
export function requireShape(name: string, clip: Shape, model: Shape): void {
  if (clip.format !== model.format || clip.width !== model.width || clip.height !== model.height) {
    throw new UserError(`${name} must be ${describeShape(model)} like the video, got ${describeShape(clip)}.`);
  }
}

export function requireLength(name: string, { numFrames }: Clip, length: number): void {
  if (numFrames !== length) throw new UserError(`${name} must have ${length} frames, got ${numFrames}.`);
}

/** Checks that clips whose frames are to follow each other have one size and format. */
export function requireAlike(clips: readonly Clip[]): void {
  const odd = clips.find((each) => describeShape(each) !== describeShape(clips[0]));
  if (odd) throw new UserError(`clips must all be alike, got ${describeShape(clips[0])} and ${describeShape(odd)}.`);
}
