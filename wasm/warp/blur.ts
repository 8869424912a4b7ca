// Blurs the mask.
import { padded, smooth } from './rows';

/** The wide blur's radius, and the number of samples at each end of a line where it looks inwards only. */
const WIDE = 6;
const NARROW = 2;
/** The average of the samples `distance` steps `back` and `ahead`. */
@inline
function pairAt<T>(at: usize, back: usize, ahead: usize, distance: usize): v128 {
  return v128.avgr<T>(v128.load(at + distance * back), v128.load(at + distance * ahead));
}

/** From a sample and the averages of the pairs around it, nearest first. */
@inline
function weighWide<T>(own: v128, at1: v128, at2: v128, at3: v128, at4: v128, at5: v128, at6: v128): v128 {
  const inner = smooth<T>(at1, own, at2);
  return smooth<T>(inner, inner, v128.avgr<T>(v128.avgr<T>(at3, at4), v128.avgr<T>(at5, at6)));
}

// prettier-ignore
@inline
function blurAt<T>(at: usize, back: usize, ahead: usize, wide: bool): v128 {
  const own = v128.load(at);
  const first = pairAt<T>(at, back, ahead, 1);
  const second = pairAt<T>(at, back, ahead, 2);
  if (!wide) return v128.avgr<T>(v128.avgr<T>(v128.avgr<T>(second, own), own), first);
  return weighWide<T>(
    own, first, second, pairAt<T>(at, back, ahead, 3),
    pairAt<T>(at, back, ahead, 4), pairAt<T>(at, back, ahead, 5), pairAt<T>(at, back, ahead, 6),
  );
}

/** The wide blur down two rows at once. Loads are what limits it, and the two share twelve of their thirteen. */
// prettier-ignore
function blurTwoDown<T>(out: usize, outStride: usize, row: usize, pitch: usize, bytes: usize): void {
  for (let x: usize = 0; x < bytes; x += 16) {
    let up = row + x, down = up + pitch;
    const a0 = v128.load(up), b0 = v128.load(down);
    const a1 = v128.load(up -= pitch), b1 = v128.load(down += pitch);
    const a2 = v128.load(up -= pitch), b2 = v128.load(down += pitch);
    const a3 = v128.load(up -= pitch), b3 = v128.load(down += pitch);
    const a4 = v128.load(up -= pitch), b4 = v128.load(down += pitch);
    const a5 = v128.load(up -= pitch), b5 = v128.load(down += pitch);
    const a6 = v128.load(up - pitch), b6 = v128.load(down + pitch);
    v128.store(out + x, weighWide<T>(
      a0, v128.avgr<T>(a1, b0), v128.avgr<T>(a2, b1), v128.avgr<T>(a3, b2),
      v128.avgr<T>(a4, b3), v128.avgr<T>(a5, b4), v128.avgr<T>(a6, b5),
    ));
    v128.store(out + outStride + x, weighWide<T>(
      b0, v128.avgr<T>(a0, b1), v128.avgr<T>(a1, b2), v128.avgr<T>(a2, b3),
      v128.avgr<T>(a3, b4), v128.avgr<T>(a4, b5), v128.avgr<T>(a5, b6),
    ));
  }
}

/** The wide blur along a row of bytes, with shuffles in place of most loads. */
@inline
function blurBytesAlong(at: usize): v128 {
  const low = v128.load(at - WIDE);
  const high = v128.load(at - WIDE, 16);
  return weighWide<u8>(
    v128.load(at),
    i8x16.avgr_u(
      v128.shuffle<u8>(low, high, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20),
      v128.shuffle<u8>(low, high, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22),
    ),
    i8x16.avgr_u(
      v128.shuffle<u8>(low, high, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19),
      v128.shuffle<u8>(low, high, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23),
    ),
    i8x16.avgr_u(
      v128.shuffle<u8>(low, high, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18),
      v128.shuffle<u8>(low, high, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24),
    ),
    i8x16.avgr_u(
      v128.shuffle<u8>(low, high, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17),
      v128.shuffle<u8>(low, high, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25),
    ),
    i8x16.avgr_u(v128.shuffle<u8>(low, high, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16), v128.load(at, 5)),
    i8x16.avgr_u(low, v128.load(at, 6)),
  );
}

function blurAcross<T>(out: usize, source: usize, width: i32, wide: bool, spare: usize): void {
  const size = sizeof<T>();
  const bytes = <usize>width * size;
  const row = wide && width >= 2 * WIDE ? source : padded<T>(spare, source, width);
  if (!wide) {
    for (let x: usize = 0; x < bytes; x += 16) v128.store(out + x, blurAt<T>(row + x, -size, size, false));
    return;
  }
  v128.store(out, blurAt<T>(row, size, size, true));
  const tail = <usize>max(width - WIDE, 0) * size;
  for (let x = <usize>WIDE * size; x < tail; x += 16) {
    v128.store(out + x, size === 1 ? blurBytesAlong(row + x) : blurAt<T>(row + x, -size, size, true));
  }
  v128.store(out + tail, blurAt<T>(row + tail, -size, -size, true));
}

function blurDown<T>(out: usize, row: usize, back: usize, ahead: usize, bytes: usize, wide: bool): void {
  if (wide) for (let x: usize = 0; x < bytes; x += 16) v128.store(out + x, blurAt<T>(row + x, back, ahead, true));
  else for (let x: usize = 0; x < bytes; x += 16) v128.store(out + x, blurAt<T>(row + x, back, ahead, false));
}

/** One pass: across into `scratch`, and from there down. */
export function blurRows<T>(
  target: usize,
  targetStride: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  pitch: usize,
  wide: bool,
): void {
  const radius = wide ? WIDE : NARROW;
  let slot = scratch + pitch;
  for (let y = top - 2 * radius; y < bottom; y++, slot += pitch) {
    blurAcross<T>(slot, source + min(max(y + radius, 0), height - 1) * stride, width, wide, scratch);
    if (y < top) continue;
    const even = y - ((y - top) & 1);
    if (wide && even >= WIDE && even + 1 < min(bottom, height - WIDE)) {
      const earlier = slot - (WIDE + 1) * pitch;
      if (y > even) blurTwoDown<T>(target + even * targetStride, targetStride, earlier, pitch, width * sizeof<T>());
      continue;
    }
    const atEnd = wide && y >= height - WIDE;
    const atStart = wide && y < WIDE && !atEnd;
    blurDown<T>(
      target + y * targetStride,
      slot - radius * pitch,
      atStart ? pitch : -pitch,
      atEnd ? -pitch : pitch,
      width * sizeof<T>(),
      wide,
    );
  }
}
