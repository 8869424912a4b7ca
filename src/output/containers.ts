// What each container can hold. The page loads this file, so it imports only types.
import type { VideoCodecName } from '../project/codecs.ts';
import type { Container } from './model.ts';

interface ContainerFormat {
  readonly name: string;
  /** FFmpeg's names of the video codecs that it holds. Without a list, it holds all. */
  readonly video?: readonly string[];
  /** These two match Matroska's codec ids. */
  readonly audio?: RegExp;
  readonly subtitles?: RegExp;
  /** What is used where the recipe names no codec, and a copy cannot be had. */
  readonly usualVideo: 'x264' | 'vp9';
  readonly usualAudio: 'flac' | 'pcm' | 'opus';
}

const MPEG_VIDEO = ['h264', 'hevc', 'mpeg2video', 'mpeg1video', 'mpeg4', 'mjpeg'];
const TIMED_TEXT = /^(S_TEXT\/(UTF8|ASS|SSA|WEBVTT)|D_WEBVTT\/.*)$/;

export const CONTAINER_FORMATS: Record<Container, ContainerFormat> = {
  mkv: { name: 'Matroska', usualVideo: 'x264', usualAudio: 'flac' },
  mp4: {
    name: 'MP4',
    video: [...MPEG_VIDEO, 'vp9', 'av1'],
    audio: /^A_(AAC|AC3|EAC3|DTS|MPEG\/L[23]|OPUS|FLAC|ALAC)/,
    subtitles: TIMED_TEXT,
    usualVideo: 'x264',
    usualAudio: 'flac',
  },
  mov: {
    name: 'MOV',
    video: [...MPEG_VIDEO, 'prores', 'dvvideo'],
    audio: /^A_(AAC|AC3|EAC3|MPEG\/L3|ALAC|PCM)/,
    subtitles: TIMED_TEXT,
    usualVideo: 'x264',
    usualAudio: 'pcm',
  },
  webm: {
    name: 'WebM',
    video: ['vp8', 'vp9', 'av1'],
    audio: /^A_(OPUS|VORBIS)$/,
    subtitles: TIMED_TEXT,
    usualVideo: 'vp9',
    usualAudio: 'opus',
  },
  y4m: { name: 'Y4M', usualVideo: 'x264', usualAudio: 'flac' },
};

/** MP4 grew out of QuickTime's MOV, and the two share their writer and most of their limits. */
export const isMp4Like = (container: Container): boolean => container === 'mp4' || container === 'mov';

const CODECS: Record<string, string | undefined> = { x264: 'h264', x265: 'hevc' };

/** FFmpeg's name of the codec that an encoder makes. */
export const codecMadeBy = (encoder: VideoCodecName): string => CODECS[encoder] ?? encoder.replace('webcodecs-', '');

export const holdsVideo = (container: Container, codec: string): boolean =>
  CONTAINER_FORMATS[container].video?.includes(codec) ?? true;

export const holdsAudio = (container: Container, codecId: string): boolean =>
  CONTAINER_FORMATS[container].audio?.test(codecId) ?? true;

/** Matroska's id of what a sound encoder makes, or the start of it. */
export const audioIdOf = (encoder: string): string => (encoder === 'mp3' ? 'A_MPEG/L3' : `A_${encoder.toUpperCase()}`);
