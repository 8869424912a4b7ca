// Blu-ray subtitles. A .sup file is a run of segments, each behind "PG" and two 90 kHz times. A Matroska block
// holds the segments of one display set without those ten bytes.
import { concat } from '../../matroska/bytes.ts';
import type { Packet } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { bigEndian, bufferedReader, fromMpegTicks, toMpegTicks, uint16At, uint32At } from './binary.ts';

const MAGIC = 0x5047;
const PREFIX_BYTES = 10;
/** A type and a length. */
const SEGMENT_HEADER_BYTES = 3;
const END_OF_SET = 0x80;
const SEGMENT_TYPES = [0x14, 0x15, 0x16, 0x17, END_OF_SET];
/** Four times a Blu-ray player's object buffer. */
const MAX_SET_BYTES = 16 * 2 ** 20;

export const isPgs = (head: Uint8Array): boolean =>
  uint16At(head, 0) === MAGIC && SEGMENT_TYPES.includes(head[PREFIX_BYTES]);

export async function* pgsPackets(file: InputFile, warn: (warning: string) => void): AsyncGenerator<Packet> {
  const read = bufferedReader(file);
  let segments: Uint8Array[] = [];
  let setStart = 0;
  let time = 0;
  for (let offset = 0; offset < file.size;) {
    const header = await read(offset, PREFIX_BYTES + SEGMENT_HEADER_BYTES);
    const length = SEGMENT_HEADER_BYTES + uint16At(header, PREFIX_BYTES + 1);
    if (offset + PREFIX_BYTES + length > file.size) break;
    if (uint16At(header, 0) !== MAGIC || offset - setStart > MAX_SET_BYTES) {
      throw new UserError(`${file.name} is damaged at byte ${offset}: no subtitle starts there.`);
    }
    if (segments.length === 0) time = fromMpegTicks(uint32At(header, 2));
    segments.push(await read(offset + PREFIX_BYTES, length));
    offset += PREFIX_BYTES + length;
    if (header[PREFIX_BYTES] !== END_OF_SET) continue;
    yield { track: 1, time, key: true, data: concat(segments) };
    segments = [];
    setStart = offset;
  }
  if (setStart < file.size) warn(`${file.name} is cut off: its last, incomplete subtitle was left out.`);
}

export async function* writePgs(packets: AsyncIterable<Packet>): AsyncGenerator<Uint8Array> {
  for await (const { time, data } of packets) {
    const prefix = Uint8Array.of(...bigEndian(MAGIC, 2), ...bigEndian(toMpegTicks(time), 4), ...bigEndian(0, 4));
    const parts: Uint8Array[] = [];
    for (let at = 0; at + SEGMENT_HEADER_BYTES <= data.length;) {
      const end = at + SEGMENT_HEADER_BYTES + uint16At(data, at + 1);
      if (end <= data.length) parts.push(prefix, data.subarray(at, end));
      at = end;
    }
    yield concat(parts);
  }
}
