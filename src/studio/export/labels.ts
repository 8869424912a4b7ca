import type { Container } from '../../output/model.ts';
import type { AudioCodecName, VideoCodecName } from '../../project/codecs.ts';
import { number } from '../ui/syntaxes.ts';

export const CONTAINER_LABELS: Record<Container, string> = {
  mkv: 'MKV (holds everything)',
  mp4: 'MP4 (for phones and the web)',
  mov: 'MOV (for video editors)',
  webm: 'WebM (for the web)',
  y4m: 'Y4M (raw pictures only)',
};

export const VIDEO_LABELS: Record<VideoCodecName, string> = {
  copy: 'Copy',
  smart: 'Smart cut (copy, and encode at the cuts)',
  x264: 'H.264 (x264)',
  x265: 'HEVC (x265)',
  vp9: 'VP9 (libvpx)',
  ffv1: 'FFV1 (lossless)',
  prores: 'ProRes',
  'webcodecs-h264': 'H.264 (the browser)',
  'webcodecs-hevc': 'HEVC (the browser)',
  'webcodecs-vp9': 'VP9 (the browser)',
  'webcodecs-av1': 'AV1 (the browser)',
};

export const PROFILE_LABELS: Record<string, string | undefined> = {
  hq: '422 HQ',
  standard: '422',
  lt: '422 LT',
  proxy: '422 Proxy',
};

export const AUDIO_LABELS: Record<AudioCodecName, string> = {
  copy: 'Copy',
  flac: 'FLAC (lossless)',
  opus: 'Opus',
  aac: 'AAC',
  ac3: 'AC-3',
  eac3: 'E-AC-3',
  mp3: 'MP3',
  pcm: 'PCM (uncompressed)',
  none: 'No audio',
};

export const optionsOf = <Value extends string>(labels: Record<Value, string>): { value: Value; label: string }[] =>
  (Object.keys(labels) as Value[]).map((value) => ({ value, label: labels[value] }));

export const AUDIO_BITRATE = number({ min: 8, max: 1536, unit: 'kbit/s' });

/** What the screen calls the keys of a recipe. */
const KEY_NAMES: Record<string, string | undefined> = {
  'video.codec': 'the video codec',
  'video.crf': 'Quality (CRF)',
  'video.preset': 'Speed',
  'video.bits': 'Depth',
  'video.profile': 'Profile',
  'video.bitrate': 'Video kbit/s',
  'video.maxrate': 'Highest kbit/s',
  'video.tune': 'Tune',
  'video.level': 'Level',
  'video.keyint': 'Keyframe distance',
  'video.params': 'Encoder options',
  'video.resolution': 'Picture size',
  'audio.codec': 'the audio codec',
  'audio.bitrate': 'Audio kbit/s',
  'keep.audio': 'the choice of audio tracks',
  'keep.subtitles': 'the choice of subtitles',
  'keep.chapters': 'the choice of chapters',
};

/** The plan's messages serve the command too, and there they name a recipe's keys. */
export function inScreenWords(message: string): string {
  return message
    .replace(/^Settings: /, '')
    .replace(/\b(video|audio|keep)\.[a-z]+\b/g, (key) => KEY_NAMES[key] ?? key)
    .replace(/(?<=^|[.:] )the (?=(video|audio) codec|choice of)/g, 'The ')
    .replace(/\b([Tt])he recipe(?='s | asks | keeps )/g, '$1he project');
}
