import type { ClipInfo } from '../../../engine/clip.ts';
import { peakOf, replaceFormat, type VideoFormat } from '../../../engine/format.ts';
import { float, list, type Param } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { perPlane } from '../../checks.ts';
import { rangeOf } from '../../resize/coding.ts';

export interface SampleRange {
  readonly lowest: number;
  readonly middle: number;
  readonly highest: number;
}

export const isChroma = (format: VideoFormat, plane: number): boolean => format.family === 'yuv' && plane > 0;

/** A format whose planes have the ranges of a mask's: none of them is centred on zero. */
export const asMask = (format: VideoFormat): VideoFormat =>
  format.family === 'yuv' && format.sampleType === 'float' ? replaceFormat(format, { family: 'rgb' }) : format;

export const isFullRange = ({ format, props }: ClipInfo): boolean => rangeOf(format, props.range) === 'full';

export function sampleRange(format: VideoFormat, chroma: boolean): SampleRange {
  if (format.sampleType === 'integer') return { lowest: 0, middle: 2 ** (format.bits - 1), highest: peakOf(format) };
  return chroma ? { lowest: -0.5, middle: 0, highest: 0.5 } : { lowest: 0, middle: 0.5, highest: 1 };
}

/** An optional sample value for each plane, on the clip's own scale. */
export const sampleValues = (
  label: string,
  doc: string,
): Param<readonly number[] | undefined, number | readonly number[] | undefined> =>
  list(float({ label, doc }), { optional: true, maxLength: 3 });

/** Checks a `sampleValues` argument, and gives a value for each plane. */
export function resolveSamples(
  name: string,
  values: readonly number[] | undefined,
  format: VideoFormat,
  fallback: keyof SampleRange,
): number[] {
  const outside = values?.find((value) => format.sampleType === 'integer' && (value < 0 || value > peakOf(format)));
  if (outside !== undefined) {
    throw new UserError(`${name} must be from 0 to ${peakOf(format)} for ${format.name}, got ${outside}.`);
  }
  if (values) return perPlane(name, values, format).map(format.sampleType === 'integer' ? Math.round : Number);
  return Array.from({ length: format.numPlanes }, (_, plane) => sampleRange(format, isChroma(format, plane))[fallback]);
}
