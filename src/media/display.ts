// A container can tell players to crop or to mirror the stored pictures. A source's clip has that done already.
import { kernels } from '#kernels/arrange';
import { type Clip, createClip } from '../engine/clip.ts';
import { planeSize } from '../engine/format.ts';
import { at, windowOf } from '../engine/frame.ts';
import { divide, rational, toNumber } from '../engine/rational.ts';
import { viewOf } from '../matroska/bytes.ts';
import { childrenOf, element } from '../matroska/ebml/element.ts';
import { float } from '../matroska/ebml/values.ts';
import type { VideoSettings } from '../matroska/model.ts';
import type { ProbedStream } from './ffprobe.ts';

const POSE_YAW = 0x7673;

export interface Display {
  /** Left and right are swapped, and then the picture is turned. */
  readonly mirrored: boolean;
  /** In degrees counter-clockwise. */
  readonly rotation: number;
  /** Matroska's, for its PixelCrop. */
  readonly settings?: VideoSettings;
}

/** What the Projection element of a mirrored Matroska track holds. */
export const mirroredProjection = (): Uint8Array[] => [element(POSE_YAW, [float.write(180)])];

const isHalfTurn = (data: Uint8Array) =>
  Math.abs(data.length === 4 ? viewOf(data).getFloat32(0) : data.length === 8 ? viewOf(data).getFloat64(0) : 0) === 180;

export const isMirrored = ({ projection = [] }: VideoSettings): boolean =>
  projection.some((stored) => [...childrenOf(stored)].some(({ id, data }) => id === POSE_YAW && isHalfTurn(data)));

/** This version of FFmpeg does not read Matroska's pose, and takes a mirroring matrix for a turn. */
export function displayOf({ side_data_list = [] }: ProbedStream, settings?: VideoSettings): Display {
  if (settings) return { mirrored: isMirrored(settings), rotation: settings.rotation ?? 0, settings };
  const rows = String(side_data_list.find((data) => 'displaymatrix' in data)?.displaymatrix ?? '');
  const [a, b, , c, d] = rows.replace(/^\d+:/gm, '').trim().split(/\s+/).map(Number);
  const mirrored = a * d < b * c;
  return { mirrored, rotation: mirrored ? Math.round((Math.atan2(b, -a) * 180) / Math.PI) || 0 : 0 };
}

function cropped(clip: Clip, { crop, pixelWidth, pixelHeight, displayWidth, displayHeight }: VideoSettings): Clip {
  if (!crop || clip.width !== pixelWidth || clip.height !== pixelHeight) return clip;
  const { subW, subH } = clip.format;
  // Whole chroma samples go, and whole pairs of lines where the fields would change places.
  const rows = subH + Number(clip.props.fieldOrder !== 'progressive');
  const [left, right] = [crop.left, crop.right].map((side) => (side >> subW) << subW);
  const [top, bottom] = [crop.top, crop.bottom].map((side) => (side >> rows) << rows);
  const [width, height] = [clip.width - left - right, clip.height - top - bottom];
  if (width < 1 || height < 1 || width * height === clip.width * clip.height) return clip;
  const [shownWidth, shownHeight] = [pixelWidth - crop.left - crop.right, pixelHeight - crop.top - crop.bottom];
  // The display size is that of what is left. Many files were given a crop and kept the size of the whole.
  const display = displayWidth && displayHeight ? rational(displayWidth, displayHeight) : undefined;
  const isOfWhole = display && toNumber(display) === pixelWidth / pixelHeight;
  const sar =
    display && !isOfWhole && shownWidth > 0 && shownHeight > 0
      ? divide(display, rational(shownWidth, shownHeight))
      : clip.props.sar;
  const shape = { format: clip.format, width, height };
  const info = { ...clip, ...shape, props: { ...clip.props, sar }, reads: [clip], shows: { left, top, width, height } };
  return createClip(info, async (n, job) => {
    const frame = await job.frame(clip, n);
    const planes = frame.planes.map((plane, index) =>
      windowOf(plane, index > 0 ? left >> subW : left, index > 0 ? top >> subH : top, planeSize(shape, index)),
    );
    return { planes, props: { ...frame.props, sar } };
  });
}

const mirroredClip = (clip: Clip): Clip =>
  createClip({ ...clip, reads: [clip], shows: 'mirrored' }, async (n, job) => {
    const frame = await job.frame(clip, n);
    const planes = job.planes(clip);
    await job.run(
      frame.planes.map((from, index) =>
        kernels.flip(...at(planes[index]), ...at(from), from.width, from.height, from.bytesPerSample, true, false),
      ),
    );
    return { planes, props: frame.props };
  });

export function displayed(stored: Clip, { mirrored, settings }: Display): Clip {
  const clip = settings ? cropped(stored, settings) : stored;
  return mirrored ? mirroredClip(clip) : clip;
}
