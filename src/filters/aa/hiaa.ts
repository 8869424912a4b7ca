import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { replaceFormat, type Size } from '../../engine/format.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { joinPlanes, onColumns, splitPlanes } from '../each-plane.ts';
import { type Doubler, enlarge, enlargedWindow, wholeOf } from '../fields/nnedi3/enlarge.ts';
import { interpolator } from '../fields/nnedi3/interpolate.ts';
import { maskedMerge, merge } from '../std/index.ts';
import { aBlur, aSobel, aWarp, aWarpSharp2 } from '../warp/index.ts';
import { HIAA_PARAMS, type HiaaArguments, SANGNOM_STRENGTH } from './hiaa-params.ts';
import { sangNomBothWays } from './maa2.ts';
import { overlayMask, ownMasks, presetMasks } from './masks.ts';
import { convert, filled, planeModes, PROCESS } from './params.ts';
import { doublingsFor, eedi3Doubler, scale } from './scale.ts';
import { contraSharpen, edgeSharpen, limitedSharpen, unsharpMask } from './sharpen.ts';

type Nnedi3 = ReturnType<typeof interpolator>;

const times = ({ width, height }: Size, factor: number): Size => ({
  width: Math.round(width * factor),
  height: Math.round(height * factor),
});

function enlargeBy(clip: Clip, factor: number, double: Doubler): Clip {
  const size = times(clip, factor);
  const doublings = doublingsFor(wholeOf(clip), size);
  return scale(enlarge(clip, doublings, double), 'spline36', size, enlargedWindow(wholeOf(clip), doublings));
}

/** The first step of daa: the mean of the two pictures that the two fields give. */
function blendFields(plane: Clip, { preaa }: HiaaArguments, nnedi3: Nnedi3): Clip {
  const blend = (clip: Clip) =>
    merge({ clipa: nnedi3({ clip, field: 0, dh: false }), clipb: nnedi3({ clip, field: 1, dh: false }) });
  const columns = preaa === 'hor' || preaa === 'both' ? onColumns(plane, blend) : plane;
  return preaa === 'ver' || preaa === 'both' ? blend(columns) : columns;
}

/** Warps by the edges at the size of `plane`, reading from a copy four times as large whose corner sample is that of `plane`. */
function warpFourfold(
  large: Clip,
  plane: Clip,
  { aw_thresh: thresh, aw_blur: blur, aw_depth: depth = 2, kernel_d }: HiaaArguments,
): Clip {
  const span = (length: number, size: number) => ({ start: (0.375 * length) / size, length });
  const window = { x: span(large.width, plane.width), y: span(large.height, plane.height) };
  const mask = aBlur({ clip: aSobel({ clip: scale(large, kernel_d, plane), thresh }), blur });
  return aWarp({ clip: scale(large, 'spline36', times(plane, 4), window), mask, depth });
}

function sharpen(large: Clip, plane: Clip, supersampled: Clip, args: HiaaArguments): Clip {
  switch (args.sharp) {
    case 'none':
      return large;
    case 'lsfmod':
      return limitedSharpen(large, args.lsf_strength, args.lsf_defaults);
    case 'msharpen':
      return edgeSharpen(large, args.ms_strength, args.ms_threshold);
    case 'awarpsharp2':
      return aWarpSharp2({ clip: large, thresh: args.aw_thresh, blur: args.aw_blur, depth: args.aw_depth ?? 4 });
    case 'awarp4':
      return warpFourfold(large, plane, args);
    case 'csmod': {
      if (args.cs_limit === 'none') return unsharpMask(large, args.cs_strength);
      const bySource = args.cs_limit === 'src' || (args.cs_limit === 'auto' && args.preaa !== 'none');
      return contraSharpen(large, scale(bySource ? plane : supersampled, 'spline36', large), args.cs_strength);
    }
  }
}

function antialias(plane: Clip, args: HiaaArguments, nnedi3: Nnedi3, sangNomStrength: number, mask?: Clip): Clip {
  const { aa, ss, ssf = aa === 'sangnom2' ? 2 : 1 } = args;
  const byNnedi3: Doubler = (clip, field) => nnedi3({ clip, field, dh: true });
  const search = {
    alpha: args.ee_alpha,
    beta: args.ee_beta,
    gamma: args.ee_gamma,
    nrad: args.ee_nrad,
    mdis: args.ee_mdis,
    hp: args.ee_hp,
  };

  const blended = blendFields(plane, args, nnedi3);
  const supersampled =
    ss === 'nnedi3'
      ? enlargeBy(blended, ssf, byNnedi3)
      : scale(blended, ss, times(plane, ssf), wholeOf(plane), args.noring);
  let large = supersampled;
  if (aa === 'nnedi3') large = enlargeBy(large, 2, byNnedi3);
  if (aa.startsWith('eedi3')) large = enlargeBy(large, args.ee_fac, eedi3Doubler(search, true, mask));
  if (sangNomStrength) large = sangNomBothWays(large, sangNomStrength);
  const smoothed = scale(sharpen(large, plane, supersampled, args), args.kernel_d, plane);
  return mask ? maskedMerge({ clipa: plane, clipb: smoothed, mask }) : smoothed;
}

function masksOf(clip: Clip, { mclip, mask = mclip ? 'none' : 'simple', mthr }: HiaaArguments): Clip[] | undefined {
  if (mclip && mask !== 'none') throw new UserError('give mask or mclip, not both.');
  if (mclip) return ownMasks(mclip, clip);
  return mask === 'none' ? undefined : presetMasks(splitPlanes(clip), mask, mthr);
}

export const hiaa = defineFilter({
  id: 'aa.HiAA',
  title: 'Smooth jagged lines',
  summary:
    'Redraws the edges at a larger size, with a choice of methods, masks and sharpeners. Made for cartoons and badly deinterlaced video.',
  group: 'Edges and halos',
  keywords: ['antialiasing', 'anti-aliasing', 'jaggies', 'stairs'],
  credit: 'line0',
  params: HIAA_PARAMS,
  create(args) {
    const { format } = args.clip;
    const { fmt_out = format, sa_aa = args.aa.includes('sangnom') ? SANGNOM_STRENGTH : 0, sa_aac = 0 } = args;
    const clip = convert(
      args.clip,
      replaceFormat(format, { bits: Math.min(Math.max(format.bits, fmt_out.bits), 16) }),
      args,
    );
    const masks = masksOf(clip, args);
    if (args.show && !masks) throw new UserError('show needs a mask, but mask is none.');
    if (args.show && masks) return convert(overlayMask(clip, masks[0]), fmt_out, args);

    const { nn_nsize: nsize, nn_nns: nns, nn_qual: qual, nn_etype: etype, nn_pscrn: pscrn, weights } = args;
    const nnedi3 = interpolator(clip.format, { nsize, nns, qual, etype, pscrn, weights });
    const modes = planeModes(format, args);
    const planes = splitPlanes(clip).map((plane, index) => {
      if (modes[index] < PROCESS) return modes[index] > 0 ? plane : filled(plane, modes[index]);
      const strength = index > 0 && format.family === 'yuv' ? sa_aac : sa_aa;
      return antialias(plane, args, nnedi3, strength, modes[index] === PROCESS ? masks?.[index] : undefined);
    });
    return convert(joinPlanes(clip, planes), fmt_out, args);
  },
  advise: adviseProgressive,
});
