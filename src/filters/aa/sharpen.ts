// Sharpeners for one plane, as a grey clip. A strength of 100 doubles the finest detail.
import type { Clip } from '../../engine/clip.ts';
import { removeGrain } from '../rgvs/index.ts';
import { expr, makeDiff, maskedMerge, maximum, minimum } from '../std/index.ts';
import { edgeMask } from './masks.ts';
import { unitOf } from './params.ts';

const blurred = (clip: Clip): Clip => removeGrain({ clip, mode: 11 });

export const unsharpMask = (clip: Clip, strength: number, soft = blurred(clip)): Clip =>
  expr({ clips: [clip, soft], expr: `x x y - ${strength / 100} * +` });

/** Didée's contra-sharpening: gives back detail, but nowhere more than was lost from `source` nearby. */
export function contraSharpen(clip: Clip, source: Clip, strength: number): Clip {
  const lost = makeDiff({ clipa: source, clipb: clip });
  const zero = 128 * unitOf(clip);
  const limited = `x y - ${strength / 100} * z ${zero} - 0 min max a ${zero} - 0 max min`;
  return expr({
    clips: [clip, blurred(clip), minimum({ clip: lost }), maximum({ clip: lost })],
    expr: `x ${limited} +`,
  });
}

export const LIMITED_PRESETS = ['old', 'slow', 'fast'] as const;

/**
 * After LimitedSharpen: each pixel may pass the range of its neighbours by a small overshoot only.
 * `old` fixes that at one code value, the others let it grow with the strength, and `slow` favours faint detail.
 */
export function limitedSharpen(clip: Clip, strength: number, preset: (typeof LIMITED_PRESETS)[number]): Clip {
  const unit = unitOf(clip);
  const overshoot = unit * (preset === 'old' ? 1 : strength / 100);
  // Detail of 16 code values is amplified as by the other presets, and detail of 1 nearly three times as much.
  const detail = preset === 'slow' ? `x y - dup abs ${unit} + ${17 * unit} / sqrt /` : 'x y -';
  return expr({
    clips: [clip, blurred(clip), minimum({ clip }), maximum({ clip })],
    expr: `x ${detail} ${strength / 100} * + z ${overshoot} - max a ${overshoot} + min`,
  });
}

/** After Donald Graft's MSharpen: an unsharp mask on the edges alone. 255 is its full strength. */
export function edgeSharpen(clip: Clip, strength: number, threshold: number): Clip {
  const soft = removeGrain({ clip, mode: 20 });
  const sharp = unsharpMask(clip, (300 * strength) / 255, soft);
  return maskedMerge({ clipa: clip, clipb: sharp, mask: edgeMask(soft, threshold) });
}
