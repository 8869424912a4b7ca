import { rational, type Rational } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { FfmpegError } from '../ffmpeg/run.ts';
import type { StreamInfo } from '../source.ts';
import { passagePackets, passagesOf, type TimedFile } from './timed-file.ts';

/** Decoded audio is interleaved 32-bit floats, which hold 16 and 24-bit samples exactly. */
export interface PcmFormat {
  readonly sampleRate: number;
  readonly channels: number;
  /** FFmpeg's name for the speakers, where it is known. */
  readonly layout?: string;
}

export const bytesPerInstant = ({ channels }: PcmFormat): number => channels * Float32Array.BYTES_PER_ELEMENT;

export function pcmFormatOf({ sampleRate = 0, channels = 0, channelLayout }: StreamInfo): PcmFormat {
  return { sampleRate, channels, layout: channelLayout === 'unknown' ? undefined : channelLayout };
}

/** Timestamps may wander this many seconds from the count of samples before it is taken as a gap or an overlap. */
const JITTER = 0.012;
/** Decoding this far costs little more than a seek, and keeps an exact count where timestamps are rounded. */
const WALKING_SECONDS = 120;
/** Timestamps that stray further, but are back on the count within this many seconds, were only uneven. */
const PATIENCE = 1;
const SILENCE_INSTANTS = 2 ** 14;

export function* silence(format: PcmFormat, instants: number): Generator<Uint8Array> {
  for (let left = instants; left > 0; left -= SILENCE_INSTANTS) {
    yield new Uint8Array(Math.min(left, SILENCE_INSTANTS) * bytesPerInstant(format));
  }
}

interface Piece {
  /** The number of its first sample, in source time. */
  readonly position: number;
  readonly data: Uint8Array;
}

async function* stampedPieces(
  timed: TimedFile,
  stream: StreamInfo,
  format: PcmFormat,
  from: Rational | undefined,
  signal?: AbortSignal,
): AsyncGenerator<Piece> {
  const { sampleRate, channels, layout } = format;
  // Calling the rate 1000 Hz makes each of Matroska's milliseconds one sample, so positions arrive exact.
  const filters = `aformat=flt:${sampleRate}:${layout ?? `${channels}c`},asettb=1/${sampleRate},asetrate=1000`;
  const output = ['-af', filters, '-c:a', 'pcm_f32le', '-max_error_rate', '1'];
  for (const passage of passagesOf(timed, from)) {
    if (!passage.has(stream)) continue;
    const args = [...output, '-cluster_time_limit', '30000'];
    for await (const { time, data } of passagePackets(passage, [stream], args, signal)) {
      const position = passage.toSourceTime(Math.round(time / 1e6), sampleRate);
      const end = position + data.length / bytesPerInstant(format);
      if (position >= passage.end * sampleRate) break;
      if (end <= passage.start * sampleRate) continue;
      yield { position, data };
    }
  }
}

/**
 * Matroska rounds times to milliseconds, so a seek lands up to that far from where a count of samples would be.
 * Most codecs' packets are all one length, and the first few of the stream then say where the later ones start.
 */
async function* soughtPieces(
  timed: TimedFile,
  stream: StreamInfo,
  format: PcmFormat,
  from: Rational | undefined,
  signal?: AbortSignal,
): AsyncGenerator<Piece> {
  let pattern: Piece | undefined;
  if (from && timed.info.container.startsWith('matroska')) {
    let count = 0;
    // The very first may have been shortened by the codec's delay.
    for await (pattern of steadied(stampedPieces(timed, stream, format, undefined, signal), format))
      if (++count === 2) break;
  }
  for await (const { position, data } of stampedPieces(timed, stream, format, from, signal)) {
    const length = data.length / bytesPerInstant(format);
    const distance = pattern?.data.length === data.length ? position - pattern.position : 0;
    const error = distance - length * Math.round(distance / length);
    yield { position: Math.abs(error) <= format.sampleRate / 1000 + 1 ? position - error : position, data };
  }
}

/** Places pieces one after another, but where their timestamps leave the count of samples and stay away from it. */
async function* steadied(stamped: AsyncIterable<Piece>, format: PcmFormat): AsyncGenerator<Piece> {
  const lengthOf = ({ data }: Piece) => data.length / bytesPerInstant(format);
  const waiting: Piece[] = [];
  let expected: number | undefined;
  function* release(ended: boolean): Generator<Piece> {
    while (waiting.length > 0) {
      let counted = (expected ??= waiting[0].position);
      const agreeing = waiting.findIndex((piece) => {
        const error = piece.position - counted;
        counted += lengthOf(piece);
        return Math.abs(error) <= JITTER * format.sampleRate;
      });
      if (agreeing < 0 && !ended && counted - expected < PATIENCE * format.sampleRate) return;
      if (agreeing < 0) expected = waiting[0].position;
      for (const piece of waiting.splice(0, Math.max(agreeing, 0) + 1)) {
        yield { position: expected, data: piece.data };
        expected += lengthOf(piece);
      }
    }
  }
  for await (const piece of stamped) {
    waiting.push(piece);
    yield* release(false);
  }
  yield* release(true);
}

/** Reads any stretches of one audio stream, to the sample. Where the stream has no sound, it gives silence. */
export class AudioReader implements AsyncDisposable {
  /** The sample where the stream ends, once it has been read that far. */
  end?: number;
  private reached?: number;
  private pieces?: AsyncGenerator<Piece>;
  private piece?: Piece;
  private position = Infinity;

  constructor(
    private readonly timed: TimedFile,
    private readonly stream: StreamInfo,
    private readonly format: PcmFormat,
    private readonly signal?: AbortSignal,
  ) {}

  /** Exactly `count` samples from sample `first`. With a count of Infinity, it stops where the stream does. */
  async *read(first: number, count: number): AsyncGenerator<Uint8Array> {
    const size = bytesPerInstant(this.format);
    await this.approach(first);
    for (this.position = first; this.position < first + count;) {
      const piece = (this.piece ??= await this.nextPiece());
      if (!piece && count === Infinity) return;
      const start = this.position;
      if (!piece || piece.position > start) {
        this.position = Math.min(piece?.position ?? Infinity, first + count);
        yield* silence(this.format, this.position - start);
        continue;
      }
      const pieceEnd = piece.position + piece.data.length / size;
      this.position = Math.max(start, Math.min(pieceEnd, first + count));
      if (this.position >= pieceEnd) this.piece = undefined;
      if (this.position > start)
        yield piece.data.subarray((start - piece.position) * size, (this.position - piece.position) * size);
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.pieces?.return(undefined);
  }

  private async approach(first: number): Promise<void> {
    const { sampleRate } = this.format;
    const reach = this.timed.index ? WALKING_SECONDS * sampleRate : Infinity;
    if (first >= this.position && first - this.position <= reach) return;
    await this.pieces?.return(undefined);
    const from = first <= reach ? undefined : rational(first, sampleRate);
    this.pieces = steadied(soughtPieces(this.timed, this.stream, this.format, from, this.signal), this.format);
    this.piece = this.reached = undefined;
  }

  private async nextPiece(): Promise<Piece | undefined> {
    try {
      const piece = (await this.pieces?.next())?.value as Piece | undefined;
      if (piece) this.reached = piece.position + piece.data.length / bytesPerInstant(this.format);
      else this.end = this.reached;
      return piece;
    } catch (error) {
      if (!(error instanceof FfmpegError)) throw error;
      throw new UserError(
        `The ${this.stream.codec} audio of ${this.timed.file.name} cannot be decoded (${error.message}).`,
      );
    }
  }
}
