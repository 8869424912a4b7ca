// Where the picture starts in each row, if it has a black side. Levels are of 12 bits.

/** The lightest that black can be. A side may be so narrow that it has begun to rise by its first pixel. */
const BLACK = 24 * 16;
const FIRST = 72 * 16;
/** The least that the picture must rise above it. */
const RISE = 20 * 16;
/** The pixels that it may take to rise. */
const RISING = 6;

function edgeOf(start: usize, step: i32, reach: i32): f32 {
  let black = <i32>load<u16>(start),
    x = 1;
  if (black > FIRST) return NaN;
  for (; x < reach && <i32>load<u16>(start + x * step) < black + RISE; x++)
    black = min(black, <i32>load<u16>(start + x * step));
  if (x >= reach) return NaN;
  // Half way up is the same place whatever the picture's brightness.
  let level = 0;
  for (let on = 0; on < RISING; on++) level = max(level, <i32>load<u16>(start + (x + on) * step));
  const half = (min(black, BLACK) + level) >> 1;
  if (half < black + RISE / 4 || half <= <i32>load<u16>(start)) return NaN;
  while (x > 0 && <i32>load<u16>(start + x * step) >= half) x--;
  while (<i32>load<u16>(start + (x + 1) * step) < half) x++;
  const below = <i32>load<u16>(start + x * step);
  return <f32>x + <f32>(half - below) / <f32>max(<i32>load<u16>(start + (x + 1) * step) - below, 1);
}

/** Writes each row's edge, in pixels from the left or right side, or NaN if there is none within `reach`. */
export function findEdge(
  edges: usize,
  picture: usize,
  stride: i32,
  width: i32,
  height: i32,
  reach: i32,
  right: bool,
): void {
  for (let y = 0; y < height; y++) {
    const start = picture + y * stride + (right ? 2 * (width - 1) : 0);
    store<f32>(edges + 4 * y, edgeOf(start, right ? -2 : 2, min(reach, width - RISING)));
  }
}
