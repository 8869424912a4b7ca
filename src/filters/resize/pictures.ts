import type { Shape } from '../../engine/format.ts';
import { type FrameProps, UNSPECIFIED } from '../../engine/props.ts';
import { multiply, rational, type Rational } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { rangeOf } from './coding.ts';
import { type ColourTags, completeTags, guessMatrix, isSpecified, RGB_MATRIX } from './colour/space.ts';
import { type ResizeArguments, statedIn } from './params.ts';
import type { Picture } from './plan.ts';

/** A source window counts to this fraction of a pixel in the pixel aspect ratio. */
const WINDOW_PRECISION = 64;

const isRgb = ({ format }: Shape): boolean => format.family === 'rgb';

export function outputShape({ clip, format, width, height }: ResizeArguments): Shape {
  return { format: format ?? clip.format, width: width ?? clip.width, height: height ?? clip.height };
}

function checkMatrix(name: string, matrix: number | undefined, shape: Shape): void {
  if (!isSpecified(matrix) || shape.format.family === 'gray' || (matrix === RGB_MATRIX) === isRgb(shape)) return;
  throw new UserError(`${name} must be ${isRgb(shape) ? 'rgb' : 'a YUV matrix'} for ${shape.format.name}.`);
}

/** The frame's properties, corrected by the arguments that describe the input. */
function inputProps(args: ResizeArguments, props: FrameProps): FrameProps {
  const stated = statedIn(args, '_in');
  checkMatrix('matrix_in', stated.matrix, args.clip);
  const ranked = args.prefer_props ? [props, stated] : [stated, props];
  const tag = (name: keyof ColourTags) => ranked.map((each) => each[name]).find(isSpecified) ?? UNSPECIFIED;
  return {
    ...props,
    matrix: tag('matrix'),
    transfer: tag('transfer'),
    primaries: tag('primaries'),
    range: ranked[0].range ?? ranked[1].range,
    chromaLocation: ranked[0].chromaLocation ?? props.chromaLocation,
  };
}

/** The pixel aspect ratio that keeps the shape of things in the picture. */
export function scaledSar(sar: Rational, from: Pick<Picture, 'window'>, to: Shape): Rational {
  const [across, down] = from.window.map(({ length }) => Math.ceil(length * WINDOW_PRECISION));
  return multiply(sar, rational(across * to.height, down * to.width));
}

function outputProps(args: ResizeArguments, input: FrameProps, from: Picture, shape: Shape): FrameProps {
  const stated = statedIn(args, '');
  checkMatrix('matrix', stated.matrix, shape);
  const crosses = isRgb(from) !== isRgb(shape);
  // An untagged picture that changes between SD and HD gets a tag, or players would guess differently afterwards.
  const misleading = from.format.family === 'yuv' && guessMatrix(from) !== guessMatrix(shape);
  const kept = misleading ? from.tags.matrix : input.matrix;
  const matrix = !crosses ? kept : isRgb(shape) ? RGB_MATRIX : guessMatrix(shape);
  const transfer = isSpecified(stated.transfer) ? stated.transfer : input.transfer;
  return {
    ...input,
    matrix: isSpecified(stated.matrix) ? stated.matrix : matrix,
    transfer,
    primaries: isSpecified(stated.primaries) ? stated.primaries : input.primaries,
    range: stated.range ?? (crosses ? rangeOf(shape.format) : input.range),
    chromaLocation: stated.chromaLocation ?? input.chromaLocation,
    sar: scaledSar(input.sar, from, shape),
    // HDR metadata describes light that another transfer curve no longer holds.
    ...(transfer !== input.transfer && { mastering: undefined, maxCll: undefined, maxFall: undefined }),
  };
}

/** What a frame with these properties is, what it is to become, and the properties that say so. */
export function describePictures(
  args: ResizeArguments,
  frameProps: FrameProps,
): { from: Picture; to: Picture; props: FrameProps } {
  const { format, width, height } = args.clip;
  const input = inputProps(args, frameProps);
  const from: Picture = {
    format,
    width,
    height,
    tags: completeTags(args.clip, input),
    range: rangeOf(format, input.range),
    chromaLocation: input.chromaLocation,
    window: [
      { start: args.src_left, length: args.src_width ?? width },
      { start: args.src_top, length: args.src_height ?? height },
    ],
  };
  const shape = outputShape(args);
  const props = outputProps(args, input, from, shape);
  // Whatever the output leaves as it was, known or not, is not converted.
  const tag = (name: keyof ColourTags) => (props[name] === input[name] ? from.tags[name] : props[name]);
  const to: Picture = {
    ...shape,
    tags: completeTags(shape, { matrix: tag('matrix'), transfer: tag('transfer'), primaries: tag('primaries') }),
    range: rangeOf(shape.format, props.range),
    chromaLocation: props.chromaLocation,
    window: [shape.width, shape.height].map((length) => ({ start: 0, length })),
  };
  return { from, to, props };
}
