// The supplementary messages of H.264 and HEVC.
import { Bits } from './bits.ts';
import { CAPTION_BYTES, readCaptions, REGISTERED_DATA, REGISTERED_PREFIX_BYTES } from './captions.ts';
import { escaped, unescaped } from './edit.ts';

const KEPT_BYTES = 24;

function readNumber(bits: Bits): number {
  let sum = 0;
  for (let byte = 255; byte === 255; sum += byte) byte = bits.read(8);
  return sum;
}

/** The start of each message in a unit, by type. Closed captions are added to `captions`. */
export function readMessages(bits: Bits, captions: number[]): Map<number, Uint8Array> {
  const messages = new Map<number, Uint8Array>();
  while (bits.bytesLeft > 2) {
    const [type, size] = [readNumber(bits), readNumber(bits)];
    if (size > bits.bytesLeft) break;
    const length = Math.min(size, type === REGISTERED_DATA ? CAPTION_BYTES : KEPT_BYTES);
    const kept = Uint8Array.from({ length }, () => bits.read(8));
    messages.set(type, kept);
    if (type === REGISTERED_DATA) readCaptions(kept.subarray(REGISTERED_PREFIX_BYTES), captions);
    bits.skip(8 * (size - kept.length));
  }
  return messages;
}

/** A unit with only some of its messages, or undefined if none is left. */
export function withMessages(
  unit: Uint8Array,
  headerBytes: number,
  keeps: (type: number, payload: Uint8Array) => boolean,
): Uint8Array | undefined {
  const STOP = 0x80;
  const bytes = unescaped(unit);
  const kept: number[] = [];
  for (let at = headerBytes; at + 2 < bytes.length;) {
    const bits = new Bits(bytes.subarray(at));
    const [type, size] = [readNumber(bits), readNumber(bits)];
    const start = at + bits.position / 8;
    if (start + size < bytes.length && keeps(type, bytes.subarray(start, start + size)))
      kept.push(...bytes.subarray(at, start + size));
    at = start + size;
  }
  return kept.length > 0 ? escaped([...bytes.subarray(0, headerBytes), ...kept, STOP]) : undefined;
}
