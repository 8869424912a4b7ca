// Sound in an AVI has no times, only a count. FFmpeg steps over a chunk that has lost its name, so all the rest is early.
import { toNumber } from '../../engine/rational.ts';
import { parseRatio, type ProbedStream } from '../ffprobe.ts';

export interface ListedChunk {
  readonly stream: number;
  /** In the stream's ticks. */
  readonly time: number;
  readonly size: number;
  readonly byte: number;
}

/** In seconds. */
export interface SoundHole {
  readonly start: number;
  readonly end: number;
}

/** Of a tick, as the end of the last chunk is an estimate. */
const SLACK = 0.6;

/** Follows the chunks that a pass over the file finds, to tell whether they are fewer than the header counts. */
export class ChunkCount {
  private readonly streams = new Map<number, { first: number; last: ListedChunk; bytes: number }>();

  add(chunk: ListedChunk): void {
    if (Number.isNaN(chunk.time)) return;
    const { first = chunk.time, last, bytes = 0 } = this.streams.get(chunk.stream) ?? {};
    this.streams.set(chunk.stream, { first, last: chunk, bytes: bytes + (last?.size ?? 0) });
  }

  fallsShort({ index, nb_frames }: ProbedStream): boolean {
    const found = this.streams.get(index);
    if (!found?.bytes) return false;
    const { first, last, bytes } = found;
    return last.time + (last.size * (last.time - first)) / bytes + SLACK < Number(nb_frames);
  }
}

/** `chunks` are one stream's, as the file's own index lists them. FFmpeg gives long ones in pieces. */
export async function holesAmong(
  chunks: AsyncIterable<ListedChunk>,
  { time_base, nb_frames }: ProbedStream,
  isNamed: (byte: number) => Promise<boolean>,
): Promise<SoundHole[]> {
  const tick = toNumber(parseRatio(time_base) ?? { num: 0, den: 1 });
  const holes: { start: number; end: number }[] = [];
  let [reached, isLost] = [-1, false];
  for await (const { time, size, byte } of chunks) {
    const isGone: boolean = byte === reached ? isLost : !(await isNamed(byte));
    if (isGone && !isLost) holes.push({ start: time * tick, end: Number(nb_frames) * tick });
    if (isLost && !isGone) holes[holes.length - 1].end = time * tick;
    [reached, isLost] = [byte + size, isGone];
  }
  return holes;
}
