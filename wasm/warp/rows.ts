// What the kernels that make a mask share.
import { copyVectors } from '../lib/samples';

/** Room in a scratch row before its first sample. */
const MARGIN: usize = 16;

/** Copies a row to `slot`, with a vector of replicated samples at each end, and gives the copy's address. */
@inline
export function padded<T>(slot: usize, row: usize, width: i32): usize {
  const bytes = <usize>width * sizeof<T>();
  v128.store(slot, v128.load_splat<T>(row));
  copyVectors(slot + MARGIN, row, bytes);
  v128.store(slot + MARGIN + bytes, v128.load_splat<T>(row + bytes - sizeof<T>()));
  return slot + MARGIN;
}


@inline
export function smooth<T>(before: v128, own: v128, after: v128): v128 {
  return v128.avgr<T>(own, v128.avgr<T>(before, after));
}
