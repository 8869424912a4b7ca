import type { Clip } from '../../engine/clip.ts';
import { UserError } from '../../platform/errors.ts';
import { describeShape } from '../map-planes.ts';

/** Checks that clips whose frames are to follow each other have one size and format. */
export function requireAlike(clips: readonly Clip[]): void {
  const odd = clips.find((each) => describeShape(each) !== describeShape(clips[0]));
  if (odd) throw new UserError(`clips must all be alike, got ${describeShape(clips[0])} and ${describeShape(odd)}.`);
}
