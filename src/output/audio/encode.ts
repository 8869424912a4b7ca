import type { SoundFormat } from '../../engine/sound/sound.ts';
import { USUAL_LAYOUTS } from '../../filters/sound/speakers.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { openFfmpegOutput } from '../../media/ffmpeg/packets.ts';
import { silence } from '../../media/tracks/decode-audio.ts';
import { type AudioCodecName, usualBitrate } from '../../project/codecs.ts';

export type AudioEncoderName = Exclude<AudioCodecName, 'copy' | 'none'>;

export interface AudioEncoding {
  readonly codec: AudioEncoderName;
  /** In kbit/s. */
  readonly bitrate?: number;
  /** Whether the source has more than 16 bits, or is lossy. */
  readonly deep: boolean;
}

interface Encoder {
  readonly mostChannels: number;
  /** Any rate will do if there is no list. */
  readonly rates?: readonly number[];
  /** Of a lossy codec, in samples. Its packets are timed by counting them. */
  readonly packet?: number;
  /**
   * How many samples it starts late, where many players do not take that off. Silence is put in front to make it exactly
   * one packet, which is then dropped, so that the first sample plays at zero everywhere.
   */
  readonly delay?: number;
}

const USUAL_RATES = [32_000, 44_100, 48_000];
const AAC_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, ...USUAL_RATES, 64_000, 88_200, 96_000];
const DOLBY = { mostChannels: 6, rates: USUAL_RATES, packet: 1536, delay: 256 };

const ENCODERS: Record<AudioEncoderName, Encoder> = {
  flac: { mostChannels: 8 },
  pcm: { mostChannels: Infinity },
  // Its delay is in the track's header, and players take it off the stored times.
  opus: { mostChannels: 8, rates: [48_000], packet: 960 },
  aac: { mostChannels: 8, rates: AAC_RATES, packet: 1024, delay: 1024 },
  ac3: DOLBY,
  eac3: DOLBY,
  mp3: { mostChannels: 2, rates: USUAL_RATES, packet: 1152, delay: 1105 },
};

export const mostChannels = (codec: AudioEncoderName): number => ENCODERS[codec].mostChannels;

export function encoderRate(codec: AudioEncoderName, sampleRate: number): number {
  return ENCODERS[codec].rates?.includes(sampleRate) === false ? 48_000 : sampleRate;
}

/** The speakers that a codec stores a sound as, if they are not its own. */
function storedLayout(codec: AudioEncoderName, { channels, layout }: SoundFormat): string | undefined {
  const stored = Math.min(channels, mostChannels(codec));
  // Opus has one layout for each count, and AAC has short codes only for rear speakers.
  if (codec === 'opus' || stored < channels) return USUAL_LAYOUTS[stored - 1];
  return codec === 'aac' ? /^(5\.\d)\(side\)/.exec(layout ?? '')?.[1] : undefined;
}

const rawInput = ({ sampleRate, channels, layout }: SoundFormat): string[] => [
  ...['-f', 'f32le', '-ar', String(sampleRate)],
  ...(layout ? ['-channel_layout', layout] : ['-ac', String(channels)]),
  ...['-i', '/in'],
];

function encoderArguments({ codec, bitrate, deep }: AudioEncoding, channels: number): string[] {
  const rate = ['-b:a', `${bitrate ?? usualBitrate(codec, channels)}k`];
  switch (codec) {
    case 'flac':
      return ['-c:a', 'flac', '-sample_fmt', deep ? 's32' : 's16', '-bits_per_raw_sample', deep ? '24' : '16'];
    case 'pcm':
      return ['-c:a', deep ? 'pcm_s24le' : 'pcm_s16le'];
    case 'opus':
      return ['-c:a', 'libopus', ...rate];
    case 'aac':
      return ['-c:a', 'aac', ...rate];
    case 'ac3':
    case 'eac3':
      return ['-c:a', codec, ...rate];
    case 'mp3':
      // The first packet is dropped, so none may keep bits in the one before.
      return ['-c:a', 'libmp3lame', '-reservoir', '0', ...rate];
  }
}

/** Encodes samples to a track that has the number, name, language and flags of `like`. */
export async function encodeAudio(
  samples: AsyncIterable<Uint8Array>,
  format: SoundFormat,
  encoding: AudioEncoding,
  like: Track,
  signal: AbortSignal,
): Promise<{ header: Track; packets: AsyncIterable<Packet> }> {
  const { packet: packetSamples, delay, mostChannels } = ENCODERS[encoding.codec];
  async function* primed(): AsyncGenerator<Uint8Array> {
    if (packetSamples && delay) yield* silence(format, packetSamples - delay);
    yield* samples;
  }
  const layout = storedLayout(encoding.codec, format);
  // A mix that is left to itself in floats can go past full scale.
  const mix = layout ? `aresample=rematrix_maxval=1,aformat=flt:channel_layouts=${layout},` : '';
  const codecArguments = encoderArguments(encoding, Math.min(format.channels, mostChannels));
  const args = [...rawInput(format), '-af', `${mix}asetpts=N+${delay ?? 0}`, ...codecArguments];
  const { tracks, packets } = await openFfmpegOutput({ args, files: { '/in': primed() }, signal });

  const { number, uid, name, language, flags, compression } = like;
  async function* numbered(): AsyncGenerator<Packet> {
    const length = packetSamples && (packetSamples * 1e9) / format.sampleRate;
    let count = delay ? -1 : 0;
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
