import type { Clip } from '../../engine/clip.ts';
import { formatNamed, replaceFormat, type VideoFormat } from '../../engine/format.ts';
import { UNSPECIFIED } from '../../engine/props.ts';
import { bicubic } from '../../filters/resize/index.ts';
import { UserError } from '../../platform/errors.ts';
import { PROFILE_FORMATS, VIDEO_CODECS } from '../../project/codecs.ts';
import type { VideoEncoding } from './encoding.ts';

const BT709 = 1;
const LOSSLESS_DEPTHS = [8, 10, 12, 16];
const yuv = (layout: string, bits: number) => formatNamed(`YUV${layout}P${bits}`);

/** The least change to a format that FFV1 and Y4M can both hold. */
export function losslessFormat(format: VideoFormat): VideoFormat {
  const bits = LOSSLESS_DEPTHS.find((depth) => depth >= format.bits) ?? 16;
  const common = format.subW < 2 && format.subH <= format.subW;
  const layout = common || (bits === 8 && format.subH === 0) ? {} : { subW: Math.min(format.subW, 1), subH: 0 };
  return replaceFormat(format, { sampleType: 'integer', bits, ...layout });
}

/** The format in which an encoder should get a clip. */
export function encoderFormat(
  { format, width, height, props }: Clip,
  { codec, bits, profile }: VideoEncoding,
): VideoFormat {
  if (codec === 'ffv1') return losslessFormat(format);
  if (codec === 'prores') return yuv(profile === '4444' ? '444' : '422', 10);
  const allowed = profile ? PROFILE_FORMATS[profile] : undefined;
  const depths = allowed?.bits ?? VIDEO_CODECS[codec].bits ?? [8];
  const depth = bits ?? (format.bits > 8 ? Math.max(...depths) : Math.min(...depths));
  // In H.264 and HEVC, subsampled pictures (and each field of an interlaced one) have whole chroma samples.
  const rows = codec === 'x264' && props.fieldOrder !== 'progressive' ? 2 : 1;
  const even = width % 2 === 0 && height % (2 * rows) === 0;
  if (codec === 'x264' || codec === 'x265') {
    if (height % rows !== 0)
      throw new UserError(`Interlaced video needs an even height for x264, and this is ${height}; crop a row.`);
    if (allowed && (allowed.layout === '420' ? !even : allowed.layout === '422' && width % 2 === 1))
      throw new UserError(`video.profile ${profile} cannot be ${width}x${height}; crop to a multiple of ${2 * rows}.`);
    if (allowed) return yuv(allowed.layout, depth);
    const own = format.family === 'yuv' && format.subH === 0 && format.subW < 2;
    if (own ? format.subW === 0 || width % 2 === 1 : !even) return yuv('444', depth);
    return yuv(own ? '422' : '420', depth);
  }
  if (!even && /h264|hevc/.test(codec)) {
    throw new UserError(
      `${codec} needs an even width and height, and the picture is ${width}x${height}; crop it by a pixel.`,
    );
  }
  return codec === 'vp9' && format.family === 'yuv' && format.subW === 0 ? yuv('444', depth) : yuv('420', depth);
}

/** Converts with the same code as the viewer. RGB becomes BT.709, and is tagged so. */
export function convertTo(clip: Clip, format: VideoFormat): Clip {
  if (clip.format === format) return clip;
  const fromRgb = clip.format.family === 'rgb' && format.family !== 'rgb';
  const fromGrey = clip.format.family === 'gray' && format.family !== 'gray';
  const matrix = fromRgb || (fromGrey && clip.props.matrix === UNSPECIFIED) ? BT709 : undefined;
  return bicubic({ clip, format, matrix, dither_type: format.bits < clip.format.bits ? 'ordered' : 'none' });
}
