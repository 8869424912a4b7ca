// A laced block has one timestamp, so the times of its later frames come from the codec.
import type { Track } from './model.ts';
import { vorbisCounter } from './vorbis.ts';

/** How long a frame lasts, in nanoseconds, if that can be told. Call it on a track's frames in order. */
export type FrameTimer = (frame: Uint8Array) => number | undefined;

export const OPUS_RATE = 48_000;
const SILK_SAMPLES = [480, 960, 1920, 2880];

/** From the table-of-contents byte (RFC 6716, 3.1). */
function opusSamples(frame: Uint8Array): number {
  const config = frame[0] >> 3;
  const each = config < 12 ? SILK_SAMPLES[config & 3] : config < 16 ? 480 << (config & 1) : 120 << (config & 3);
  return each * [1, 2, 2, frame[1] & 0x3f][frame[0] & 3];
}

function flacSamples(frame: Uint8Array): number {
  const code = frame[2] >> 4;
  if (code >= 8) return 256 << (code - 8);
  if (code < 6) return code === 1 ? 192 : 144 << code;
  // An unusual size follows the frame number, which is coded like UTF-8.
  const at = 4 + Math.max(1, Math.clz32(~frame[4] << 24));
  return 1 + (code === 6 ? frame[at] : (frame[at] << 8) | frame[at + 1]);
}

const eac3Samples = (frame: Uint8Array): number => (frame[4] >> 6 === 3 ? 6 : [1, 2, 3, 6][(frame[4] >> 4) & 3]) * 256;

const dtsSamples = (frame: Uint8Array): number =>
  frame[0] === 0x7f ? ((((frame[4] & 1) << 6) | (frame[5] >> 2)) + 1) * 32 : 0;

export function sampleCounter({ codecId, codecPrivate, audio }: Track): ((frame: Uint8Array) => number) | undefined {
  if (!audio) return undefined;
  if (codecId === 'A_VORBIS') return codecPrivate && vorbisCounter(codecPrivate);
  if (codecId.startsWith('A_AAC')) return () => 1024;
  if (codecId.startsWith('A_AC3')) return () => 1536;
  if (codecId.startsWith('A_DTS')) return dtsSamples;
  if (codecId.startsWith('A_PCM')) return (frame) => (frame.length * 8) / (audio.channels * (audio.bitDepth ?? 16));
  const counters = new Map<string, (frame: Uint8Array) => number>([
    ['A_OPUS', opusSamples],
    ['A_FLAC', flacSamples],
    ['A_EAC3', eac3Samples],
    ['A_MPEG/L2', () => 1152],
    ['A_MPEG/L3', () => (audio.sampleRate < 32_000 ? 576 : 1152)],
    ['A_TRUEHD', () => audio.sampleRate / (audio.sampleRate % 44_100 === 0 ? 1102.5 : 1200)],
  ]);
  return counters.get(codecId);
}

export function frameTimer(track: Track): FrameTimer {
  const samplesOf = track.defaultDuration ? undefined : sampleCounter(track);
  const rate = track.codecId === 'A_OPUS' ? OPUS_RATE : track.audio?.sampleRate;
  if (!samplesOf || !rate) return () => track.defaultDuration || undefined;
  return (frame) => {
    const duration = (samplesOf(frame) * 1e9) / rate;
    return duration > 0 && duration < Infinity ? duration : undefined;
  };
}
