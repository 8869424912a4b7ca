// Steps that say what is wanted, and work out their sizes and tags from the picture that they are given.
import type { Clip, ClipInfo } from '../../engine/clip.ts';
import { type Arguments, type BuildContext, defineFilter } from '../../engine/define-filter.ts';
import type { Size } from '../../engine/format.ts';
import { choice, clip, int } from '../../engine/params.ts';
import { isHdr, withProps } from '../../engine/props.ts';
import { ONE, toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { NEURONS } from '../fields/nnedi3/layout.ts';
import { weightsParam } from '../fields/nnedi3/params.ts';
import { rpow2 } from '../fields/nnedi3/rpow2.ts';
import { tonemap } from '../placebo/tonemap/tonemap.ts';
import { PRIMARIES } from '../resize/colour/primaries.ts';
import { type ColourTags, completeTags } from '../resize/colour/space.ts';
import { bicubic, spline36 } from '../resize/resizers.ts';
import { retag } from '../std/tags/retag.ts';
import { qualityParam, upscale } from '../upscale/upscale.ts';

/** NNEDI3 has nothing to add to an enlargement smaller than this. */
const WORTH_DOUBLING = 1.2;
const HD_LINES = 1080;
const WIDESCREEN = 16 / 9;

/** HDR, or the wide colours that go with it. */
export const isWide = (picture: ClipInfo): boolean =>
  isHdr(picture.props) || completeTags(picture, picture.props).primaries === PRIMARIES['2020'][0];

const even = (side: number): number => Math.max(2, 2 * Math.round(side / 2));
const shownSize = ({ width, height, props }: ClipInfo): Size => ({ width: width * toNumber(props.sar), height });
const square = (picture: Clip): Clip => retag(picture, (props) => withProps(props, { sar: ONE }));

/** Players guess missing colours from the size of the file, which a crop or a resize may have changed since. */
const sizeAsShot = ({ footage }: BuildContext, picture: Clip): Size => footage?.source ?? picture;

/** The colours that players would guess for `model` at this size, where it does not name them. Not all guess alike. */
function withTags(picture: Clip, model: Clip, { width, height }: Size): Clip {
  const tags = completeTags({ format: model.format, width, height }, model.props);
  const isTagged = (Object.keys(tags) as (keyof ColourTags)[]).every((name) => model.props[name] === tags[name]);
  return isTagged ? picture : retag(picture, (props) => withProps(props, tags));
}

export const tagColours = defineFilter({
  id: 'reweave.TagColours',
  title: 'Fill in missing colour tags',
  summary: 'Names the colours of a video that does not, so that all players show them alike. Tags that it has stay.',
  group: 'Colour',
  keywords: ['color tags', 'color space'],
  params: { clip: clip() },
  create: ({ clip }) => withTags(clip, clip, clip),
  analyse: async ({ clip }, context) => withTags(clip, clip, sizeAsShot(context, clip)),
});

function forAnyPlayer(clip: Clip, shot: Size): Clip {
  const [width, height] = [even(shownSize(clip).width), even(clip.height)];
  const toned = isWide(clip) ? tonemap({ clip, format: 'YUV420P8' }) : clip;
  const resized = spline36({ clip: toned, width, height, format: 'YUV420P8', dither_type: 'ordered' });
  // Tone mapping, and a conversion from RGB, set tags of their own.
  const tagged = toned === clip && clip.format.family !== 'rgb' ? withTags(resized, clip, shot) : resized;
  return width !== clip.width || height !== clip.height ? square(tagged) : tagged;
}

export const playAnywhere = defineFilter({
  id: 'reweave.PlayAnywhere',
  title: 'Square pixels and plain colours',
  summary:
    'Gives what phones and web sites can be trusted with: square pixels, SDR, 8-bit 4:2:0 and colour tags. The shape and the rows stay.',
  group: 'Borders and size',
  params: { clip: clip() },
  create: ({ clip }) => forAnyPlayer(clip, clip),
  analyse: async ({ clip }, context) => forAnyPlayer(clip, sizeAsShot(context, clip)),
});

const HD_PARAMS = {
  clip: clip(),
  lines: int({
    default: HD_LINES,
    min: 48,
    max: 4320,
    label: 'Lines of the screen',
    doc: 'The height of the 16:9 screen to fill: 720, 1080, or 2160 for 4K. It is turned for an upright picture.',
  }),
  quality: qualityParam,
  nns: choice([...NEURONS.keys()], {
    optional: true,
    advanced: true,
    label: 'NNEDI3 instead',
    labels: NEURONS.map((count) => `With ${count} neurons`),
    doc: 'Enlarges with NNEDI3, which smooths lines but recovers less. So does naming its weights.',
  }),
  weights: weightsParam,
};

/** The largest size of the same shape that fits the screen, unless the picture fills that already. */
export function sizeOnScreen(picture: ClipInfo, lines = HD_LINES): Size | undefined {
  const { width, height } = shownSize(picture);
  const scale = Math.min(Math.round(lines * WIDESCREEN) / Math.max(width, height), lines / Math.min(width, height));
  return scale > 1 ? { width: even(width * scale), height: even(height * scale) } : undefined;
}

function enlarged(clip: Clip, size: Size, { quality, nns, weights }: Arguments<typeof HD_PARAMS>): Clip {
  // Weights that are merely installed have not been asked for.
  if (nns === undefined && (!weights || weights.standby)) return upscale({ clip, ...size, quality });
  if (quality !== 'best')
    throw new UserError("quality is the learned upscaler's, and nns and weights choose NNEDI3 instead.");
  const growth = Math.max(size.width / clip.width, size.height / clip.height);
  if (growth < WORTH_DOUBLING) return spline36({ clip, ...size });
  return rpow2({ clip, rfactor: growth > 3 ? 4 : 2, nns: nns ?? 1, weights, fwidth: size.width, fheight: size.height });
}

function fillScreen(args: Arguments<typeof HD_PARAMS>, shot: Size): Clip {
  const { clip, lines } = args;
  const size = sizeOnScreen(clip, lines);
  if (!size) return clip;
  const large = enlarged(withTags(clip, clip, shot), size, args);
  const colours = { matrix_s: '709', transfer_s: '709', primaries_s: '709', range_s: 'limited' };
  return square(
    isWide(clip) ? large : bicubic({ clip: large, format: 'YUV420P8', ...colours, dither_type: 'ordered' }),
  );
}

export const toHd = defineFilter({
  id: 'reweave.ToHD',
  title: 'Enlarge to HD',
  summary:
    'Enlarges to the largest size of the same shape that fits an HD screen, with recovered detail, square pixels and the colours of HD.',
  group: 'Borders and size',
  keywords: ['upscale', 'upscaling', '1080p', '4k', 'youtube'],
  params: HD_PARAMS,
  create: (args) => fillScreen(args, args.clip),
  analyse: async (args, context) => fillScreen(args, sizeAsShot(context, args.clip)),
  advise: (args) =>
    sizeOnScreen(args.clip, args.lines)
      ? adviseProgressive(args)
      : { message: 'This video fills that screen already, so it is left as it is.' },
});
