import { rational } from '../../engine/rational.ts';
import { concat } from '../../matroska/bytes.ts';
import type { InputFile } from '../../platform/files.ts';
import type { VideoIndex } from '../index/video-index.ts';
import { BlockSource } from './block-source.ts';
import { type Demuxer, type Payload, resumableDemuxer } from './demuxer.ts';
import { MPEG_TICKS_PER_SECOND } from './pes.ts';

/** More than a reader ever leaves unused at the end of a block. */
const SEAM_BYTES = 2 ** 17;

/** Takes the video out of one block, which it may overwrite. The next block starts after the `used` bytes. */
export type BlockReader = (block: Uint8Array, position: number, last: boolean) => Payload & { readonly used: number };

/**
 * A demuxer for one of MPEG's containers, none of which has an index of its own. `start` is called for each run over
 * the file, with our index once there is one.
 */
export function blockDemuxer(file: InputFile, start: (index?: VideoIndex) => BlockReader): Demuxer {
  const timing = { secondsPerTick: rational(1, MPEG_TICKS_PER_SECOND), framed: false };
  return resumableDemuxer(timing, async function* (from = 0, signal, index) {
    const readBlock = start(index);
    using source = new BlockSource(file);
    let position = from;
    let rest: Uint8Array = new Uint8Array();
    function take(block: Uint8Array, last: boolean): Payload {
      const payload = readBlock(block, position, last);
      rest = block.slice(payload.used);
      position += payload.used;
      return payload;
    }
    for (;;) {
      signal?.throwIfAborted();
      // Each read starts where the last one ended, which browsers serve much faster.
      const offset = position + rest.length;
      const { block, last } = await source.read(offset);
      if (last) return yield take(concat([rest, block]), true);
      // Only the packets that straddle two blocks are copied.
      if (rest.length > 0) yield take(concat([rest, block.subarray(0, SEAM_BYTES)]), false);
      yield take(block.subarray(position - offset), false);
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
