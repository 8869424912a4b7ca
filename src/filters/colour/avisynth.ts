// AviSynth's two colour filters. Their numbers mean something else than those of std.Levels and reweave.Colour.
import { defineFilter } from '../../engine/define-filter.ts';
import { peakOf, type VideoFormat } from '../../engine/format.ts';
import { bool, clip, float, type FormatRule, INTEGER } from '../../engine/params.ts';
import { withSameFields } from '../repair/repair.ts';
import { expr } from '../std/expr/expr.ts';
import { shufflePlanes } from '../std/layout/shuffle-planes.ts';
import { lookUp } from '../std/pixel/lut.ts';

const credit = 'Ben Rudiak-Gould, Donald Graft and the AviSynth authors';

const coring = bool({
  default: true,
  label: 'Keep to the television range',
  doc: 'Takes 16 for black, and clips luma to 16-235 and chroma to 16-240. RGB is never cored.',
});

/** The lowest and the highest sample that a plane may have, and the size of an 8-bit step. */
function limitsOf(format: VideoFormat, isCored: boolean, isChroma: boolean) {
  const unit = 2 ** (format.bits - 8);
  return { unit, low: isCored ? 16 * unit : 0, high: isCored ? (isChroma ? 240 : 235) * unit : peakOf(format) };
}

const level = (doc: string) => float({ optional: true, min: -(2 ** 16), max: 2 ** 17, doc });

export const avisynthLevels = defineFilter({
  id: 'avs.Levels',
  title: 'Levels, as in AviSynth',
  summary: "Maps a range of brightness to another, and scales the colour to match. Levels are in the clip's own depth.",
  group: 'Building blocks',
  credit,
  params: {
    clip: clip({ accepts: INTEGER }),
    input_low: level('The level that counts as black. By default 0.'),
    gamma: float({ default: 1, min: 0.01, max: 10, doc: 'Above 1 brightens the middle tones.' }),
    input_high: level('The level that counts as white. By default the highest.'),
    output_low: level('What black becomes. By default 0.'),
    output_high: level('What white becomes. By default the highest level.'),
    coring,
  },
  create({ clip, gamma, coring, ...levels }) {
    const { format } = clip;
    const peak = peakOf(format);
    const { input_low = 0, input_high = peak, output_low = 0, output_high = peak } = levels;
    const [from, to] = [input_high - input_low || 1, output_high - output_low];
    function mapped(sample: number, plane: number): number {
      const isChroma = format.family === 'yuv' && plane > 0;
      const { unit, low, high } = limitsOf(format, coring && format.family !== 'rgb', isChroma);
      const stretch = peak / (high - low);
      const share = Math.min(1, Math.max(0, ((sample - low) * stretch - input_low) / from));
      const value = isChroma
        ? ((sample - 128 * unit) * to) / from + 128 * unit
        : (share ** (1 / gamma) * to + output_low) / stretch + low;
      return Math.min(high, Math.max(low, Math.round(value)));
    }
    return withSameFields(lookUp(clip, Array<boolean>(format.numPlanes).fill(true), mapped), clip);
  },
});

const INTEGER_YUV: FormatRule = {
  words: '8 to 16-bit YUV or grey',
  test: (format) => INTEGER.test(format) && format.family !== 'rgb',
};

export const tweak = defineFilter({
  id: 'avs.Tweak',
  title: 'Tweak, as in AviSynth',
  summary: 'Turns and scales the chroma, and scales and lifts the luma.',
  group: 'Building blocks',
  credit,
  params: {
    clip: clip({ accepts: INTEGER_YUV }),
    hue: float({ default: 0, min: -360, max: 360, unit: '°', doc: 'Above 0, red goes towards magenta.' }),
    sat: float({ default: 1, min: 0, max: 10, label: 'Saturation', doc: 'Multiplies the chroma. 0 gives grey.' }),
    bright: float({
      default: 0,
      min: -255,
      max: 255,
      label: 'Brightness',
      doc: 'Is added to the luma, in 8-bit steps.',
    }),
    cont: float({ default: 1, min: 0, max: 10, label: 'Contrast', doc: 'Multiplies the luma. Black stays.' }),
    coring,
  },
  create({ clip, hue, sat, bright, cont, coring }) {
    const [luma, chroma] = [false, true].map((isChroma) => limitsOf(clip.format, coring, isChroma));
    const clipped = ({ low, high }: typeof luma) => `${low} max ${high} min`;
    const forLuma = `x ${luma.low} - ${cont} * ${luma.low + bright * luma.unit} + ${clipped(luma)}`;
    if (clip.format.family === 'gray') return withSameFields(expr({ clips: [clip], expr: forLuma }), clip);
    const [cos, sin] = [Math.cos, Math.sin].map((part) => sat * part((hue * Math.PI) / 180));
    const grey = 128 * chroma.unit;
    const turned = (cross: number) => `x ${grey} - ${cos} * y ${grey} - ${cross} * + ${grey} + ${clipped(chroma)}`;
    const swapped = shufflePlanes({ clips: [clip], planes: [0, 2, 1], colorfamily: 'yuv' });
    return withSameFields(expr({ clips: [clip, swapped], expr: [forLuma, turned(sin), turned(-sin)] }), clip);
  },
});
