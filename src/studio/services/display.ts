// Turns frames of any format into what a screen shows.
import { kernels } from '#kernels/display';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { type Rect, replaceFormat, type Size } from '../../engine/format.ts';
import { at, fieldOf, type Frame, packPlanes, type Plane, rowSamples, windowOf } from '../../engine/frame.ts';
import { turnedSize } from '../../engine/framing.ts';
import { isHdr } from '../../engine/props.ts';
import { toNumber } from '../../engine/rational.ts';
import { sum } from '../../engine/statistics.ts';
import { tonemap } from '../../filters/placebo/tonemap/tonemap.ts';
import { bicubic, bilinear, point } from '../../filters/resize/index.ts';
import { UserError } from '../../platform/errors.ts';
import type { ViewRequest } from './types.ts';

/** Its code point in ITU-T H.273. */
const BT2020_PRIMARIES = 9;
const RGBA_BYTES = 4;
const PICK_RADIUS = 3;

/** The engine caches frames by clip, so a conversion must give the same clip each time. */
export function remembered(convert: (clip: Clip) => Clip): (clip: Clip) => Clip {
  const made = new WeakMap<Clip, Clip>();
  return (clip) => {
    if (!made.has(clip)) made.set(clip, convert(clip));
    return made.get(clip) as Clip;
  };
}

/** Following each scene would make a seek read many frames. The low knee keeps highlights apart, to be inspected. */
const HDR_VIEW = { format: 'RGB24', dynamic_peak_detection: false, tone_mapping_param: 2 };

const asRgb = remembered((clip) => {
  if (isHdr(clip.props)) return tonemap({ clip, ...HDR_VIEW });
  const isWide = clip.props.primaries === BT2020_PRIMARIES;
  const toScreen = isWide && ({ transfer_in_s: '709', transfer_s: '709', primaries_s: '709' } as const);
  return bicubic({ clip, format: 'RGB24', range_s: 'full', ...toScreen });
});

/** The clip's own planes, at 8 bits. */
export const asBytes = remembered((clip) =>
  point({ clip, format: replaceFormat(clip.format, { sampleType: 'integer', bits: 8 }) }),
);

/** A clip whose samples JavaScript can read, which half floats are not. */
export const asReadable = remembered((clip) =>
  clip.format.sampleType === 'float' ? point({ clip, format: replaceFormat(clip.format, { bits: 32 }) }) : clip,
);

/** The part of `clip` that `other` shows, at the size of `other`. */
export function alignedTo(clip: Clip, window: Rect, other: Clip, otherWindow: Rect): Clip {
  const [across, down] = [clip.width / window.width, clip.height / window.height];
  // Without rounding, a crop by whole pixels would be resampled for the sake of a rounding error.
  const exact = (pixels: number) => Number(pixels.toFixed(4));
  return bicubic({
    clip,
    width: other.width,
    height: other.height,
    src_left: exact((otherWindow.left - window.left) * across),
    src_top: exact((otherWindow.top - window.top) * down),
    src_width: exact(otherWindow.width * across),
    src_height: exact(otherWindow.height * down),
  });
}

/** Red, green and blue for a frame, or for one of its planes or fields. */
export async function shownPlanes(
  job: Job,
  clip: Clip,
  n: number,
  { plane, field }: Pick<ViewRequest, 'plane' | 'field'>,
): Promise<Plane[]> {
  const { planes } = await job.frame(plane === undefined ? asRgb(clip) : asBytes(clip), n);
  const channels = [0, 1, 2].map((channel) => planes[plane ?? channel] ?? planes[0]);
  return channels.map((each) => (field === undefined || each.height < 2 ? each : fieldOf(each, field)));
}

export function differenceOf(
  job: Job,
  after: readonly Plane[],
  before: readonly Plane[],
  gain: number,
): Promise<Plane[]> {
  return Promise.all(
    after.map(async (a, index) => {
      const b = before[index];
      if (a.width !== b.width || a.height !== b.height) {
        throw new UserError('This plane has another size before and after. Show all planes to see the difference.');
      }
      const target = job.plane(a, 1);
      await job.run(kernels.difference(...at(target), ...at(a), ...at(b), a.width, a.height, gain));
      return target;
    }),
  );
}

export async function toImage(job: Job, [red, green, blue]: readonly Plane[]): Promise<ImageData> {
  const { width, height } = red;
  const target = job.plane(red, RGBA_BYTES);
  await job.rows(height, (top, bottom) =>
    kernels.interleave(...at(target), ...at(red), ...at(green), ...at(blue), width, top, bottom),
  );
  return new ImageData(new Uint8ClampedArray(packPlanes([target]).buffer), width, height);
}

/** A frame at a small height, with square pixels. It is not turned. */
export async function smallPicture(job: Job, clip: Clip, n: number, height: number): Promise<ImageBitmap> {
  const width = Math.ceil((height * clip.width * toNumber(clip.props.sar)) / clip.height);
  // Scaled as one frame, the fields blend and leave no comb lines.
  const whole = deriveClip(clip, { props: { fieldOrder: 'progressive' } }, (index, inner) => inner.frame(clip, index));
  const { planes } = await job.frame(asRgb(bilinear({ clip: whole, width, height })), n);
  return createImageBitmap(await toImage(job, planes));
}

/** A picture at `size`, and then turned counter-clockwise by quarters. */
export function upright(bitmap: ImageBitmap, turns: number, size: Size = bitmap): OffscreenCanvas {
  const { width, height } = turnedSize(size, turns);
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.imageSmoothingQuality = 'high';
  context.translate(width / 2, height / 2);
  context.rotate((-turns * Math.PI) / 2);
  context.drawImage(bitmap, -size.width / 2, -size.height / 2, size.width, size.height);
  return canvas;
}

/** The sample of each plane that covers a pixel. */
export function pixelOf({ format, planes, props }: Frame, x: number, y: number): number[] {
  // In an interlaced frame, each field has chroma rows of its own.
  const chromaRow = props.fieldOrder === 'progressive' ? y >> format.subH : ((y >> (format.subH + 1)) << 1) + (y & 1);
  return planes.map((plane, index) => {
    const [column, row] = index === 0 ? [x, y] : [x >> format.subW, chromaRow];
    return rowSamples(plane, format, Math.min(row, plane.height - 1))[Math.min(column, plane.width - 1)];
  });
}

const asOwnRgb = remembered((clip) => bicubic({ clip, format: 'RGB24', range_s: 'full' }));

/** The red, green and blue around a pixel, from 0 to 255. It takes in enough of its neighbours to be rid of noise. */
export async function colourAround(job: Job, clip: Clip, n: number, x: number, y: number): Promise<number[]> {
  const { planes } = await job.frame(asOwnRgb(clip), n);
  const [left, top] = [x, y].map((middle) => Math.max(middle - PICK_RADIUS, 0));
  const width = Math.min(x + PICK_RADIUS + 1, clip.width) - left;
  const height = Math.min(y + PICK_RADIUS + 1, clip.height) - top;
  return planes.map((plane) =>
    Math.round(sum([...packPlanes([windowOf(plane, left, top, { width, height })])]) / width / height),
  );
}
