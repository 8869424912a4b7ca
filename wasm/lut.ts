// Table look-up from integer samples of type T to entries of type E. WebAssembly has no gather, and searching even
// a 256-byte table with swizzles is slower than loading each entry into its lane.
import { loadFour } from './lib/samples';

/** `peak` keeps the junk beyond a row, and any illegal sample, inside the table. */
@inline
function entry<T, E>(table: usize, source: usize, index: usize, peak: u32): usize {
  const sample = <u32>load<T>(source + index * sizeof<T>());
  return table + (sizeof<T>() === 1 ? sample : min(sample, peak)) * sizeof<E>();
}

function lookUpRow<T, E>(out: usize, row: usize, width: i32, table: usize, peak: u32): void {
  for (let x: usize = 0; x < <usize>width; x += 4) {
    const source = row + x * sizeof<T>();
    let found = v128.load_splat<E>(entry<T, E>(table, source, 0, peak));
    found = v128.load_lane<E>(entry<T, E>(table, source, 1, peak), found, 1);
    found = v128.load_lane<E>(entry<T, E>(table, source, 2, peak), found, 2);
    found = v128.load_lane<E>(entry<T, E>(table, source, 3, peak), found, 3);
    if (sizeof<E>() === 1) v128.store32_lane(out + x, found, 0);
    else if (sizeof<E>() === 2) v128.store64_lane(out + 2 * x, found, 0);
    else v128.store(out + 4 * x, found);
  }
}

function lookUpAny<T>(out: usize, row: usize, width: i32, table: usize, peak: u32, entrySize: i32): void {
  if (entrySize === 1) lookUpRow<T, u8>(out, row, width, table, peak);
  else if (entrySize === 2) lookUpRow<T, u16>(out, row, width, table, peak);
  else lookUpRow<T, u32>(out, row, width, table, peak);
}

export function lookUp(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  top: i32,
  bottom: i32,
  table: usize,
  bits: i32,
  entrySize: i32,
): void {
  const peak = (1 << bits) - 1;
  for (let y = top; y < bottom; y++) {
    if (bits === 8) lookUpAny<u8>(target + y * targetStride, source + y * stride, width, table, peak, entrySize);
    else lookUpAny<u16>(target + y * targetStride, source + y * stride, width, table, peak, entrySize);
  }
}


@inline
function fourSamples(row: usize, x: i32, bits: i32): v128 {
  return bits === 8 ? loadFour<u8>(row + x) : i32x4.min_u(loadFour<u16>(row + 2 * x), i32x4.splat((1 << bits) - 1));
}

function lookUpPairRow<E>(out: usize, a: usize, b: usize, width: i32, table: usize, bitsA: i32, bitsB: i32): void {
  for (let x = 0; x < width; x += 4, out += 4 * sizeof<E>()) {
    const index = v128.or(fourSamples(a, x, bitsA), i32x4.shl(fourSamples(b, x, bitsB), bitsA));
    const places = i32x4.add(i32x4.shl(index, <i32>alignof<E>()), i32x4.splat(<i32>table));
    store<E>(out, load<E>(i32x4.extract_lane(places, 0)));
    store<E>(out + sizeof<E>(), load<E>(i32x4.extract_lane(places, 1)));
    store<E>(out + 2 * sizeof<E>(), load<E>(i32x4.extract_lane(places, 2)));
    store<E>(out + 3 * sizeof<E>(), load<E>(i32x4.extract_lane(places, 3)));
  }
}

/** The table has a row for each sample of `b`. */
// prettier-ignore
export function lookUpPairs(
  target: usize, targetStride: usize, a: usize, aStride: usize, width: i32, top: i32, bottom: i32,
  b: usize, bStride: usize, table: usize, bitsA: i32, bitsB: i32, entrySize: i32,
): void {
  for (let y = top; y < bottom; y++) {
    const out = target + y * targetStride;
    if (entrySize === 1) lookUpPairRow<u8>(out, a + y * aStride, b + y * bStride, width, table, bitsA, bitsB);
    else if (entrySize === 2) lookUpPairRow<u16>(out, a + y * aStride, b + y * bStride, width, table, bitsA, bitsB);
    else lookUpPairRow<u32>(out, a + y * aStride, b + y * bStride, width, table, bitsA, bitsB);
  }
}
