// Masks of the lines in one plane, as grey clips. Thresholds are on the 8-bit scale.
import type { Clip } from '../../engine/clip.ts';
import { peakOf, planeSize } from '../../engine/format.ts';
import { UserError } from '../../platform/errors.ts';
import { describeShape } from '../checks.ts';
import { joinPlanes, splitPlanes } from '../each-plane.ts';
import { bilinear } from '../resize/index.ts';
import { boxBlur, convolution, expr, inflate, maximum, median, sobel } from '../std/index.ts';
import { unitOf } from './params.ts';

const above = (clip: Clip, threshold: number): Clip =>
  expr({ clips: clip, expr: `x ${threshold * unitOf(clip)} > ${peakOf(clip.format)} *` });

/** Marks steps of more than `threshold` code values. */
export const edgeMask = (clip: Clip, threshold: number): Clip => above(sobel({ clip, scale: 1 / 4 }), threshold);

/** MAA's mask, from what MaskTools calls Sobel. */
export function maaMask(clip: Clip, threshold: number): Clip {
  const slopes = convolution({ clip, matrix: [0, -1, 0, -1, 0, 1, 0, 1, 0], divisor: 2, saturate: false });
  return inflate({ clip: above(slopes, threshold) });
}

/** Keeps the marked pixels around which, within `radius`, a share from `least` to `most` is marked. */
function byDensity(mask: Clip, radius: number, least: number, most: number): Clip {
  const peak = peakOf(mask.format);
  const density = boxBlur({ clip: mask, hradius: radius, vradius: radius });
  return expr({ clips: [mask, density], expr: `y ${least * peak} >= y ${most * peak} <= and x *` });
}

const simple = (clip: Clip, threshold: number): Clip => above(sobel({ clip }), threshold);

/** A line through a 9x9 window marks a third of it or more, and a speck far less. */
const withoutSpecks = (clip: Clip, threshold: number): Clip => byDensity(simple(clip, threshold), 4, 0.2, 1);

/** Texture marks nearly all of a 17x17 window. The median keeps the lines' edges in one piece. */
const linesOnly = (clip: Clip, threshold: number): Clip =>
  median({ clip: byDensity(withoutSpecks(clip, threshold), 8, 0, 0.7) });

const PRESETS = { simple, 'simple-cmb': simple, 'precise-cmb': withoutSpecks, lines: linesOnly };

export const MASK_PRESETS = Object.keys(PRESETS) as (keyof typeof PRESETS)[];

/** HiAA's mask for each of `planes`. All presets but `simple` give every plane the edges of them all. */
export function presetMasks(planes: readonly Clip[], preset: keyof typeof PRESETS, threshold: number): Clip[] {
  const masks = planes.map((plane) => PRESETS[preset](plane, threshold));
  const widen = (clip: Clip) => inflate({ clip: preset === 'simple' ? clip : maximum({ clip }) });
  if (preset === 'simple') return masks.map(widen);
  const sized = (clip: Clip, { width, height }: Clip) => bilinear({ clip, width, height });
  const combined = widen(masks.reduce((all, mask) => expr({ clips: [all, sized(mask, all)], expr: 'x y max' })));
  return planes.map((plane) => sized(combined, plane));
}

/** A user's mask as a grey clip for each plane of `clip`, at its depth. A grey mask serves for all of them. */
export function ownMasks(mask: Clip, clip: Clip): Clip[] {
  if (mask.width !== clip.width || mask.height !== clip.height) {
    throw new UserError(`mclip must be ${clip.width}x${clip.height} like the video, got ${describeShape(mask)}.`);
  }
  const given = splitPlanes(mask);
  const formula = `x ${peakOf(clip.format) / peakOf(mask.format)} *`;
  return splitPlanes(clip).map(({ format, width, height }, index) =>
    bilinear({ clip: expr({ clips: given[index] ?? given[0], expr: formula, format }), width, height }),
  );
}

/** The colour that marks a mask, on the 8-bit scale: green, or white in a grey clip. */
const MARK = { gray: [235], yuv: [145, 54, 34], rgb: [0, 255, 0] };

export function overlayMask(clip: Clip, mask: Clip): Clip {
  const tinted = splitPlanes(clip).map((plane, index) => {
    const mark = MARK[clip.format.family][index] * unitOf(clip);
    const clips = [plane, bilinear({ clip: mask, ...planeSize(clip, index) })];
    return expr({ clips, expr: `x ${mark} x - y ${2 * peakOf(clip.format)} / * +` });
  });
  return joinPlanes(clip, tinted);
}
