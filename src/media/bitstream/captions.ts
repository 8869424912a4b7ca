// Closed captions travel in the user data of pictures, as pairs of bytes (CEA-608, in ATSC A/53's wrapping).

const GA94 = [0x47, 0x41, 0x39, 0x34, 0x03];
const DVD = [0x43, 0x43, 0x01, 0xf8];
/** In H.264 and HEVC, the codes of a country and a provider come first. */
export const REGISTERED_PREFIX_BYTES = 3;
/** Enough for the most pairs that a picture can have. */
export const CAPTION_BYTES = 104;
const VALID_FIRST_FIELD = 4;

/** Adds the pairs of the first field to `pairs`, each as one number. The second field has other services. */
export function readCaptions(data: Uint8Array, pairs: number[]): void {
  const startsWith = (name: number[]) => name.every((byte, at) => data[at] === byte);
  function take(at: number): void {
    const isPadding = ((data[at + 1] | data[at + 2]) & 0x7f) === 0;
    if (!isPadding) pairs.push((data[at + 1] << 8) | data[at + 2]);
  }
  if (startsWith(GA94)) {
    const end = Math.min(7 + 3 * (data[5] & 31), data.length - 2);
    for (let at = 7; at < end; at += 3) if ((data[at] & 7) === VALID_FIRST_FIELD) take(at);
  } else if (startsWith(DVD)) {
    // A DVD has those of a whole group of pictures at once, and says which field of each frame comes first.
    for (let at = data[4] & 0x80 ? 5 : 8; at + 2 < data.length && data[at] >= 0xfe; at += 6) take(at);
  }
}
