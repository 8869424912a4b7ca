import type { Packet, Track } from '../../matroska/model.ts';
import { openFfmpegOutput } from '../../media/ffmpeg/packets.ts';
import { type PcmFormat, silence } from '../../media/tracks/decode-audio.ts';
import type { AudioCodecName } from '../../project/codecs.ts';
import { rawPcmInput } from './cut-samples.ts';

export type AudioEncoderName = Exclude<AudioCodecName, 'copy' | 'none'>;

export interface AudioEncoding {
  readonly codec: AudioEncoderName;
  /** In kbit/s. */
  readonly bitrate?: number;
  /** Whether the source has more than 16 bits, or is lossy. */
  readonly deep: boolean;
}

export const MOST_CHANNELS: Record<AudioEncoderName, number> = { flac: 8, opus: 8, aac: 8, ac3: 6, pcm: Infinity };

const AC3_RATES = [32_000, 44_100, 48_000];
const AAC_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, ...AC3_RATES, 64_000, 88_200, 96_000];
const OPUS_LAYOUTS = ['mono', 'stereo', '3.0', 'quad', '5.0', '5.1', '6.1', '7.1'];

/**
 * AAC and AC-3 start with a delay that many players do not take off. Silence is put in front to make it
 * exactly one packet, which is then dropped, so that the first sample plays at zero everywhere.
 */
const PRIMING: Partial<Record<AudioEncoderName, { packet: number; delay: number }>> = {
  aac: { packet: 1024, delay: 1024 },
  ac3: { packet: 1536, delay: 256 },
};

/** The samples that an encoder should be given for a source. */
export function encoderFormat(codec: AudioEncoderName, source: PcmFormat): PcmFormat {
  const rates = { ac3: AC3_RATES, aac: AAC_RATES, opus: [48_000], flac: undefined, pcm: undefined }[codec];
  const sampleRate = !rates || rates.includes(source.sampleRate) ? source.sampleRate : 48_000;
  const channels = Math.min(source.channels, MOST_CHANNELS[codec]);
  // Opus has one layout for each count, and AAC has short codes only for rear speakers.
  if (codec === 'opus' || channels < source.channels)
    return { sampleRate, channels, layout: OPUS_LAYOUTS[channels - 1] };
  return {
    sampleRate,
    channels,
    layout: codec === 'aac' ? source.layout?.replace(/^(5\.\d)\(side\)/, '$1') : source.layout,
  };
}

function encoderArguments({ codec, bitrate, deep }: AudioEncoding, { channels }: PcmFormat): string[] {
  const rate = (usual: number) => ['-b:a', `${bitrate ?? usual}k`];
  switch (codec) {
    case 'flac':
      return ['-c:a', 'flac', '-sample_fmt', deep ? 's32' : 's16', '-bits_per_raw_sample', deep ? '24' : '16'];
    case 'pcm':
      return ['-c:a', deep ? 'pcm_s24le' : 'pcm_s16le'];
    case 'opus':
      return ['-c:a', 'libopus', ...rate(32 + 64 * channels)];
    case 'aac':
      return ['-c:a', 'aac', ...rate(32 + 80 * channels)];
    case 'ac3':
      return ['-c:a', 'ac3', ...rate(channels > 2 ? 640 : 128 * channels)];
  }
}

/** Encodes samples to a track that has the number, name, language and flags of `like`. */
export async function encodeAudio(
  samples: AsyncIterable<Uint8Array>,
  format: PcmFormat,
  encoding: AudioEncoding,
  like: Track,
  signal: AbortSignal,
): Promise<{ header: Track; packets: AsyncIterable<Packet> }> {
  const priming = PRIMING[encoding.codec];
  async function* primed(): AsyncGenerator<Uint8Array> {
    if (priming) yield* silence(format, priming.packet - priming.delay);
    yield* samples;
  }
  const start = priming ? ['-af', `asetpts=N+${priming.delay}`] : [];
  const args = [...rawPcmInput(format), ...start, ...encoderArguments(encoding, format)];
  const { tracks, packets } = await openFfmpegOutput({ args, files: { '/in': primed() }, signal });

  const { number, uid, name, language, flags, compression } = like;
  async function* numbered(): AsyncGenerator<Packet> {
    const length = priming && (priming.packet * 1e9) / format.sampleRate;
    let count = -1;
    for await (const packet of packets) {
      if (!length) yield { ...packet, track: number };
      else if (count >= 0) yield { ...packet, track: number, time: Math.round(count * length) };
      count++;
    }
  }
  const { codecId, codecPrivate, codecDelay, seekPreRoll, audio } = tracks[0];
  const lossless = encoding.codec === 'flac' || encoding.codec === 'pcm';
  const settings = audio && { ...audio, bitDepth: lossless ? audio.bitDepth : undefined };
  const codec = { codecId, codecPrivate, codecDelay, seekPreRoll, audio: settings };
  return { header: { number, uid, type: 'audio', name, language, flags, compression, ...codec }, packets: numbered() };
}
