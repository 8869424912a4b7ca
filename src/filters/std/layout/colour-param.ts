import { peakOf, type VideoFormat } from '../../../engine/format.ts';
import { LARGEST_HALF } from '../../../engine/half.ts';
import { float, list } from '../../../engine/params.ts';
import type { FrameProps } from '../../../engine/props.ts';
import { UserError } from '../../../platform/errors.ts';
import { codingOf } from '../../resize/coding.ts';

export const colourParam = list(
  float({
    label: 'Colour',
    min: -LARGEST_HALF,
    max: 2 ** 16 - 1,
    doc: "A sample value for each plane, in the clip's own format. Black by default.",
  }),
  { optional: true, maxLength: 3 },
);

export function checkColour(colour: readonly number[] | undefined, format: VideoFormat): void {
  if (!colour) return;
  if (colour.length !== format.numPlanes) {
    throw new UserError(
      `color must have ${format.numPlanes === 1 ? 'one value' : 'three values'} for ${format.name}, got ${colour.length}.`,
    );
  }
  const [low, high] = format.sampleType === 'integer' ? [0, peakOf(format)] : [-LARGEST_HALF, LARGEST_HALF];
  const wrong = colour.find((value) => value < low || value > high);
  if (wrong !== undefined)
    throw new UserError(`color must be from ${low} to ${high} for ${format.name}, got ${wrong}.`);
}

/** The sample value for each plane. Untagged grey is most often a mask, so its black is 0. */
export function samplesFor(
  colour: readonly number[] | undefined,
  format: VideoFormat,
  { range }: FrameProps,
): number[] {
  if (colour) return colour.map((value) => (format.sampleType === 'integer' ? Math.round(value) : value));
  const yuv = format.family === 'yuv';
  const black = (plane: number) =>
    codingOf(format, range ?? (yuv ? 'limited' : 'full'), yuv && plane > 0 ? 'chroma' : 'luma').zero;
  return Array.from({ length: format.numPlanes }, (_, plane) => black(plane));
}
