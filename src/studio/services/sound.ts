import { fromNanoseconds } from '../../engine/rational.ts';
import { decodeAudio } from '../../media/tracks/decode-audio.ts';
import { timedSource } from '../../media/tracks/timed-file.ts';
import { currentSource } from './session.ts';

/** A quarter of a second or so: few messages, and little to wait for at the start. */
const CHUNK_INSTANTS = 12_000;

export type Stereo = readonly [left: Float32Array<ArrayBuffer>, right: Float32Array<ArrayBuffer>];

/** In seconds of the source. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

const emptyChunk = (): Stereo => [new Float32Array(CHUNK_INSTANTS), new Float32Array(CHUNK_INSTANTS)];

/** Sends stretches of the main audio track with no gaps. It decodes no further while `deliver` keeps it waiting. */
export async function stream(
  stretches: readonly Stretch[],
  sampleRate: number,
  signal: AbortSignal,
  deliver: (chunk: Stereo) => Promise<void>,
): Promise<void> {
  const source = currentSource();
  const tracks = source.info.streams.filter(({ type }) => type === 'audio');
  const track = tracks.find((each) => each.default) ?? tracks[0];
  const format = { sampleRate, channels: 2 };
  async function* decoded(): AsyncGenerator<Float32Array> {
    for (const stretch of stretches) {
      const [start, end] = [stretch.start, stretch.end].map((seconds) => fromNanoseconds(Math.round(seconds * 1e9)));
      yield* decodeAudio(timedSource(source), track, { start, end, format, signal });
    }
  }
  let [chunk, filled] = [emptyChunk(), 0];
  for await (const samples of decoded()) {
    for (let at = 0; at < samples.length; at += 2) {
      chunk[0][filled] = samples[at];
      chunk[1][filled++] = samples[at + 1];
      if (filled < CHUNK_INSTANTS) continue;
      await deliver(chunk);
      signal.throwIfAborted();
      [chunk, filled] = [emptyChunk(), 0];
    }
  }
  await deliver(chunk);
}
