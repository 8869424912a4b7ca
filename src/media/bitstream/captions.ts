// Closed captions travel in the user data of pictures, as pairs of bytes (CEA-608, in ATSC A/53's wrapping).

const GA94 = [0x47, 0x41, 0x39, 0x34, 0x03];
const DVD = [0x43, 0x43, 0x01, 0xf8];
/** In H.264 and HEVC, the codes of a country and a provider come first. */
const REGISTERED_PREFIX = [0xb5, 0x00, 0x31];
export const REGISTERED_PREFIX_BYTES = REGISTERED_PREFIX.length;
/** The type of message that they come in there. */
export const REGISTERED_DATA = 4;
export const MAX_PAIRS = 31;
/** Enough for the most pairs that a picture can have. */
export const CAPTION_BYTES = 104;
const VALID_FIRST_FIELD = 4;
/** The byte before each pair of that field. */
export const FIRST_FIELD = 0xf8 | VALID_FIRST_FIELD;
export const [ERASE_DISPLAY, ERASE_HIDDEN] = [0x942c, 0x94ae];
const PADDING = 0x8080;

/** Adds the pairs of the first field to `pairs`, each as one number. The second field has other services. */
export function readCaptions(data: Uint8Array, pairs: number[]): void {
  const startsWith = (name: number[]) => name.every((byte, at) => data[at] === byte);
  function take(at: number): void {
    const isPadding = ((data[at + 1] | data[at + 2]) & 0x7f) === 0;
    if (!isPadding) pairs.push((data[at + 1] << 8) | data[at + 2]);
  }
  if (startsWith(GA94)) {
    const end = Math.min(7 + 3 * (data[5] & MAX_PAIRS), data.length - 2);
    for (let at = 7; at < end; at += 3) if ((data[at] & 7) === VALID_FIRST_FIELD) take(at);
  } else if (startsWith(DVD)) {
    // A DVD has those of a whole group of pictures at once, and says which field of each frame comes first.
    for (let at = data[4] & 0x80 ? 5 : 8; at + 2 < data.length && data[at] >= 0xfe; at += 6) take(at);
  }
}

/** What follows the header of a unit of H.264 or HEVC that carries these pairs. No two zeros can meet in it. */
export function captionMessage(pairs: readonly number[]): number[] {
  const sent = (pairs.length > 0 ? pairs : [PADDING]).flatMap((pair) => [FIRST_FIELD, pair >> 8, pair & 0xff]);
  const payload = [...REGISTERED_PREFIX, ...GA94, 0x40 | (sent.length / 3), 0xff, ...sent, 0xff];
  return [REGISTERED_DATA, payload.length, ...payload, 0x80];
}
