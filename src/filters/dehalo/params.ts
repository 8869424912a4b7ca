import { clip, float, type FormatRule, INTEGER_OR_FLOAT, type Param, planes } from '../../engine/params.ts';

const YUV_OR_GREY: FormatRule = {
  words: `YUV or grey, in ${INTEGER_OR_FLOAT.words}`,
  test: (format) => format.family !== 'rgb' && INTEGER_OR_FLOAT.test(format),
};

export const source = clip({ accepts: YUV_OR_GREY });

export const ref = clip({
  optional: true,
  advanced: true,
  label: 'Cleaned clip',
  doc: "A version of the video with its halos removed some other way, which takes the place of this filter's own.",
});

export const lumaByDefault = planes({ doc: 'The planes to work on: luma by default. The others pass through.' });

type NumberParam = Param<number, number | undefined>;

const radius = (usual: number, label: string): NumberParam =>
  float({
    default: usual,
    min: 1,
    max: 16,
    unit: 'px',
    label,
    doc: 'Use the lowest value that catches the halos, usually from 1.5 to 3. More destroys detail.',
  });

export const radii = (usual: number): Record<'rx' | 'ry', NumberParam> => ({
  rx: radius(usual, 'Halo width'),
  ry: radius(usual, 'Halo height'),
});

export const brightstr = float({
  default: 1,
  min: 0,
  max: 2,
  label: 'Bright halos',
  doc: 'How much of a bright halo to remove. Above 1 it turns dark.',
});

export const darkstr = (usual: number): NumberParam =>
  float({
    default: usual,
    min: 0,
    max: 1,
    label: 'Dark halos',
    doc: 'How much of a dark halo to remove. It also fades dark lines.',
  });

const sensitivity = (doc: string) => float({ default: 50, min: 0, max: 100, advanced: true, doc });

export const SENSITIVITIES = {
  lowsens: sensitivity('How much contrast the blur may take before a spot counts as detail and is kept.'),
  highsens: sensitivity('How quickly such detail is kept in full.'),
};

export const supersampling = (usual: number): NumberParam =>
  float({
    default: usual,
    min: 1,
    max: 4,
    advanced: true,
    label: 'Supersampling',
    doc: 'Works on an enlarged picture, which avoids jagged edges. 1 is fastest; 1.25 to 1.5 is usual.',
  });

export const level = (usual: number, doc: string): NumberParam =>
  float({ default: usual, min: 0, max: 255, advanced: true, doc: `${doc} On the 8-bit scale.` });
