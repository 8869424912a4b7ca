import type { InputFile } from '../../platform/files.ts';
import { findStartCode } from '../bitstream/units.ts';
import { copyProtected } from '../messages.ts';
import { blockDemuxer, type BlockReader } from './blocks.ts';
import type { Demuxer, Mark } from './demuxer.ts';
import { hasStartCode, PES_PREFIX_BYTES, readPesHeader } from './pes.ts';

/** Codes from here up start a packet with a length. */
const SYSTEM_HEADER = 0xbb;
const END_CODE = 0xb9;
const PACK_HEADER = 0xba;
const CODE_BYTES = 4;
/** Rippers fill a sector that they cannot read with zeros. */
const SECTOR_BYTES = 2048;
const PRIVATE_STREAM = 0xbd;
const SUBSTREAM_KIND = 0xe0;
const SUBTITLES = 0x20;
const LONGEST_PACKET = PES_PREFIX_BYTES + 0xffff;
/** A stray bit can make a packet or two look scrambled. */
const SCRAMBLED_LIMIT = 16;

/** Whether the bytes after a stream's last whole packet are the start of another. */
const isUnfinished = (tail: Uint8Array) => tail.length > 0 && (tail.length < CODE_BYTES || hasStartCode(tail, 0));

function blockReader(file: InputFile, streamId: number): BlockReader {
  let scrambled = 0;
  /** Where in the file the latest packet ended. */
  let packetEnd = Infinity;
  let hole = false;
  return (block, position, last) => {
    const marks: Mark[] = [];
    const damage: number[] = [];
    const subtitleIds = new Set<number>();
    let size = 0;

    function take(start: number, end: number): void {
      const header = readPesHeader(block, start);
      if (header.scrambled && ++scrambled > SCRAMBLED_LIMIT) throw copyProtected(file);
      if (!(header.end < end)) return;
      if (hole) damage.push(size);
      hole = false;
      marks.push({ offset: size, byte: position + start, time: header.time });
      block.copyWithin(size, header.end, end);
      size += end - header.end;
    }

    const limit = last ? block.length : block.length - LONGEST_PACKET;
    let at = 0;
    for (let start = findStartCode(block, 0); start >= 0 && start < limit; start = findStartCode(block, at)) {
      const code = block[start + 3];
      // Video's own start codes show between packets only where a packet's header was lost.
      hole ||= code < END_CODE || position + start - packetEnd >= SECTOR_BYTES;
      at = start + (code >= SYSTEM_HEADER ? PES_PREFIX_BYTES + block[start + 4] * 256 + block[start + 5] : CODE_BYTES);
      if (Number.isNaN(at)) at = Infinity;
      if (code !== PACK_HEADER) packetEnd = position + at;
      if (code === streamId) take(start, Math.min(at, block.length));
      const substream = code === PRIVATE_STREAM ? block[readPesHeader(block, start).end] : 0;
      if ((substream & SUBSTREAM_KIND) === SUBTITLES) subtitleIds.add(substream);
    }
    const cutShort = last && (at > block.length || isUnfinished(block.subarray(Math.max(0, packetEnd - position))));
    return { data: block.subarray(0, size), size, marks, damage, cutShort, subtitleIds, used: Math.max(at, limit) };
  };
}

/** MPEG-PS and VOB. `streamId` may have the start code's last byte above it, as FFmpeg gives it. */
export const programStreamDemuxer = (file: InputFile, streamId: number): Demuxer =>
  blockDemuxer(file, () => blockReader(file, streamId & 0xff));
