// The codecs that a recipe may name, and the options of each. This file has no imports, so the page can load it.

/** For each option of a video codec: its default, and its range or choices. */
export interface VideoOptions {
  readonly crf?: { readonly default: number; readonly max: number };
  readonly preset?: { readonly default: Preset };
  /** By default, the least that holds the clip's depth. */
  readonly bits?: readonly number[];
  readonly profile?: readonly ProresProfile[];
  /** In kbit/s. By default it follows the size and the rate of the picture. */
  readonly bitrate?: true;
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

export const PRORES_PROFILES = ['hq', '4444'] as const;
export type ProresProfile = (typeof PRORES_PROFILES)[number];

const VIDEO = {
  copy: {},
  smart: {},
  x264: { crf: { default: 18, max: 51 }, preset: { default: 'medium' }, bits: [8, 10] },
  x265: { crf: { default: 20, max: 51 }, preset: { default: 'medium' }, bits: [8, 10] },
  // The core's libvpx is built for 8 bits only.
  vp9: { crf: { default: 24, max: 63 }, preset: { default: 'medium' } },
  ffv1: {},
  prores: { profile: PRORES_PROFILES },
  'webcodecs-h264': { bitrate: true },
  'webcodecs-hevc': { bitrate: true },
  'webcodecs-vp9': { bitrate: true, bits: [8, 10] },
  'webcodecs-av1': { bitrate: true },
} satisfies Record<string, VideoOptions>;

export type VideoCodecName = keyof typeof VIDEO;
export const VIDEO_CODECS: Record<VideoCodecName, VideoOptions> = VIDEO;

export const AUDIO_CODECS = ['copy', 'flac', 'opus', 'aac', 'ac3', 'eac3', 'mp3', 'pcm', 'none'] as const;
export type AudioCodecName = (typeof AUDIO_CODECS)[number];

/** The audio codecs that take a bitrate. */
export const LOSSY_AUDIO: readonly AudioCodecName[] = ['opus', 'aac', 'ac3', 'eac3', 'mp3'];

/** In kbit/s, where the encoder would take more and not give it. */
export const MOST_BITRATE: Partial<Record<AudioCodecName, number>> = { mp3: 320 };
