// T is the sample type (u8 or u16), and S the signed type of twice its width.

/** The low (0) or high (1) half of a vector of samples, widened. */
@inline
export function widen<T>(samples: v128, half: i32): v128 {
  return half === 0 ? v128.extend_low<T>(samples) : v128.extend_high<T>(samples);
}

/** up2 + 4 middle + down2, for half a vector. */
@inline
export function ownField<T, S>(up2: v128, middle: v128, down2: v128, half: i32): v128 {
  return v128.add<S>(v128.add<S>(widen<T>(up2, half), widen<T>(down2, half)), v128.shl<S>(widen<T>(middle, half), 2));
}

/** How far `ownField` is from three times the rows between: large where rows alternate. */
@inline
export function zigzag<T, S>(own: v128, up: v128, down: v128, half: i32): v128 {
  const inner = v128.add<S>(widen<T>(up, half), widen<T>(down, half));
  return v128.abs<S>(v128.sub<S>(own, v128.add<S>(inner, v128.add<S>(inner, inner))));
}

/** Whether a byte mask is set at the eight neighbours of each of sixteen pixels. */
@inline
export function anyNeighbour(at: usize, stride: usize): v128 {
  const upper = v128.or(v128.or(v128.load(at - stride - 1), v128.load(at - stride)), v128.load(at - stride + 1));
  const lower = v128.or(v128.or(v128.load(at + stride - 1), v128.load(at + stride)), v128.load(at + stride + 1));
  return v128.or(v128.or(upper, lower), v128.or(v128.load(at - 1), v128.load(at + 1)));
}

/** The first luma row that a chroma row covers. In 4:2:0 it reaches one row further, towards its own field. */
@inline
export function footprintTop(row: i32, subH: i32): i32 {
  return (row << subH) - (subH === 1 ? row & 1 : 0);
}


@inline
export function footprintRows(subH: i32): i32 {
  return subH === 1 ? 3 : 1 << subH;
}
