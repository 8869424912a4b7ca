import type { SoundFormat } from '../../engine/sound/sound.ts';
import { indexOfBytes } from '../../platform/bytes.ts';
import type { InputFile } from '../../platform/files.ts';
import { frameFormat } from '../bitstream/sound-headers.ts';
import { findStartCode } from '../bitstream/units.ts';
import { copyProtected } from '../messages.ts';
import { blockDemuxer, type BlockReader } from './blocks.ts';
import type { Demuxer, Mark } from './demuxer.ts';
import { hasStartCode, MPEG_TICKS_PER_SECOND, PES_PREFIX_BYTES, readPesHeader } from './pes.ts';
import { SoundFormLog } from './sound-forms.ts';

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
const MPEG_SOUND = 0xc0;
const [AC3, LAST_AC3] = [0x80, 0x87];
/** FFmpeg's id for a stream has the last byte of the start code above it. */
const ID_PREFIX = 0x100;
const LONGEST_PACKET = PES_PREFIX_BYTES + 0xffff;
/** A stray bit can make a packet or two look scrambled. */
const SCRAMBLED_LIMIT = 16;

/** Whether the bytes after a stream's last whole packet are the start of another. */
const isUnfinished = (tail: Uint8Array) => tail.length > 0 && (tail.length < CODE_BYTES || hasStartCode(tail, 0));

/** Frames start anywhere in a packet. A header is one that comes twice, but for its bit of padding. */
function mpegSoundIn(payload: Uint8Array): SoundFormat | undefined {
  for (let at = payload.indexOf(0xff); at >= 0; at = payload.indexOf(0xff, at + 1)) {
    const format = payload[at + 1] < 0xfe ? frameFormat('mp2', payload.subarray(at)) : undefined;
    const comesAgain = (padding: number) =>
      indexOfBytes(payload.subarray(at + 4), payload.slice(at, at + 4).with(2, payload[at + 2] ^ padding)) >= 0;
    if (format && [0, 2].some(comesAgain)) return format;
  }
  return undefined;
}

function noteSound(log: SoundFormLog, packet: Uint8Array, byte: number): void {
  const { end, time } = readPesHeader(packet, 0);
  const [code, payload, seconds] = [packet[3], packet.subarray(end), time / MPEG_TICKS_PER_SECOND];
  if (code !== PRIVATE_STREAM) return log.note(ID_PREFIX + code, byte, seconds, mpegSoundIn(payload));
  // The number of a DVD's stream, how many frames start here, and where the first does.
  const [id, , high, low] = payload;
  if (id >= AC3 && id <= LAST_AC3)
    log.note(id, byte, seconds, frameFormat('ac3', payload.subarray(3 + 256 * high + low)));
}

function blockReader(file: InputFile, streamId: number, sound?: SoundFormLog): BlockReader {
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
      if (sound && (code === PRIVATE_STREAM || (code & SUBSTREAM_KIND) === MPEG_SOUND))
        noteSound(sound, block.subarray(start, at), position + start);
      const substream = code === PRIVATE_STREAM ? block[readPesHeader(block, start).end] : 0;
      if ((substream & SUBSTREAM_KIND) === SUBTITLES) subtitleIds.add(substream);
    }
    const cutShort = last && (at > block.length || isUnfinished(block.subarray(Math.max(0, packetEnd - position))));
    return {
      data: block.subarray(0, size),
      size,
      marks,
      damage,
      cutShort,
      subtitleIds,
      soundForms: sound?.forms,
      used: Math.max(at, limit),
    };
  };
}

/** MPEG-PS and VOB. `streamId` may have the start code's last byte above it, as FFmpeg gives it. */
export const programStreamDemuxer = (file: InputFile, streamId: number): Demuxer =>
  blockDemuxer(file, (index) => blockReader(file, streamId & 0xff, index ? undefined : new SoundFormLog()));
