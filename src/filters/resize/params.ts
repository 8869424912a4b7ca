import { MAX_SIDE } from '../../engine/clip.ts';
import type { Arguments } from '../../engine/define-filter.ts';
import { bool, choice, clip, float, format, int, noEffectSwitch, type Param, text } from '../../engine/params.ts';
import { type ChromaLocation, UNSPECIFIED } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import type { Range } from './coding.ts';
import { MATRICES } from './colour/matrices.ts';
import { PRIMARIES } from './colour/primaries.ts';
import { TRANSFERS } from './colour/transfers.ts';
import { DITHERS } from './depth.ts';
import { CUBIC_RANGE, GAUSS_RANGE, SCALER_NAMES } from './scalers.ts';

const codesOf = (named: Record<string, readonly [number, unknown]>): Record<string, number> => ({
  ...Object.fromEntries(Object.entries(named).map(([name, [code]]) => [name, code])),
  unspec: UNSPECIFIED,
});

/** The number for each name of each property. */
const CODES = {
  matrix: codesOf(MATRICES),
  transfer: codesOf(TRANSFERS),
  primaries: codesOf(PRIMARIES),
  range: { limited: 0, full: 1 },
  chromaloc: { left: 0, center: 1, top_left: 2, top: 3, bottom_left: 4, bottom: 5 },
} satisfies Record<string, Record<string, number>>;

type Property = keyof typeof CODES;

export const nameOfCode = (property: Property, code: number): string =>
  Object.entries(CODES[property]).find(([, each]) => each === code)?.[0] ?? String(code);

const RANGES: readonly Range[] = ['limited', 'full'];

/** In the order of their numbers in VapourSynth. */
export const CHROMA_LOCATIONS: readonly ChromaLocation[] = ['left', 'center', 'topleft', 'top', 'bottomleft', 'bottom'];

const rare = { optional: true, advanced: true } as const;

const named = (property: Property, label: string, doc: string) =>
  choice(Object.keys(CODES[property]), { ...rare, label, doc });

/** A property as its number. */
export function numbered(
  property: Property,
  about: { doc: string; label?: string; advanced?: boolean },
): Param<number | undefined> {
  const entries = Object.entries(CODES[property]).sort(([, a], [, b]) => a - b);
  const names = new Map(entries.map(([name, code]) => [code, name]));
  return choice([...names.keys()], { ...about, optional: true, labels: [...names.values()] });
}

const twin = (property: Property, name: string) =>
  numbered(property, { advanced: true, doc: `The same as ${name}, as a number.` });

const side = (doc: string) => int({ optional: true, min: 1, max: MAX_SIDE, unit: 'px', doc });
const corner = (doc: string) => float({ default: 0, min: -MAX_SIDE, max: MAX_SIDE, unit: 'px', advanced: true, doc });
const extent = (doc: string) => float({ ...rare, min: 0.01, max: MAX_SIDE, unit: 'px', doc });

export const SIZE_PARAMS = {
  clip: clip(),
  width: side('The new width. By default it stays.'),
  height: side('The new height. By default it stays.'),
};

// prettier-ignore
export const CONVERSION_PARAMS = {
  format: format({ ...rare, doc: 'The new pixel format, such as YUV420P10 or RGB24. By default it stays.' }),
  matrix_s: named('matrix', 'New matrix', 'The YUV matrix to convert to: 709 for HD, 170m for SD.'),
  transfer_s: named('transfer', 'New transfer', 'The transfer curve to convert to. Highlights are clipped, not tone mapped.'),
  primaries_s: named('primaries', 'New primaries', 'The primaries to convert to.'),
  range_s: named('range', 'New range', 'The range to convert to. By default it stays, but is full for new RGB and limited for new YUV.'),
  chromaloc_s: named('chromaloc', 'New chroma location', 'Where subsampled chroma is to sit. By default it stays.'),
  matrix_in_s: named('matrix', 'Input matrix', "The input's matrix, in place of its tag. With neither, it is guessed from the size."),
  transfer_in_s: named('transfer', 'Input transfer', "The input's transfer curve, in place of its tag. With neither, it is 709."),
  primaries_in_s: named('primaries', 'Input primaries', "The input's primaries, in place of its tag. With neither, they are guessed from the size."),
  range_in_s: named('range', 'Input range', "The input's range, in place of its tag."),
  chromaloc_in_s: named('chromaloc', 'Input chroma location', "Where the input's chroma sits, in place of its tag."),
  dither_type: choice(DITHERS, {
    default: 'none', advanced: true, label: 'Dither', labels: ['None', 'Ordered', 'Random', 'Error diffusion'],
    doc: 'Hides banding where the depth falls. Error diffusion is the finest; ordered survives compression best.',
  }),
  src_left: corner('The left edge of the part to scale. A fraction shifts the picture by part of a pixel.'),
  src_top: corner('The top edge of the part to scale.'),
  src_width: extent('The width of the part to scale. By default, that of the input.'),
  src_height: extent('The height of the part to scale. By default, that of the input.'),
  resample_filter_uv: choice(SCALER_NAMES, { ...rare, label: 'Chroma kernel', doc: "The kernel for chroma. By default, luma's." }),
  filter_param_a_uv: float({ ...rare, min: CUBIC_RANGE.min, max: GAUSS_RANGE.max, doc: 'filter_param_a for the chroma kernel, within the range of that kernel.' }),
  filter_param_b_uv: float({ ...rare, ...CUBIC_RANGE, doc: 'filter_param_b for a bicubic chroma kernel.' }),
  nominal_luminance: float({ default: 100, min: 1, max: 10000, unit: 'cd/m²', advanced: true, doc: 'How bright SDR white is, when converting to or from HDR.' }),
  prefer_props: bool({ default: false, advanced: true, doc: "Lets the input's tags win over the arguments that describe the input." }),
  matrix: twin('matrix', 'matrix_s'),
  transfer: twin('transfer', 'transfer_s'),
  primaries: twin('primaries', 'primaries_s'),
  range: twin('range', 'range_s'),
  chromaloc: twin('chromaloc', 'chromaloc_s'),
  matrix_in: twin('matrix', 'matrix_in_s'),
  transfer_in: twin('transfer', 'transfer_in_s'),
  primaries_in: twin('primaries', 'primaries_in_s'),
  range_in: twin('range', 'range_in_s'),
  chromaloc_in: twin('chromaloc', 'chromaloc_in_s'),
  cpu_type: text({ ...rare, noEffect: true, doc: 'Has no effect. Accepted so that arguments carry over.' }),
  approximate_gamma: noEffectSwitch,
};

const TAGS = ['matrix', 'transfer', 'primaries', 'range', 'chromaloc'];

/** VapourSynth's order of the arguments that follow the size. */
export const CONVERSION_POSITIONS = [
  'format',
  ...['', '_in'].flatMap((end) => TAGS.map((tag) => `${tag}${end} ${tag}${end}_s`)),
  'filter_param_a filter_param_b resample_filter_uv filter_param_a_uv filter_param_b_uv dither_type cpu_type',
  'prefer_props src_left src_top src_width src_height nominal_luminance approximate_gamma',
].join(' ');

export type ResizeArguments = Arguments<typeof SIZE_PARAMS & typeof CONVERSION_PARAMS> & {
  readonly filter_param_a?: number;
  readonly filter_param_b?: number;
};

/** What the arguments say of the input or the output. */
export interface Stated {
  readonly matrix?: number;
  readonly transfer?: number;
  readonly primaries?: number;
  readonly range?: Range;
  readonly chromaLocation?: ChromaLocation;
}

export function statedIn(args: ResizeArguments, end: '_in' | ''): Stated {
  function code(property: Property): number | undefined {
    const [number, name] = [args[`${property}${end}`], args[`${property}${end}_s`]];
    if (number !== undefined && name !== undefined)
      throw new UserError(`give ${property}${end} or ${property}${end}_s, not both.`);
    const codes: Record<string, number> = CODES[property];
    return name === undefined ? number : codes[name];
  }
  return {
    matrix: code('matrix'),
    transfer: code('transfer'),
    primaries: code('primaries'),
    range: RANGES[code('range') ?? -1],
    chromaLocation: CHROMA_LOCATIONS[code('chromaloc') ?? -1],
  };
}
