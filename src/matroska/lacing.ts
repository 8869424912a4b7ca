// Lacing packs several frames in one block. Xiph lacing also holds the headers of Vorbis and Theora.
import { concat } from './bytes.ts';
import { EbmlError, readVint, vintLength } from './ebml/element.ts';

/** The values of a block's two lacing bits. */
export const LACING = { none: 0, xiph: 1, fixed: 2, ebml: 3 } as const;

const broken = (): EbmlError => new EbmlError('it has a block with broken lacing');

/** Both give the sizes of all frames but the last, and where the first frame starts. */
function xiphSizes(data: Uint8Array, count: number): { sizes: number[]; start: number } {
  const sizes: number[] = [];
  let at = 1;
  while (sizes.length < count - 1) {
    let size = 0;
    do size += data[at];
    while (data[at++] === 255);
    sizes.push(size);
  }
  return { sizes, start: at };
}

function ebmlSizes(data: Uint8Array, count: number): { sizes: number[]; start: number } {
  const sizes: number[] = [];
  let at = 1;
  while (sizes.length < count - 1) {
    const length = vintLength(data[at]);
    if (length > 8) throw broken();
    const value = readVint(data, at, length);
    // After the first size come signed differences.
    sizes.push(sizes.length === 0 ? value : sizes[sizes.length - 1] + value - (2 ** (7 * length - 1) - 1));
    at += length;
  }
  return { sizes, start: at };
}

function fixedSizes(data: Uint8Array, count: number): { sizes: number[]; start: number } {
  if ((data.length - 1) % count !== 0) throw broken();
  return { sizes: new Array<number>(count - 1).fill((data.length - 1) / count), start: 1 };
}

export function unlace(data: Uint8Array, lacing: number): Uint8Array[] {
  if (lacing === LACING.none) return [data];
  if (data.length === 0) throw broken();
  const readSizes = lacing === LACING.xiph ? xiphSizes : lacing === LACING.ebml ? ebmlSizes : fixedSizes;
  const { sizes, start } = readSizes(data, data[0] + 1);
  const frames: Uint8Array[] = [];
  let at = start;
  for (const size of sizes) {
    if (!(size >= 0 && at + size <= data.length)) throw broken();
    frames.push(data.subarray(at, (at += size)));
  }
  return [...frames, data.subarray(at)];
}

/** What goes before the frames in Xiph lacing. */
function xiphLaceHeader(frames: readonly Uint8Array[]): Uint8Array {
  const sizes = frames
    .slice(0, -1)
    .flatMap(({ length }) => [new Uint8Array(Math.floor(length / 255)).fill(255), Uint8Array.of(length % 255)]);
  return concat([Uint8Array.of(frames.length - 1), ...sizes]);
}

export function lace(frames: readonly Uint8Array[]): { lacing: number; parts: readonly Uint8Array[] } {
  if (frames.length === 1) return { lacing: LACING.none, parts: frames };
  const even = frames.every(({ length }) => length === frames[0].length);
  if (even) return { lacing: LACING.fixed, parts: [Uint8Array.of(frames.length - 1), ...frames] };
  return { lacing: LACING.xiph, parts: [xiphLaceHeader(frames), ...frames] };
}
