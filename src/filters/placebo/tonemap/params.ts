import type { Arguments } from '../../../engine/define-filter.ts';
import { bool, choice, clip, float, format, noEffect, type Param } from '../../../engine/params.ts';
import { TONE_CURVES } from './curves.ts';
import { GAMUTS, LIGHTS, NUMBERED_TRANSFERS } from './spaces.ts';

const advanced = true;
const rare = { optional: true, advanced } as const;

const numbered = (label: string, usual: number, labels: readonly string[], doc: string) =>
  choice([...labels.keys()], { default: usual, advanced, label, labels, doc });

const labelsOf = (first: string, kinds: readonly { label: string }[]) => [first, ...kinds.map(({ label }) => label)];

const level = (label: string, doc: string) => float({ ...rare, min: 0.1, max: 50, unit: '× white', label, doc });
const average = (label: string, doc: string) => float({ ...rare, min: 0.01, max: 10, unit: '× white', label, doc });
const scale = (label: string, doc: string) => float({ default: 1, min: 0.1, max: 10, advanced, label, doc });
const threshold = (usual: number, doc: string) =>
  float({ default: usual, min: 0, max: 100, unit: 'dB', advanced, doc });

const curveNumber = choice([...TONE_CURVES.keys()], {
  default: 6,
  label: 'Curve',
  labels: TONE_CURVES.map(({ label }) => label),
  doc: 'How highlights are squeezed. BT.2390 keeps the rest as bright as it was; Spline and Hable are darker and keep more detail. A name such as "bt2390" serves too.',
});

const curve: Param<number, number | string | undefined> = {
  spec: curveNumber.spec,
  parse(value, name) {
    const named = TONE_CURVES.findIndex((kind) => kind.name === String(value).toLowerCase().replace('.', ''));
    return curveNumber.parse(named < 0 ? value : named, name);
  },
};

// prettier-ignore
export const TONEMAP_PARAMS = {
  clip: clip(),
  tone_mapping_algo: curve,
  dynamic_peak_detection: bool({ default: true, label: 'Follow each scene', doc: "Measures how bright each scene gets, so that dim ones are squeezed less. Off, the file's metadata decides." }),
  src_scale: float({ default: 1, min: 0.1, max: 10, label: 'Brightness', doc: "Multiplies the source's light. From 1 to 2 suits a film that comes out dark." }),
  format: format({ ...rare, doc: 'The new pixel format. YUV420P8 plays everywhere. By default it stays.' }),
  tone_mapping_param: float({ default: 0, min: 0, max: 10, advanced, label: 'Curve setting', doc: "The knee of BT.2390 (1), Mobius (0.3) and Gamma (0.3), the pivot of Spline (0.3), the contrast of Reinhard (0.5), or the gain of Clip and Linear (1). 0 is the curve's own." }),
  darken_bright_scenes: float({ ...rare, min: 0, max: 1, label: 'Darken bright scenes', doc: "How far a scene with large bright parts is turned down, so that a sky keeps its clouds. By default 1 with BT.2390, and 0 with another curve or with an average or max_boost given." }),
  desaturation_strength: float({ default: 0.75, min: 0, max: 1, advanced, label: 'Pale highlights', doc: 'How far bright colours fade towards white, as they do on film. 0 keeps every hue.' }),
  desaturation_exponent: float({ default: 1.5, min: 0, max: 20, advanced, doc: 'Higher values leave the fading to the brightest colours. 0 fades all alike.' }),
  desaturation_base: float({ default: 0.18, min: 0, max: 1, advanced, doc: 'The share of white at which the fading starts.' }),
  intent: numbered('Intent', 1, ['Perceptual', 'Relative', 'Saturation', 'Absolute'], 'Relative keeps the colours that fit, and Perceptual also desaturates the others. Saturation does not convert primaries. Absolute does not adapt white.'),
  gamut_mode: choice([0, 1, 2, 3], { ...rare, label: 'Colours that do not fit', labels: ['Clip', 'Mark', 'Darken', 'Desaturate'], doc: 'What becomes of colours beyond the new primaries. By default they are clipped, unless the intent is perceptual.' }),
  gamut_warning: bool({ default: false, advanced, label: 'Mark such colours', doc: 'Paints colours beyond the new primaries magenta, whatever gamut_mode says.' }),
  smoothing_period: float({ default: 20, min: 1, max: 1000, unit: 'frames', advanced, doc: 'How many frames the measured brightness is averaged over. Seeking reads as many.' }),
  scene_threshold_low: threshold(5.5, 'A change in brightness from which earlier frames start to count less.'),
  scene_threshold_high: threshold(10, 'A change in brightness that is a cut, after which earlier frames do not count. 0 looks for no cuts.'),
  srcp: numbered('Input primaries', 0, labelsOf('As tagged', GAMUTS), "The input's primaries. Untagged HDR is taken to be BT.2020."),
  srct: numbered('Input transfer', 0, labelsOf('As tagged', NUMBERED_TRANSFERS), "The input's transfer curve."),
  srcl: numbered('Input light', 0, LIGHTS, "Whether the input holds a display's light, or a scene's that is still to be rendered."),
  src_peak: level('Input peak', "The input's brightest light, where white is 203 cd/m². By default, from its metadata."),
  src_avg: average('Input average', "The input's average light, for exposure. By default it is measured, or else 0.25."),
  dstp: numbered('New primaries', 3, labelsOf('Usual (BT.709)', GAMUTS), 'The primaries to convert to.'),
  dstt: numbered('New transfer', 1, labelsOf("mpv's (gamma 2.2)", NUMBERED_TRANSFERS), 'The transfer curve to convert to.'),
  dstl: numbered('New light', 0, LIGHTS, 'The same as srcl, for the output.'),
  dst_peak: level('New peak', "The output's brightest light. By default 1 for SDR, or else all that the curve holds."),
  dst_avg: average('New average', 'The average light that exposure aims for, 0.25 by default. Exposure changes only if this, src_avg or max_boost is given.'),
  dst_scale: scale('Display gain', "How much brighter the display is than the output's signal says."),
  max_boost: float({ ...rare, min: 1, max: 10, doc: 'The most that exposure may brighten a dark scene. By default it only darkens.' }),
  device: noEffect(),
};

export type TonemapArguments = Arguments<typeof TONEMAP_PARAMS>;
