import { rational } from '../../engine/rational.ts';
import { concat } from '../../matroska/bytes.ts';
import type { InputFile } from '../../platform/files.ts';
import { type Demuxer, MPEG_TICKS_PER_SECOND, type Payload, resumableDemuxer } from './demuxer.ts';

const FIRST_BLOCK = 2 ** 18;
const LARGEST_BLOCK = 2 ** 22;

/** Reads start small, so that a seek is quick, and grow, so that a long run is. */
export const nextBlockSize = (last = FIRST_BLOCK / 2): number => Math.min(2 * last, LARGEST_BLOCK);

/** Takes the video out of one block, which it may overwrite. The next block starts after the `used` bytes. */
export type BlockReader = (block: Uint8Array, position: number, last: boolean) => Payload & { readonly used: number };

/** A demuxer for one of MPEG's containers, none of which has an index. `start` is called for each run over the file. */
export function blockDemuxer(file: InputFile, start: () => BlockReader): Demuxer {
  const timing = { secondsPerTick: rational(1, MPEG_TICKS_PER_SECOND), framed: false };
  return resumableDemuxer(timing, async function* (from = 0, signal) {
    const readBlock = start();
    let rest: Uint8Array = new Uint8Array();
    for (let position = from, size = nextBlockSize(), last = false; !last; size = nextBlockSize(size)) {
      signal?.throwIfAborted();
      // Each read starts where the last one ended, which browsers serve much faster.
      const fresh = await file.read(position + rest.length, size);
      const block = rest.length > 0 ? concat([rest, fresh]) : fresh;
      last = fresh.length < size;
      const payload = readBlock(block, position, last);
      rest = block.slice(payload.used);
      position += payload.used;
      yield payload;
    }
  });
}

/** A video stream with no container at all. */
export const rawDemuxer = (file: InputFile): Demuxer =>
  blockDemuxer(file, () => (data, byte) => ({
    data,
    size: data.length,
    used: data.length,
    marks: [{ offset: 0, byte, time: NaN }],
  }));
