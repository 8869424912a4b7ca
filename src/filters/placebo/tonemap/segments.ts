// Curves as straight pieces, for both kernels. The upper bits of a float are the number of its piece.
import { type Table, table } from '../../../engine/kernel.ts';

/** Inputs are held from 2^-26 to 2^14. */
export const LOWEST_BITS = (127 - 26) << 23;
export const END_BITS = (127 + 14) << 23;

/** The bits of a float within one piece: 128 pieces an octave, or 32. */
export const FINE = 16;
export const COARSE = 18;

/** A slope and an offset for each piece. The lowest input stands for 0. */
export function segments(spacing: number, curve: (x: number) => number): Table {
  return table(() => {
    const count = (END_BITS - LOWEST_BITS) >> spacing;
    const knots = new Float32Array(
      new Int32Array(count + 1).map((_, index) => LOWEST_BITS + (index << spacing)).buffer,
    );
    const pieces = new Float32Array(2 * count);
    for (let index = 0, start = curve(0); index < count; index++) {
      const end = curve(knots[index + 1]);
      pieces[2 * index] = (end - start) / (knots[index + 1] - knots[index]);
      pieces[2 * index + 1] = start - pieces[2 * index] * knots[index];
      start = end;
    }
    return pieces;
  });
}
