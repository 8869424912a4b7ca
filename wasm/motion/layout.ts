// A working picture has 12-bit samples in 16-bit lanes, whatever the clip's depth, so that sums of differences fit.
// Vectors are pairs of floats, in pixels, at the corners ("nodes") of a grid of 8x8 cells.
// The numbers are those of src/filters/motion/pictures.ts.
export const BITS = 12;
export const PEAK = 4095;
/** Repeated samples around a working picture, so that a block can be read from beyond its edges. */
export const MARGIN = 32;
export const CELL = 8;
export const NODE_BYTES = 8;


@inline
export function nodesAlong(pixels: i32): i32 {
  return (pixels + CELL - 1) / CELL + 1;
}


@inline
export function within(value: i32, low: i32, high: i32): i32 {
  return max(min(value, high), low);
}

/** Where the block around a node starts. It is moved inside the picture, as margins hold no detail. */
@inline
export function windowStart(node: i32, pixels: i32): i32 {
  return within(node * CELL - CELL / 2, 0, pixels - CELL);
}

/** Touches a cell's rows from `top` in order. The processor foresees that, and fetches them sooner than block by block. */
export function fetchRows(picture: usize, stride: i32, top: i32): void {
  for (let at = picture + top * stride, end = at + CELL * stride; at < end; at += 128) {
    load<u8>(at);
    load<u8>(at, 64);
  }
}

/** Fills `margin` columns beside rows `top` to `bottom`, and as many rows beyond the edges that they touch. */
export function pad(picture: usize, stride: i32, width: i32, height: i32, top: i32, bottom: i32, margin: i32): void {
  for (let y = top; y < bottom; y++) {
    const first = picture + y * stride,
      end = first + 2 * width;
    const left = v128.load16_splat(first),
      right = v128.load16_splat(end - 2);
    for (let x = 0; x < 2 * margin; x += 16) {
      v128.store(first - 16 - x, left);
      v128.store(end + x, right);
    }
    v128.store(end + 2 * margin, right);
  }
  const start = picture - 2 * margin,
    last = start + (height - 1) * stride;
  const bytes = 2 * (width + 2 * margin + CELL);
  for (let step = 1; step <= margin; step++) {
    if (top === 0) for (let x = 0; x < bytes; x += 16) v128.store(start - step * stride + x, v128.load(start + x));
    if (bottom === height)
      for (let x = 0; x < bytes; x += 16) v128.store(last + step * stride + x, v128.load(last + x));
  }
}

/** Eight samples of a clip's row, from column `x`. */
@inline
export function loadEight(row: usize, x: i32, bits: i32): v128 {
  return bits === 8 ? v128.load8x8_u(row + x) : v128.load(row + 2 * x);
}


@inline
export function storeEight(row: usize, x: i32, bits: i32, samples: v128): void {
  if (bits === 8) v128.store64_lane(row + x, i8x16.narrow_i16x8_u(samples, samples), 0);
  else v128.store(row + 2 * x, samples);
}


@inline
export function toWorking(samples: v128, bits: i32): v128 {
  const scaled = bits > BITS ? i16x8.shr_u(samples, bits - BITS) : i16x8.shl(samples, BITS - bits);
  return i16x8.min_u(scaled, i16x8.splat(<i16>PEAK));
}
