// The .sub half of VobSub: DVD sub-pictures, spread over the packs of an MPEG program stream.
import { concat } from '../../matroska/bytes.ts';
import { bigEndian, fromMpegTicks, type ReadBytes, toMpegTicks, uint16At, uint32At } from './binary.ts';

const PACK_BYTES = 2048;
const PACK_START = 0x1ba;
const PRIVATE_STREAM = 0x1bd;
const PADDING_STREAM = 0x1be;
const PACK_HEADER_BYTES = 14;
/** A start code and a length. */
const PACKET_HEADER_BYTES = 6;
const FIRST_SUBPICTURE_STREAM = 0x20;
/** How far apart the pieces of one sub-picture may lie, with other languages in between. */
const MAX_SPREAD_BYTES = 2 ** 20;

/** The sub-picture that starts at `position`, or undefined if it is damaged or cut off. */
export async function readSubpicture(read: ReadBytes, position: number): Promise<Uint8Array | undefined> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  let stream: number | undefined;
  for (let at = position; at < position + MAX_SPREAD_BYTES;) {
    const header = await read(at, PACK_HEADER_BYTES);
    if (header.length < PACKET_HEADER_BYTES) break;
    const code = uint32At(header, 0);
    if (code === PACK_START) {
      at += PACK_HEADER_BYTES + (header[13] & 7);
    } else if (code >>> 8 !== 1) {
      // Some tools fill a pack with loose bytes instead of a padding packet.
      if (size === 0) break;
      at += PACK_BYTES - (at % PACK_BYTES);
    } else {
      const body = await read(at + PACKET_HEADER_BYTES, uint16At(header, 4));
      at += PACKET_HEADER_BYTES + uint16At(header, 4);
      const payload = body.subarray(3 + body[2]);
      if (code !== PRIVATE_STREAM || payload.length < 2 || payload[0] !== (stream ??= payload[0])) continue;
      pieces.push(payload.subarray(1));
      size += payload.length - 1;
      const wanted = uint16At(pieces[0], 0);
      if (size >= wanted) return wanted > 0 ? concat(pieces).subarray(0, wanted) : undefined;
    }
  }
  return undefined;
}

const FORCED_DISPLAY = 0;
const START_DISPLAY = 1;
const STOP_DISPLAY = 2;
const CHANGE_COLOURS = 7;
/** The bytes that follow each control command below 7. */
const ARGUMENT_BYTES = [0, 0, 0, 2, 2, 6, 4];
const TICKS_PER_DELAY = 1024;

/** How long after its own time a sub-picture gives a command, if it does. */
function delayOf(command: number, data: Uint8Array): number | undefined {
  for (let sequence = uint16At(data, 2); sequence + 4 < data.length;) {
    let at = sequence + 4;
    while (data[at] <= CHANGE_COLOURS) {
      if (data[at] === command) return fromMpegTicks(uint16At(data, sequence) * TICKS_PER_DELAY);
      at += 1 + (data[at] === CHANGE_COLOURS ? uint16At(data, at + 1) : ARGUMENT_BYTES[data[at]]);
    }
    // The last sequence points at itself.
    const next = uint16At(data, sequence + 2);
    if (next < at) break;
    sequence = next;
  }
  return undefined;
}

/** How long after its own time a sub-picture appears. */
export const subpictureDelay = (data: Uint8Array): number =>
  delayOf(START_DISPLAY, data) ?? delayOf(FORCED_DISPLAY, data) ?? 0;

/** How long a sub-picture asks to be shown, if it says. */
export const subpictureDuration = (data: Uint8Array): number | undefined => delayOf(STOP_DISPLAY, data);

/** Whether a player shows it even with subtitles off. */
export const isForcedSubpicture = (data: Uint8Array): boolean => delayOf(FORCED_DISPLAY, data) !== undefined;

/** A 33-bit time in MPEG's layout: 3, 15 and 15 bits, each followed by a marker bit. */
function markedTime(ticks: number): number {
  const bits = (shift: number, count: number) => (Math.floor(ticks / 2 ** shift) % 2 ** count) * 2 + 1;
  return bits(30, 3) * 2 ** 32 + bits(15, 15) * 2 ** 16 + bits(0, 15);
}

function packHeader(ticks: number): number[] {
  const mpeg2Clock = 2 ** 46 + markedTime(ticks) * 2 ** 10 + 1;
  const dvdRateWithoutStuffing = 0x0189c3f8;
  return [...bigEndian(PACK_START, 4), ...bigEndian(mpeg2Clock, 6), ...bigEndian(dvdRateWithoutStuffing, 4)];
}

/** A sub-picture as whole packs. */
export function packSubpicture(data: Uint8Array, time: number): Uint8Array {
  const ticks = toMpegTicks(time);
  const packs: Uint8Array[] = [];
  for (let done = 0; done < data.length;) {
    const stamp = done === 0 ? bigEndian(2 ** 37 + markedTime(ticks), 5) : [];
    const room = PACK_BYTES - PACK_HEADER_BYTES - PACKET_HEADER_BYTES - 4 - stamp.length;
    const piece = data.subarray(done, done + room);
    const spare = room - piece.length;
    // Too little room for a padding packet is taken up by stuffing in the header.
    const extra = [...stamp, ...Array<number>(spare < PACKET_HEADER_BYTES ? spare : 0).fill(0xff)];
    const head = [0x81, done === 0 ? 0x80 : 0, extra.length, ...extra, FIRST_SUBPICTURE_STREAM];
    const packet = [...bigEndian(PRIVATE_STREAM, 4), ...bigEndian(head.length + piece.length, 2), ...head];
    const padding =
      spare < PACKET_HEADER_BYTES
        ? []
        : [...bigEndian(PADDING_STREAM, 4), ...bigEndian(spare - PACKET_HEADER_BYTES, 2)];
    const pack = new Uint8Array(PACK_BYTES).fill(0xff);
    pack.set([...packHeader(ticks), ...packet, ...piece, ...padding]);
    packs.push(pack);
    done += piece.length;
  }
  return concat(packs);
}
