// What the measurements of several frames say together, and how much of that is a fault.
import type { Clip } from '../../../engine/clip.ts';
import { median, ramp } from '../../../engine/statistics.ts';
import { tapePixel } from '../slide.ts';
import type { Misfit } from './measure.ts';

export function typicalMisfit(found: readonly (Misfit | undefined)[]): Misfit {
  const of = (key: keyof Misfit) => median(found.flatMap((misfit) => misfit?.[key] ?? []));
  return { right: of('right') ?? 0, down: of('down') ?? 0, smear: of('smear') ?? 0, gain: of('gain') ?? 1 };
}

/** In a tape's pixels. */
export const lengthOf = ({ right, down }: Misfit, clip: Clip): number => Math.hypot(right, down) / tapePixel(clip);

/** A tape or a cable delays colour, which puts it to the right and below. */
export const isLate = ({ right, down }: Misfit): boolean => right + down > 0;

/**
 * From 0 to 1, how much of the shift to undo. Half a pixel is only a wrong tag of where chroma sits, and a camera's
 * colour fringes look like a shift of a pixel or two, so a small one that is not late takes more proof.
 */
export function shiftShare(misfit: Misfit, clip: Clip): number {
  const length = lengthOf(misfit, clip);
  const proof = isLate(misfit) || length > 3.5 ? ramp(misfit.gain, 1.03, 1.08) : ramp(misfit.gain, 1.45, 1.6);
  return proof * ramp(length, 0.8, 1.3);
}

/** The same for the smear. Subsampled colour is always a little soft. */
export function smearShare({ smear }: Misfit, clip: Clip): number {
  const usual = 1.4 * Math.max(2 * tapePixel(clip), 2 ** clip.format.subW);
  return ramp(smear / usual, 1, 1.3);
}
