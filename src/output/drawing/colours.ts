// From the colours of subtitles to the samples of a picture.
import type { ClipInfo } from '../../engine/clip.ts';
import { isHdr } from '../../engine/props.ts';
import { codingOf, rangeOf } from '../../filters/resize/coding.ts';
import { MATRICES, type Step } from '../../filters/resize/colour/matrices.ts';
import { transform, type Vector } from '../../filters/resize/colour/matrix3.ts';
import { PRIMARIES } from '../../filters/resize/colour/primaries.ts';
import { completeTags, conversionSteps, RGB_MATRIX } from '../../filters/resize/colour/space.ts';
import { TRANSFERS } from '../../filters/resize/colour/transfers.ts';

/** Gives the three samples for a colour, 0xRRGGBBAA. */
export type Coder = (colour: number) => Vector;

/** The white of graphics in HDR video, in cd/m², by ITU-R BT.2408. */
const GRAPHICS_WHITE = 203;
const SRGB = { matrix: RGB_MATRIX, transfer: TRANSFERS.srgb[0], primaries: PRIMARIES['709'][0] };

export const bytesOf: Coder = (colour) => [colour >>> 24, (colour >> 16) & 255, (colour >> 8) & 255];

const clamped = (value: number, peak: number) => Math.max(0, Math.min(value, peak));

const converted = (colour: number, steps: readonly Step[]): Vector =>
  steps.reduce<Vector>(
    (values, step) =>
      'matrix' in step
        ? transform(step.matrix, values)
        : values.map((value, at) => step.curves[at]?.encode(value) ?? value),
    bytesOf(colour).map((value) => value / 255),
  );

/** In the picture's own matrix, range and depth. As in players, only HDR and a wide gamut change the light. */
export function coderFor(clip: ClipInfo): Coder {
  const { format, props } = clip;
  const tags = completeTags(clip, props);
  const isWide = tags.primaries === PRIMARIES['2020'][0];
  const from = isHdr(props) ? SRGB : { ...tags, matrix: RGB_MATRIX, ...(isWide && { primaries: SRGB.primaries }) };
  const steps = conversionSteps(from, tags, GRAPHICS_WHITE);
  const chroma = format.family === 'rgb' ? 'luma' : tags.matrix === MATRICES.ycgco[0] ? 'difference' : 'chroma';
  const codings = (['luma', chroma, chroma] as const).map((kind) =>
    codingOf(format, rangeOf(format, props.range), kind),
  );
  return (colour) =>
    converted(colour, steps).map((value, at) =>
      clamped(codings[at].zero + codings[at].scale * value, codings[at].peak),
    );
}

const AS_BT601_READ_AS_BT709 = [
  ...conversionSteps(SRGB, { ...SRGB, matrix: MATRICES['170m'][0] }, GRAPHICS_WHITE),
  ...conversionSteps({ ...SRGB, matrix: MATRICES['709'][0] }, SRGB, GRAPHICS_WHITE),
];

/** VSFilter drew with BT.601 on any video, and typesetters chose their colours to look right that way. */
export function asSeenOnBt709(colour: number): number {
  const [red, green, blue] = converted(colour, AS_BT601_READ_AS_BT709).map((value) =>
    Math.round(255 * clamped(value, 1)),
  );
  return ((red << 24) | (green << 16) | (blue << 8) | (colour & 255)) >>> 0;
}

export const isBt709 = (clip: Pick<ClipInfo, 'format' | 'width' | 'height' | 'props'>): boolean =>
  completeTags(clip, clip.props).matrix === MATRICES['709'][0] && rangeOf(clip.format, clip.props.range) === 'limited';
