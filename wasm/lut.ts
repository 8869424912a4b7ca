// Table look-up from integer samples of type T to entries of type E. WebAssembly has no gather, and searching even
// a 256-byte table with swizzles is slower than loading each entry into its lane.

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
