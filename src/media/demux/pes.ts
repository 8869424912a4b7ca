export const MPEG_TICKS_PER_SECOND = 90_000;
/** In seconds. */
export const MPEG_CLOCK_PERIOD = 2 ** 33 / MPEG_TICKS_PER_SECOND;

/** A start code, a stream id and a length. */
export const PES_PREFIX_BYTES = 6;

export const hasStartCode = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === 0 && bytes[at + 1] === 0 && bytes[at + 2] === 1;

/** 33 bits, spread over five bytes. */
export function readTime(bytes: Uint8Array, at: number): number {
  const low = (bytes[at + 1] << 22) | ((bytes[at + 2] >> 1) << 15) | (bytes[at + 3] << 7) | (bytes[at + 4] >> 1);
  return ((bytes[at] >> 1) & 7) * 2 ** 30 + low;
}

/** Reads the header of the PES packet at `start`, in MPEG-2's form or MPEG-1's. */
export function readPesHeader(bytes: Uint8Array, start: number): { end: number; time: number; scrambled: boolean } {
  let at = start + PES_PREFIX_BYTES;
  if (bytes[at] >> 6 === 2) {
    const time = bytes[at + 1] & 0x80 ? readTime(bytes, at + 3) : NaN;
    return { end: at + 3 + bytes[at + 2], time, scrambled: (bytes[at] & 0x30) !== 0 };
  }
  while (bytes[at] === 0xff) at++;
  const hasBufferSize = bytes[at] >> 6 === 1;
  if (hasBufferSize) at += 2;
  const times = Math.max(0, (bytes[at] >> 4) - 1);
  return { end: at + (5 * times || 1), time: times > 0 ? readTime(bytes, at) : NaN, scrambled: false };
}
