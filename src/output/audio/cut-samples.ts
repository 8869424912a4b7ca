import { type Rational, toNumber, toTicks } from '../../engine/rational.ts';
import { speedOf } from '../../engine/timeline.ts';
import { OUTPUT, runFfmpeg, streamOutput } from '../../media/ffmpeg/run.ts';
import type { StreamInfo } from '../../media/source.ts';
import { AudioReader, bytesPerInstant, type PcmFormat, silence } from '../../media/tracks/decode-audio.ts';
import type { TimedFile } from '../../media/tracks/timed-file.ts';
import { keepsSpeed, type Stretch } from '../stretches.ts';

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

/** The sound of the stretches, cut to the sample, with silence between them and up to `duration`. */
export async function* cutSamples(
  timed: TimedFile,
  stream: StreamInfo,
  format: PcmFormat,
  { stretches, duration, signal }: { stretches: readonly Stretch[]; duration: Rational; signal?: AbortSignal },
): AsyncGenerator<Uint8Array> {
  await using reader = new AudioReader(timed, stream, format, signal);
  const sampleAt = (time: Rational) => toTicks(time, format.sampleRate);
  const size = bytesPerInstant(format);
  let bytes = 0;

  function* padTo(time: Rational): Generator<Uint8Array> {
    const missing = sampleAt(time) - bytes / size;
    bytes += Math.max(missing, 0) * size;
    yield* silence(format, missing);
  }

  for (const stretch of stretches) {
    yield* padTo(stretch.start);
    // Both ends are rounded from exact output times, so rounding never adds up.
    const end = stretch.openEnded ? Infinity : sampleAt(stretch.end);
    const samples = reader.read(
      sampleAt(stretch.sourceStart),
      Math.ceil((end - bytes / size) * toNumber(speedOf(stretch))),
    );
    for await (const chunk of keepsSpeed(stretch) ? samples : atSpeed(samples, format, speedOf(stretch), signal)) {
      const kept = chunk.subarray(0, end * size - bytes);
      bytes += kept.length;
      yield kept;
    }
  }
  if (!stretches.at(-1)?.openEnded) yield* padTo(duration);
}
