// Changes fields in the headers of H.264 and HEVC units. Bits are written as text, which is quick enough for headers.
import { concat } from '../../matroska/bytes.ts';

/** Puts `bits` in the place of those from `from` up to `to`, which count as `Bits.position` does. */
export type Edit = readonly [from: number, to: number, bits: string];

const ESCAPE = 3;

/** The low bits of a number. A negative one counts back from the top. */
export const fixed = (value: number, length: number): string =>
  (value & (2 ** length - 1)).toString(2).padStart(length, '0');

/** An unsigned Exp-Golomb number. */
export function ue(value: number): string {
  const digits = (value + 1).toString(2);
  return digits.padStart(2 * digits.length - 1, '0');
}

export function unescaped(unit: Uint8Array): Uint8Array {
  return unit.filter((byte, at) => byte !== ESCAPE || unit[at - 1] !== 0 || unit[at - 2] !== 0);
}

export function escaped(bytes: Iterable<number>): Uint8Array {
  const unit: number[] = [];
  for (const byte of bytes) {
    if (byte <= ESCAPE && unit.at(-1) === 0 && unit.at(-2) === 0) unit.push(ESCAPE);
    unit.push(byte);
  }
  return Uint8Array.from(unit);
}

export const bitsOf = (unit: Uint8Array): string => Array.from(unescaped(unit), (byte) => fixed(byte, 8)).join('');

/** How many bits longer the edits make a unit. */
export const growthOf = (edits: readonly Edit[]): number =>
  edits.reduce((sum, [from, to, bits]) => sum + bits.length - (to - from), 0);

/** `edits` are in order. If they leave the rest of the unit on the same bits of its bytes, that is not even read. */
export function edited(unit: Uint8Array, edits: readonly Edit[]): Uint8Array {
  const shifts = growthOf(edits) % 8 !== 0;
  // Past the last edit however many bytes are escapes, and then past a byte after which none can be due.
  let end = shifts ? unit.length : Math.ceil((1.5 * (edits.at(-1)?.[1] ?? 0)) / 8) + 2;
  while (end < unit.length && unit[end - 1] <= ESCAPE) end++;
  let text = edits.reduceRight(
    (sum, [from, to, bits]) => sum.slice(0, from) + bits + sum.slice(to),
    bitsOf(unit.subarray(0, end)),
  );
  // A unit ends with a set bit, and clear ones up to the end of that byte.
  if (shifts) text = text.slice(0, text.lastIndexOf('1') + 1);
  const bytes = Array.from({ length: Math.ceil(text.length / 8) }, (_, n) =>
    parseInt(text.slice(8 * n, 8 * n + 8).padEnd(8, '0'), 2),
  );
  return concat([escaped(bytes), unit.subarray(end)]);
}
