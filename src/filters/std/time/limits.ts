import { UserError } from '../../../platform/errors.ts';

export const MAX_FRAMES = 2 ** 31 - 1;

/** The largest numerator or denominator of a frame rate. */
export const MAX_RATE_TERM = 10_000_000;

export function checkLength(length: number): void {
  if (length > MAX_FRAMES)
    throw new UserError(`the clip would have ${length} frames, but at most ${MAX_FRAMES} are possible.`);
}
