import { kernels } from '#kernels/merge';
import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { peakOf, planeSize, replaceFormat, type Size, type VideoFormat } from '../../../engine/format.ts';
import { at, windowOf } from '../../../engine/frame.ts';
import { bool, clip, planes, selectPlanes } from '../../../engine/params.ts';
import { requireShape } from '../../checks.ts';
import { mapPlanes, pointArguments } from '../../map-planes.ts';
import { bilinear } from '../../resize/index.ts';
import { expr, exprOnPlanes } from '../expr/expr.ts';
import { shufflePlanes } from '../layout/shuffle-planes.ts';
import { isChroma, isFullRange, sampleRange } from './sample-range.ts';

const greyOf = (format: VideoFormat) => replaceFormat(format, { family: 'gray' });

function shrinkMask(clip: Clip, size: Size): Clip {
  if (clip.format.bits > 8 || (size.width === clip.width && size.height === clip.height))
    return bilinear({ clip, ...size });
  // Halving gives many exact ties, which VapourSynth rounds to even.
  const fine = bilinear({ clip, ...size, format: 'GRAY16', range_in_s: 'limited', range_s: 'limited' });
  return expr({ clips: fine, expr: 'x 256 /', format: clip.format });
}

/** A clip of `format` whose planes are all the first of `mask`. It is scaled only if chroma is to be merged. */
function spreadFirstPlane(mask: Clip, format: VideoFormat, chosen: readonly boolean[]): Clip {
  const first = shufflePlanes({ clips: mask, planes: 0, colorfamily: 'gray' });
  const chromaSize = planeSize({ ...mask, format }, 1);
  const reduced = chosen.includes(true, 1) ? shrinkMask(first, chromaSize) : undefined;
  return deriveClip(mask, { format, reads: [first, reduced] }, async (n, job) => {
    const [luma, chroma] = await Promise.all([job.frame(first, n), reduced && job.frame(reduced, n)]);
    // Chroma that is not merged is never read, so any plane of its size will do.
    const other = chroma?.planes[0] ?? windowOf(luma.planes[0], 0, 0, chromaSize);
    return { planes: [luma.planes[0], other, other].slice(0, format.numPlanes) };
  });
}

/** The sample value that premultiplying leaves as it is. */
function zeroLevel(clip: Clip, plane: number): number {
  const { format } = clip;
  if (isChroma(format, plane)) return sampleRange(format, true).middle;
  return isFullRange(clip) || format.sampleType === 'float' ? 0 : 16 << (format.bits - 8);
}

export const maskedMerge = defineFilter({
  id: 'std.MaskedMerge',
  title: 'Blend through a mask',
  summary: 'Shows the first clip where a mask is black and the second where it is white.',
  group: 'Masks and mixing',
  params: {
    clipa: clip(),
    clipb: clip({ label: 'Blend with', doc: 'The clip to show where the mask is white.' }),
    mask: clip({ doc: 'A clip of the same size and depth. A grey one serves for every plane.' }),
    planes: planes(),
    first_plane: bool({ default: false, label: 'Luma mask', doc: "Uses the mask's first plane for every plane." }),
    premultiplied: bool({ default: false, advanced: true, doc: 'Says that clipb is already multiplied by the mask.' }),
  },
  create({ clipa, clipb, mask, planes, first_plane, premultiplied }) {
    const { format } = clipa;
    requireShape('clipb', clipb, clipa);
    const chosen = selectPlanes(format, planes);
    const spread = first_plane || mask.format.family === 'gray';
    const used = spread ? greyOf : (all: VideoFormat) => all;
    requireShape('mask', { ...mask, format: used(mask.format) }, { ...clipa, format: used(format) });
    const allGrey = format.family === 'gray' && mask.format === format;
    const clips = [clipa, clipb, spread && !allGrey ? spreadFirstPlane(mask, format, chosen) : mask];
    const share = format.sampleType === 'float' ? 'z 0 max 1 min' : `z ${peakOf(format)} /`;
    if (premultiplied)
      return exprOnPlanes(clips, planes, (plane) => `x ${zeroLevel(clipa, plane)} - 1 ${share} - * y +`);
    if (format.sampleType === 'float') return exprOnPlanes(clips, planes, () => `x y x - ${share} * +`);
    return mapPlanes(clips, chosen, (band) =>
      kernels.maskedMerge(...pointArguments(band), ...at(band.sources[1]), ...at(band.sources[2]), format.bits),
    );
  },
});

export const preMultiply = defineFilter({
  id: 'std.PreMultiply',
  title: 'Multiply by a mask',
  summary: 'Darkens a clip where its alpha is not white, for "Blend through a mask" with premultiplied.',
  group: 'Building blocks',
  params: { clip: clip(), alpha: clip({ doc: 'A grey clip of the same size and depth.' }) },
  create({ clip, alpha }) {
    const { format } = clip;
    requireShape('alpha', alpha, { ...clip, format: greyOf(format) });
    const spread = spreadFirstPlane(alpha, format, selectPlanes(format, undefined));
    return exprOnPlanes([clip, spread], undefined, (plane) => {
      const zero = zeroLevel(clip, plane);
      return `x ${zero} - y * ${peakOf(format)} / ${zero} +`;
    });
  },
});
