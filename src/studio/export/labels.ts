import type { Container } from '../../output/model.ts';
import type { AudioCodecName, ProresProfile, VideoCodecName } from '../../project/codecs.ts';

export const CONTAINER_LABELS: Record<Container, string> = {
  mkv: 'MKV (holds everything)',
  mp4: 'MP4 (for phones and the web)',
  y4m: 'Y4M (raw pictures only)',
};

export const VIDEO_LABELS: Record<VideoCodecName, string> = {
  copy: 'Copy',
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

export const PROFILE_LABELS: Record<ProresProfile, string> = { hq: '422 HQ', 4444: '4444' };

export const AUDIO_LABELS: Record<AudioCodecName, string> = {
  copy: 'Copy',
  flac: 'FLAC (lossless)',
  opus: 'Opus',
  aac: 'AAC',
  ac3: 'AC-3',
  pcm: 'PCM (uncompressed)',
  none: 'No audio',
};

export const optionsOf = <Value extends string>(labels: Record<Value, string>): { value: Value; label: string }[] =>
  (Object.keys(labels) as Value[]).map((value) => ({ value, label: labels[value] }));
