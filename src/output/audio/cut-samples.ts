import { type Rational, toNumber, toTicks } from '../../engine/rational.ts';
import { speedOf } from '../../engine/timeline.ts';
import { OUTPUT, runFfmpeg, streamOutput } from '../../media/ffmpeg/run.ts';
import { AudioReader, bytesPerInstant, type PcmFormat, silence } from '../../media/tracks/decode-audio.ts';
import { keepsSpeed, type Piece } from '../pieces.ts';

/** Resampling between rates this high resolves a speed to a part in ten million. */
const FINEST_RATE = 10_000_000;

export const rawPcmInput = ({ sampleRate, channels, layout }: PcmFormat): string[] => [
  ...['-f', 'f32le', '-ar', String(sampleRate)],
  ...(layout ? ['-channel_layout', layout] : ['-ac', String(channels)]),
  ...['-i', '/in'],
];

/** Plays samples faster or slower, pitch and all, which undoes the speed-up of film on PAL. */
function atSpeed(samples: AsyncIterable<Uint8Array>, format: PcmFormat, speed: Rational, signal?: AbortSignal) {
  const exact = Math.max(speed.num, speed.den) <= FINEST_RATE;
  const [from, to] = exact ? [speed.num, speed.den] : [Math.round(toNumber(speed) * FINEST_RATE), FINEST_RATE];
  const filters = `asetrate=${from},aresample=${to}:filter_size=64,asetrate=${format.sampleRate},asettb=1/${format.sampleRate},asetpts=N`;
  const args = [...rawPcmInput(format), '-af', filters, '-f', 'f32le', OUTPUT];
  return streamOutput(runFfmpeg, { args, files: { '/in': samples }, signal });
}

/** Decodes the part that a piece is in, and keeps its decoder for the next piece of the same part. */
class PartReader implements AsyncDisposable {
  private open?: { part: Piece['part']; reader?: AudioReader };

  constructor(
    private readonly format: PcmFormat,
    private readonly signal?: AbortSignal,
  ) {}

  /** Undefined if the part has no sound that can be read. */
  async of({ part, clock }: Piece): Promise<AudioReader | undefined> {
    if (this.open?.part === part) return this.open.reader;
    await this[Symbol.asyncDispose]();
    const sound = await part.input.media.sound(part.track, clock);
    this.open = { part, reader: sound && new AudioReader(sound.timed, sound.stream, this.format, this.signal) };
    return this.open.reader;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.open?.reader?.[Symbol.asyncDispose]();
  }
}

/** The sound of the pieces, cut to the sample, with silence between them and up to `duration`. */
export async function* cutSamples(
  pieces: readonly Piece[],
  format: PcmFormat,
  { duration, signal }: { duration: Rational; signal?: AbortSignal },
): AsyncGenerator<Uint8Array> {
  await using readers = new PartReader(format, signal);
  const sampleAt = (time: Rational) => toTicks(time, format.sampleRate);
  const size = bytesPerInstant(format);
  let bytes = 0;

  function* padTo(time: Rational): Generator<Uint8Array> {
    const missing = sampleAt(time) - bytes / size;
    bytes += Math.max(missing, 0) * size;
    yield* silence(format, missing);
  }

  for (const piece of pieces) {
    const reader = await readers.of(piece);
    if (!reader) continue;
    yield* padTo(piece.start);
    // Both ends are rounded from exact output times, so rounding never adds up.
    const end = piece.openEnded ? Infinity : sampleAt(piece.end);
    const samples = reader.read(
      sampleAt(piece.sourceStart),
      Math.ceil((end - bytes / size) * toNumber(speedOf(piece))),
    );
    for await (const chunk of keepsSpeed(piece) ? samples : atSpeed(samples, format, speedOf(piece), signal)) {
      const kept = chunk.subarray(0, end * size - bytes);
      bytes += kept.length;
      yield kept;
    }
  }
  if (!pieces.at(-1)?.openEnded) yield* padTo(duration);
}
