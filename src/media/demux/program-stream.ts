import type { InputFile } from '../../platform/files.ts';
import { findStartCode } from '../bitstream/units.ts';
import { copyProtected } from '../messages.ts';
import { blockDemuxer, type BlockReader } from './blocks.ts';
import type { Demuxer, Mark } from './demuxer.ts';
import { PES_PREFIX_BYTES, readPesHeader } from './pes.ts';

/** Codes from here up start a packet with a length. */
const SYSTEM_HEADER = 0xbb;
const END_CODE = 0xb9;
const PRIVATE_STREAM = 0xbd;
const SUBSTREAM_KIND = 0xe0;
const SUBTITLES = 0x20;
const LONGEST_PACKET = PES_PREFIX_BYTES + 0xffff;
/** A stray bit can make a packet or two look scrambled. */
const SCRAMBLED_LIMIT = 16;

function blockReader(file: InputFile, streamId: number): BlockReader {
  let scrambled = 0;
  return (block, position, last) => {
    const marks: Mark[] = [];
    const damage: number[] = [];
    const subtitleIds = new Set<number>();
    const limit = last ? block.length : block.length - LONGEST_PACKET;
    let [size, at] = [0, 0];
    while (at < limit) {
      const start = findStartCode(block, at);
      if (start < 0 || start >= limit) break;
      const code = block[start + 3];
      // Video's own start codes show between packets only where a packet's header was lost.
      if (code < END_CODE && damage.at(-1) !== size) damage.push(size);
      at = start + (code >= SYSTEM_HEADER ? PES_PREFIX_BYTES + block[start + 4] * 256 + block[start + 5] : 4);
      if (code !== streamId && code !== PRIVATE_STREAM) continue;
      const header = readPesHeader(block, start);
      if (code === PRIVATE_STREAM) {
        if ((block[header.end] & SUBSTREAM_KIND) === SUBTITLES) subtitleIds.add(block[header.end]);
        continue;
      }
      if (header.scrambled && ++scrambled > SCRAMBLED_LIMIT) throw copyProtected(file);
      const end = Math.min(at, block.length);
      if (!(header.end < end)) continue;
      marks.push({ offset: size, byte: position + start, time: header.time });
      block.copyWithin(size, header.end, end);
      size += end - header.end;
    }
    const cutShort = last && !(at <= block.length);
    return { data: block.subarray(0, size), size, marks, damage, cutShort, subtitleIds, used: Math.max(at, limit) };
  };
}

/** MPEG-PS and VOB. `streamId` may have the start code's last byte above it, as FFmpeg gives it. */
export const programStreamDemuxer = (file: InputFile, streamId: number): Demuxer =>
  blockDemuxer(file, () => blockReader(file, streamId & 0xff));
