import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import type { Table } from '../../../engine/kernel.ts';
import { type FrameProps, isHdr } from '../../../engine/props.ts';
import { ramp } from '../../../engine/statistics.ts';
import { UserError } from '../../../platform/errors.ts';
import { MATRICES } from '../../resize/colour/matrices.ts';
import { PRIMARIES } from '../../resize/colour/primaries.ts';
import { type ColourTags, RGB_MATRIX } from '../../resize/colour/space.ts';
import { bicubic } from '../../resize/index.ts';
import { HAAS } from '../credit.ts';
import { CURVES, SDR_WHITE, transferTag } from '../transfers.ts';
import { type Brightness, type PerFrame, sceneBrightness } from './brightness.ts';
import { TONE_CURVES } from './curves.ts';
import { mapColours } from './map-colours.ts';
import { greyLight, type Mapping, planMapping } from './mapping.ts';
import { TONEMAP_PARAMS, type TonemapArguments } from './params.ts';
import { asInput, GAMUTS, NUMBERED_TRANSFERS, sourceColours, type Space, spaceOf, statedPeak } from './spaces.ts';

const BT709 = GAMUTS[2];
/** What most HDR10 is mastered to. */
const USUAL_PQ_PEAK = 1000 / SDR_WHITE;
const USUAL_AVERAGE = 0.25;
/** In display whites: the highlights of a scene that starts to count as bright, and of one that is wholly so. */
const BRIGHT_SCENE = { from: 0.5, to: 1.1 };
/** Its curve reaches this far above its highlights, whether or not a lamp is there just now. */
const HEADROOM = 3;
/** The matrices that the kernel can undo by itself. */
const PLAIN_MATRICES: number[] = (['709', 'fcc', '470bg', '170m', '240m', '2020ncl'] as const).map(
  (name) => MATRICES[name][0],
);
const MATRIX_BY_PRIMARIES = new Map<number, number>([
  [PRIMARIES['2020'][0], MATRICES['2020ncl'][0]],
  [PRIMARIES['170m'][0], MATRICES['170m'][0]],
  [PRIMARIES['470bg'][0], MATRICES['470bg'][0]],
]);

/** Grey, and YUV that takes more than a matrix to undo, go by way of RGB. */
function prepared(clip: Clip, tags: ColourTags): Clip {
  const { family } = clip.format;
  if (family === 'rgb' || (family === 'yuv' && PLAIN_MATRICES.includes(tags.matrix))) return clip;
  return bicubic({ clip, format: 'RGBS', ...asInput(tags) });
}

function outputTags({ gamut, transfer }: Space, rgb: boolean): Partial<FrameProps> & ColourTags {
  return {
    matrix: rgb ? RGB_MATRIX : (MATRIX_BY_PRIMARIES.get(gamut.code) ?? MATRICES['709'][0]),
    primaries: gamut.code,
    transfer: transferTag(transfer),
    range: rgb ? 'full' : 'limited',
    // These described light that is no longer there.
    mastering: undefined,
    maxCll: undefined,
    maxFall: undefined,
  };
}

/** From 0 to 1. A scene that fits the display needs no help, however much of it is bright. */
const brightShare = ({ peak, highlights }: Brightness, white: number): number =>
  ramp(highlights / white, BRIGHT_SCENE.from, BRIGHT_SCENE.to) * ramp(peak / white, 1, 2);

/** Chooses each frame's tone curve. A measured peak counts only between the display's and the source's own. */
function toneChooser(
  args: TonemapArguments,
  tags: ColourTags,
  from: Space,
  to: Space,
  mapping: Mapping,
): PerFrame<Table> {
  const { src_peak, src_avg, dst_avg, max_boost } = args;
  const isPq = from.transfer === CURVES.pq;
  const stated = src_peak ?? (isPq ? statedPeak(args.clip.props) : undefined);
  const highest = Math.min(stated ?? Infinity, from.levels.white);
  const display = (to.levels.white * args.dst_scale) / args.src_scale;
  const exposes = (src_avg ?? dst_avg ?? max_boost) !== undefined;
  const exposure = (average: number) =>
    exposes
      ? Math.min(
          ((dst_avg ?? USUAL_AVERAGE) * args.dst_scale) / ((src_avg ?? average) * args.src_scale),
          max_boost ?? 1,
        )
      : 1;

  if (args.darken_bright_scenes && !args.dynamic_peak_detection) {
    throw new UserError('darken_bright_scenes needs dynamic_peak_detection, which measures the scenes.');
  }
  const darkens =
    args.darken_bright_scenes ?? Number(!exposes && TONE_CURVES[args.tone_mapping_algo].name === 'bt2390');

  if (!args.dynamic_peak_detection || (highest <= display && !exposes)) {
    const guessed = isPq && stated === undefined && highest > display;
    const tone = mapping.tone(guessed ? Math.max(USUAL_PQ_PEAK, display) : highest, exposure(USUAL_AVERAGE));
    return { inputs: [], get: () => Promise.resolve(tone) };
  }
  const brightness = sceneBrightness(args, tags, (signal) => greyLight(from, signal));
  return {
    inputs: brightness.inputs,
    catchUp: brightness.catchUp,
    async get(job, n) {
      const scene = await brightness.get(job, n);
      const gain = exposure(scene.average);
      const peak = Math.min(Math.max(scene.peak, display / gain), highest);
      // src_scale is left out, or this would work against it.
      const share = darkens * brightShare({ ...scene, peak }, to.levels.white * args.dst_scale);
      return mapping.tone(peak, gain, { share, peak: Math.min(Math.max(peak, HEADROOM * scene.highlights), highest) });
    },
  };
}

export const tonemap = defineFilter({
  id: 'placebo.Tonemap',
  positions:
    'clip srcp srct srcl src_peak src_avg src_scale dstp dstt dstl dst_peak dst_avg dst_scale dynamic_peak_detection smoothing_period scene_threshold_low scene_threshold_high intent tone_mapping_algo tone_mapping_param desaturation_strength desaturation_exponent desaturation_base max_boost gamut_warning',
  title: 'HDR to SDR',
  summary:
    'Fits the brightness and colours of HDR video into what an ordinary screen shows, so that it no longer looks washed out.',
  group: 'Colour',
  keywords: ['hlg', 'hdr10', 'pq', 'dolby vision', 'tone mapping', 'iphone', 'washed out'],
  credit: `${HAAS}; the curves are those of ITU-R BT.2390, John Hable and Erik Reinhard`,
  params: TONEMAP_PARAMS,
  create(args) {
    const { clip, format = clip.format } = args;
    const { tags, colours, transfer } = sourceColours(clip, args.srcp, args.srct);
    const from = spaceOf(colours, transfer, args.srcl, args.src_peak);
    const to = spaceOf(
      GAMUTS[args.dstp - 1] ?? BT709,
      NUMBERED_TRANSFERS[args.dstt - 1] ?? CURVES.gamma22,
      args.dstl,
      args.dst_peak,
    );
    const mapping = planMapping(args, from, to);
    const tones = toneChooser(args, tags, from, to, mapping);
    const source = { clip: prepared(clip, tags), tags };
    return mapColours(source, format, outputTags(to, format.family === 'rgb'), mapping, tones);
  },
  advise({ clip, srct, srcp, dstt, dstp }) {
    const converts =
      isHdr(clip.props) || clip.props.primaries === PRIMARIES['2020'][0] || srct + srcp > 0 || dstt !== 1 || dstp !== 3;
    if (converts) return undefined;
    return { message: 'This video is not tagged as HDR. If it looks washed out, set Input transfer under Advanced.' };
  },
});
