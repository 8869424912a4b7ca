// vsutil's arithmetic on sample values and sizes.
import { findFormat, type Shape } from '../../engine/format.ts';
import { UserError } from '../../platform/errors.ts';
import { codingOf } from '../resize/coding.ts';
import { sampleRange } from '../std/pixel/sample-range.ts';

export const Range = { LIMITED: 0, FULL: 1 } as const;
export type Range = (typeof Range)[keyof typeof Range];

export const Dither = {
  NONE: 'none',
  ORDERED: 'ordered',
  RANDOM: 'random',
  ERROR_DIFFUSION: 'error_diffusion',
} as const;

export const get_lowest_value = ({ format }: Shape, chroma = false): number => sampleRange(format, chroma).lowest;
export const get_neutral_value = ({ format }: Shape, chroma = false): number => sampleRange(format, chroma).middle;
export const get_peak_value = ({ format }: Shape, chroma = false): number => sampleRange(format, chroma).highest;

const roundHalfEven = (value: number): number => (value % 1 === 0.5 ? 2 * Math.round(value / 2) : Math.round(value));

/** The width for a height: `get_w(480)` is 854. */
export function get_w(height: number, aspect_ratio = 16 / 9, { only_even = true } = {}): number {
  const step = only_even ? 2 : 1;
  return step * roundHalfEven((height * aspect_ratio) / step);
}

interface Scaling {
  readonly range_in?: Range;
  readonly range?: Range;
  /** Moves black and neutral chroma too, as for a level. Leave it off for a threshold or a difference. */
  readonly scale_offsets?: boolean;
  readonly chroma?: boolean;
}

/** Converts a value between depths, where 32 means float, and ranges: `scale_value(16, 8, 10)` is 64. */
export function scale_value(value: number, input_depth: number, output_depth: number, options: Scaling = {}): number {
  const { range_in = Range.LIMITED, range = range_in, scale_offsets = false, chroma = false } = options;
  const coding = (name: string, bits: number, range: Range) => {
    const format = findFormat(bits === 32 ? 'GRAYS' : `GRAY${bits}`);
    if (!format) throw new UserError(`scale_value: ${name} must be from 8 to 16, or 32, got ${bits}.`);
    return codingOf(format, range === Range.FULL ? 'full' : 'limited', chroma ? 'chroma' : 'luma');
  };
  const from = coding('input_depth', input_depth, range_in);
  const to = coding('output_depth', output_depth, range);
  const scaled = (amount: number) => (amount * to.scale) / from.scale;
  return scale_offsets ? scaled(value - from.zero) + to.zero : scaled(value);
}
