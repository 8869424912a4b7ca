import { host } from '#host';
import type { Clip } from '../../engine/clip.ts';
import type { FrameProps } from '../../engine/props.ts';
import { toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { VIDEO_CODECS, type VideoCodecName } from '../../project/codecs.ts';
import { cleanBitrate, nominalRate, type VideoEncoding } from './encoding.ts';

export const MATROSKA_IDS: Record<string, string> = {
  'webcodecs-h264': 'V_MPEG4/ISO/AVC',
  'webcodecs-hevc': 'V_MPEGH/ISO/HEVC',
  'webcodecs-vp9': 'V_VP9',
  'webcodecs-av1': 'V_AV1',
};

export const KEYFRAME_SECONDS = 5;

export const isBrowserCodec = (codec: VideoCodecName): boolean => codec in MATROSKA_IDS;

/** Codec strings whose levels hold 1080p60, 2160p60 and 4320p60. `BITS` stands for the depth. */
const CODEC_STRINGS: Record<string, string[]> = {
  'webcodecs-h264': ['avc1.64002a', 'avc1.640034', 'avc1.64003d'],
  'webcodecs-hevc': ['hvc1.1.6.L123.B0', 'hvc1.1.6.L153.B0', 'hvc1.1.6.L183.B0'],
  'webcodecs-vp9': ['vp09.PROFILE.41.BITS', 'vp09.PROFILE.51.BITS', 'vp09.PROFILE.61.BITS'],
  'webcodecs-av1': ['av01.0.09M.08', 'av01.0.13M.08', 'av01.0.17M.08'],
};
const LEVEL_PIXELS = [2048 * 1088, 4096 * 2176];

/** H.273 code points, by the names that WebCodecs has for them. */
const MATRICES = { 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020-ncl' };
const PRIMARIES = { 1: 'bt709', 5: 'bt470bg', 6: 'smpte170m', 9: 'bt2020', 12: 'smpte432' };
const TRANSFERS = { 1: 'bt709', 6: 'smpte170m', 8: 'linear', 13: 'iec61966-2-1', 16: 'pq', 18: 'hlg' };

export function colourSpaceOf({ matrix, primaries, transfer, range }: FrameProps): VideoColorSpaceInit {
  const nameOf = (names: Record<number, string>, code: number) => names[code];
  const names = {
    matrix: nameOf(MATRICES, matrix),
    primaries: nameOf(PRIMARIES, primaries),
    transfer: nameOf(TRANSFERS, transfer),
  };
  return { ...names, fullRange: range === 'full' } as VideoColorSpaceInit;
}

function configFor(
  codec: string,
  { width, height }: Pick<Clip, 'width' | 'height'>,
  bits: number,
  rate: number,
): VideoEncoderConfig {
  const pixels = width * height;
  const level = LEVEL_PIXELS.filter((most) => pixels * Math.max(1, rate / 60) > most).length;
  return {
    codec: CODEC_STRINGS[codec][level]
      .replace('PROFILE', bits > 8 ? '02' : '00')
      .replace('BITS', bits > 8 ? '10' : '08'),
    width,
    height,
    framerate: rate,
    bitrate: Math.round(cleanBitrate(pixels, rate)),
    latencyMode: 'quality',
  };
}

async function isSupported(config: VideoEncoderConfig): Promise<boolean> {
  return typeof VideoEncoder !== 'undefined' && (await VideoEncoder.isConfigSupported(config)).supported === true;
}

/** Throws, naming the way out, if the encoder is not to be had here. */
export async function browserEncoderConfig(clip: Clip, { codec, bitrate }: VideoEncoding): Promise<VideoEncoderConfig> {
  if (host.kind === 'node') {
    throw new UserError(`${codec} is a browser's encoder, so export with the studio (reweave serve) or choose x264.`);
  }
  const usual = configFor(codec, clip, clip.format.bits, toNumber(nominalRate(clip)));
  const config = bitrate ? { ...usual, bitrate: Math.round(bitrate * 1000) } : usual;
  if (await isSupported(config)) return config;
  throw new UserError(
    `This browser has no ${codec} encoder for ${clip.width}x${clip.height} at ${clip.format.bits} bits; choose x264.`,
  );
}

/** The video codecs that can be used here, for ordinary pictures. */
export async function availableVideoCodecs(): Promise<VideoCodecName[]> {
  const names = Object.keys(VIDEO_CODECS) as VideoCodecName[];
  const usable = (codec: VideoCodecName) =>
    !isBrowserCodec(codec) || isSupported(configFor(codec, { width: 1280, height: 720 }, 8, 30));
  const found = await Promise.all(names.map(usable));
  return names.filter((_, index) => found[index]);
}
