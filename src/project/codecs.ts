// The codecs that a recipe may name, and the options of each. This file has no imports, so the page can load it.

/** For each option of a video codec: its default, and its range or choices. */
export interface VideoOptions {
  readonly crf?: { readonly default: number; readonly max: number };
  readonly preset?: { readonly default: Preset };
  /** By default, the least that holds the clip's depth. */
  readonly bits?: readonly number[];
  readonly profile?: readonly string[];
  readonly tune?: readonly string[];
  readonly level?: readonly number[];
  /** The schema says what these are. */
  readonly bitrate?: true;
  readonly maxrate?: true;
  readonly keyint?: true;
  readonly ranges?: true;
  readonly params?: true;
  readonly resolution?: true;
}

export const PRESETS = [
  'ultrafast',
  'superfast',
  'veryfast',
  'faster',
  'fast',
  'medium',
  'slow',
  'slower',
  'veryslow',
  'placebo',
] as const;
export type Preset = (typeof PRESETS)[number];

/** The depths that each profile of x264 and x265 takes, and the richest chroma. */
export const PROFILE_FORMATS: Record<string, { bits: number[]; layout: '420' | '422' | '444' } | undefined> = {
  baseline: { bits: [8], layout: '420' },
  main: { bits: [8], layout: '420' },
  high: { bits: [8], layout: '420' },
  high10: { bits: [10], layout: '420' },
  high422: { bits: [8, 10], layout: '422' },
  high444: { bits: [8, 10], layout: '444' },
  main10: { bits: [10], layout: '420' },
  'main422-10': { bits: [10], layout: '422' },
  'main444-8': { bits: [8], layout: '444' },
  'main444-10': { bits: [10], layout: '444' },
};

const TUNES = ['animation', 'grain', 'fastdecode', 'zerolatency', 'psnr', 'ssim'];
const LOSSY = { bitrate: true, keyint: true, resolution: true } as const;
const X26X = {
  ...LOSSY,
  preset: { default: 'medium' },
  bits: [8, 10],
  maxrate: true,
  ranges: true,
  params: true,
} as const;

const VIDEO = {
  copy: {},
  smart: {},
  x264: {
    ...X26X,
    crf: { default: 18, max: 51 },
    tune: ['film', 'stillimage', ...TUNES],
    profile: ['baseline', 'main', 'high', 'high10', 'high422', 'high444'],
    level: [1, 1.1, 1.2, 1.3, 2, 2.1, 2.2, 3, 3.1, 3.2, 4, 4.1, 4.2, 5, 5.1, 5.2, 6, 6.1, 6.2],
  },
  x265: {
    ...X26X,
    crf: { default: 20, max: 51 },
    tune: TUNES,
    profile: ['main', 'main10', 'main422-10', 'main444-8', 'main444-10'],
    level: [1, 2, 2.1, 3, 3.1, 4, 4.1, 5, 5.1, 5.2, 6, 6.1, 6.2],
  },
  // The core's libvpx is built for 8 bits only.
  vp9: { ...LOSSY, crf: { default: 24, max: 63 }, preset: { default: 'medium' } },
  ffv1: { resolution: true },
  prores: { profile: ['hq', 'standard', 'lt', 'proxy', '4444'], resolution: true },
  'webcodecs-h264': LOSSY,
  'webcodecs-hevc': LOSSY,
  'webcodecs-vp9': { ...LOSSY, bits: [8, 10] },
  'webcodecs-av1': LOSSY,
} satisfies Record<string, VideoOptions>;

export type VideoCodecName = keyof typeof VIDEO;
export const VIDEO_CODECS: Record<VideoCodecName, VideoOptions> = VIDEO;

/** Whether a codec makes all of its pictures anew. */
export const isEncoder = (codec: VideoCodecName): boolean => 'resolution' in VIDEO_CODECS[codec];

export const AUDIO_CODECS = ['copy', 'flac', 'opus', 'aac', 'ac3', 'eac3', 'mp3', 'pcm', 'none'] as const;
export type AudioCodecName = (typeof AUDIO_CODECS)[number];

/** The audio codecs that take a bitrate. */
export const LOSSY_AUDIO: readonly AudioCodecName[] = ['opus', 'aac', 'ac3', 'eac3', 'mp3'];

/** In kbit/s, where the encoder would take more and not give it. */
export const MOST_BITRATE: Partial<Record<AudioCodecName, number>> = { mp3: 320 };

/** Of a lossy codec, in kbit/s. */
export function usualBitrate(codec: AudioCodecName, channels: number): number {
  if (codec === 'opus' || codec === 'aac') return 32 + (codec === 'opus' ? 64 : 80) * Math.min(channels, 8);
  return channels > 2 && codec !== 'mp3' ? 640 : 128 * Math.min(channels, 2);
}
