// The supplementary messages of H.264 and HEVC.
import type { Bits } from './bits.ts';
import { CAPTION_BYTES, readCaptions, REGISTERED_DATA, REGISTERED_PREFIX_BYTES } from './captions.ts';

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
