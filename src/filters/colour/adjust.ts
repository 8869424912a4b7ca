import type { Clip } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { clip, file, float, list } from '../../engine/params.ts';
import type { FieldOrder } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import { orderOf, withSameFields } from '../repair/repair.ts';
import { codingOf, rangeOf } from '../resize/coding.ts';
import { diagonal, inverse, product, transform } from '../resize/colour/matrix3.ts';
import { linearMatrix } from '../resize/colour/space.ts';
import { expr, exprOnPlanes } from '../std/expr/expr.ts';
import { lookUpColours } from './look-up.ts';
import { type ColourChange, recolour } from './recolour.ts';

/** What each control does at 100: a share of the range, a factor, and the logarithm of a channel's gain. */
const AT_MOST = { brightness: 0.25, contrast: 2, balance: 0.25 };
/** A pick that is nearly black, or far from grey, asks for wild gains. */
const MOST_GREY_GAIN = 2;

const bothWays = (doc: string) => float({ default: 0, min: -100, max: 100, doc });

const PARAMS = {
  clip: clip(),
  brightness: bothWays('Lifts or lowers the whole picture, black included.'),
  contrast: bothWays('Spreads light and dark apart, about the middle grey.'),
  gamma: float({ default: 1, min: 0.4, max: 2.5, doc: 'Above 1 brightens the middle tones. Black and white stay.' }),
  saturation: bothWays('How strong the colours are. At -100 the picture is black and white.'),
  hue: float({
    default: 0,
    min: -180,
    max: 180,
    unit: '°',
    doc: 'Turns all colours, like the tint knob of an NTSC set. Above 0, red goes towards yellow.',
  }),
  temperature: bothWays('Below 0 is bluer, and above 0 is warmer.'),
  tint: bothWays('Below 0 is greener, and above 0 is more magenta.'),
  grey: list(
    float({
      min: 0,
      max: 255,
      advanced: true,
      label: 'Should be grey',
      doc: 'The red, green and blue, from 0 to 255, of something that should be white or grey.',
    }),
    { optional: true, maxLength: 3 },
  ),
  lut: file({
    optional: true,
    label: 'Look-up table (.cube)',
    doc: 'A 1D or 3D table. It is applied after all the other settings.',
  }),
  lut_strength: float({
    default: 100,
    min: 0,
    max: 100,
    unit: '%',
    advanced: true,
    label: 'Table strength',
    doc: 'Mixes the result of the table with the picture before it.',
  }),
};

type Settings = Arguments<typeof PARAMS>;

function changeOf({
  clip,
  brightness,
  contrast,
  saturation,
  hue,
  temperature,
  tint,
  grey = [1, 1, 1],
}: Settings): ColourChange {
  // RGB has no matrix of its own, so it borrows that of YUV.
  const toYuv = linearMatrix({ ...clip, format: { ...clip.format, family: 'yuv' } }, clip.props);
  const lumaOf = (colour: readonly number[]) => transform(toYuv, colour)[0];
  const picked = grey.map((level) => Math.max(level, 1));
  const neutral = picked.map((level) => Math.max(1 / MOST_GREY_GAIN, Math.min(lumaOf(picked) / level, MOST_GREY_GAIN)));
  const warmed = [temperature, -tint, -temperature].map((setting) => Math.exp((AT_MOST.balance * setting) / 100));
  const slope = AT_MOST.contrast ** (contrast / 100);
  const gains = warmed.map((gain, channel) => (slope * neutral[channel] * gain) / lumaOf(warmed));
  const [cos, sin] = [Math.cos, Math.sin].map((part) => (1 + saturation / 100) * part((hue * Math.PI) / 180));
  // prettier-ignore
  const turned = [[1, 0, 0], [0, cos, -sin], [0, sin, cos]];
  const lift = (1 - slope) / 2 + (AT_MOST.brightness * brightness) / 100;
  return { matrix: product(inverse(toYuv), turned, toYuv, diagonal(gains)), offset: [lift, lift, lift] };
}

function withGamma(clip: Clip, gamma: number): Clip {
  const { zero, scale } = codingOf(clip.format, rangeOf(clip.format, clip.props.range), 'luma');
  const planes = clip.format.family === 'yuv' ? [0] : undefined;
  return exprOnPlanes([clip], planes, () => `x ${zero} - ${scale} / 0 max ${1 / gamma} pow ${scale} * ${zero} +`);
}

function adjusted(settings: Settings, order: FieldOrder): Clip {
  const { clip, gamma, grey, lut, lut_strength, ...linear } = settings;
  if (grey && grey.length !== 3)
    throw new UserError(`grey must have a red, a green and a blue, got ${grey.join(', ')}.`);
  const change = changeOf(settings);
  const mixed = grey || Object.values(linear).some(Boolean) ? recolour(clip, order, async () => change) : clip;
  const bent = gamma === 1 ? mixed : withGamma(mixed, gamma);
  if (!lut) return bent;
  const looked = lookUpColours(bent, order, lut);
  return lut_strength === 100 ? looked : expr({ clips: [bent, looked], expr: `y x - ${lut_strength / 100} * x +` });
}

export const colour = defineFilter({
  id: 'reweave.Colour',
  title: 'Adjust colour',
  summary: 'Brightness, contrast, saturation and white balance by hand, and .cube look-up tables.',
  group: 'Colour',
  keywords: [
    'color',
    'colour',
    'brightness',
    'contrast',
    'gamma',
    'saturation',
    'hue',
    'temperature',
    'grey picker',
    'gray',
    'lut',
    'cube',
    'grade',
    'exposure',
    'dark',
    'levels',
    'tweak',
    'proc amp',
    'black and white',
  ],
  params: PARAMS,
  create: (settings) => adjusted(settings, settings.clip.props.fieldOrder),
  async analyse(settings, context) {
    // The fields matter only where rows share their chroma.
    const order = settings.clip.format.subH > 0 ? await orderOf(settings.clip, context) : 'progressive';
    return withSameFields(adjusted(settings, order), settings.clip);
  },
});
