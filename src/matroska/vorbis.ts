// The length of Vorbis frames, which depends on the modes that the set-up header lists (Vorbis I, 4.2.4).
import { EbmlError } from './ebml/element.ts';
import { LACING, unlace } from './lacing.ts';

const BLOCK_SIZES_BYTE = 28;
/** A block flag, two 16-bit fields that are always zero, and a mapping. */
const MODE_BITS = 41;
const COUNT_BITS = 6;

/** The identification, comment and set-up headers; none if the codec data is broken. */
export function vorbisHeaders(codecPrivate: Uint8Array): Uint8Array[] {
  try {
    const headers = unlace(codecPrivate, LACING.xiph);
    return headers.length === 3 ? headers : [];
  } catch (error) {
    if (error instanceof EbmlError) return [];
    throw error;
  }
}

/** Whether each mode uses the long block. The modes come last, after codebooks that take a decoder to skip, so this reads backwards. */
function longModes(setUp: Uint8Array): boolean[] {
  const bit = (at: number) => (setUp[at >> 3] >> (at & 7)) & 1;
  const bits = (at: number, count: number): number => (count === 0 ? 0 : bit(at) + 2 * bits(at + 1, count - 1));
  let at = setUp.length * 8 - 1;
  while (at > 0 && !bit(at)) at--;
  const flags: boolean[] = [];
  let modes: boolean[] = [];
  for (at -= MODE_BITS; at >= COUNT_BITS && flags.length < 2 ** COUNT_BITS && bits(at + 1, 32) === 0; at -= MODE_BITS) {
    flags.unshift(bit(at) === 1);
    if (bits(at - COUNT_BITS, COUNT_BITS) + 1 === flags.length) modes = [...flags];
  }
  return modes;
}

/** Counts the samples that each frame adds, given the frames in order. Blocks overlap by half. */
export function vorbisCounter(codecPrivate: Uint8Array): ((frame: Uint8Array) => number) | undefined {
  const [identification, , setUp] = vorbisHeaders(codecPrivate);
  const modes = setUp ? longModes(setUp) : [];
  if (modes.length === 0) return undefined;
  const sizes = identification[BLOCK_SIZES_BYTE];
  const [short, long] = [1 << (sizes & 15), 1 << (sizes >> 4)];
  const modeBits = 32 - Math.clz32(modes.length - 1);
  let previous = short;
  return (frame) => {
    const isLong = modes[(frame[0] >> 1) & ((1 << modeBits) - 1)];
    // A long block says what came before it, which holds after a seek too.
    if (isLong) previous = (frame[0] >> (1 + modeBits)) & 1 ? long : short;
    const size = isLong ? long : short;
    const samples = (previous + size) / 4;
    previous = size;
    return samples;
  };
}
