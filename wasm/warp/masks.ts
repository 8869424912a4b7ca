// The edge mask that steers a warp: finding it, blurring it, and halving it for chroma.
import { absDiff } from '../lib/lanes';
import { copyVectors, narrow } from '../lib/samples';
import { east, middle, shiftRounded, west } from '../lib/window';

/** The wide blur's radius, and the number of samples at each end of a line where it looks inwards only. */
const WIDE = 6;
const NARROW = 2;
/** Room in a scratch row before its first sample. */
const MARGIN: usize = 16;

/** Copies a row to `slot`, with a vector of replicated samples at each end, and gives the copy's address. */
@inline
function padded<T>(slot: usize, row: usize, width: i32): usize {
  const bytes = <usize>width * sizeof<T>();
  v128.store(slot, v128.load_splat<T>(row));
  copyVectors(slot + MARGIN, row, bytes);
  v128.store(slot + MARGIN + bytes, v128.load_splat<T>(row + bytes - sizeof<T>()));
  return slot + MARGIN;
}


@inline
function smooth<T>(before: v128, own: v128, after: v128): v128 {
  return v128.avgr<T>(own, v128.avgr<T>(before, after));
}


@inline
function edgeStrength<T>(up: usize, row: usize, down: usize): v128 {
  const a = west<T, T>(up),
    c = east<T, T>(up),
    f = west<T, T>(down),
    h = east<T, T>(down);
  const vertical = absDiff<T>(smooth<T>(a, middle<T, T>(up), c), smooth<T>(f, middle<T, T>(down), h));
  const horizontal = absDiff<T>(smooth<T>(a, west<T, T>(row), f), smooth<T>(c, east<T, T>(row), h));
  const once = v128.add_sat<T>(v128.add_sat<T>(vertical, horizontal), v128.max<T>(vertical, horizontal));
  const thrice = v128.add_sat<T>(v128.add_sat<T>(once, once), once);
  return v128.add_sat<T>(thrice, thrice);
}

/** The outermost rows and columns repeat their neighbours. A plane with no others has no edges. */
export function sobelRow<T>(
  out: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  y: i32,
  limit: i32,
): void {
  const size = sizeof<T>();
  const bytes = <usize>width * size;
  if (width < 3 || height < 3) {
    for (let x: usize = 0; x < bytes; x += 16) v128.store(out + x, i32x4.splat(0));
    return;
  }
  const row = source + min(max(y, 1), height - 2) * stride - size;
  const most = v128.splat<T>(<T>limit);
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(out + x, v128.min<T>(edgeStrength<T>(row - stride + x, row + x, row + stride + x), most));
  }
  store<T>(out, load<T>(out + size));
  store<T>(out + bytes - size, load<T>(out + bytes - 2 * size));
}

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

/** The even samples of a vector, in lanes of type W. */
@inline
function evens<T, W>(at: usize): v128 {
  return v128.and(v128.load(at), v128.splat<W>(<W>(sizeof<T>() === 1 ? 0xff : 0xffff)));
}


@inline
function halveAt<T, W>(upper: usize, lower: usize, cosited: bool): v128 {
  const size = sizeof<T>();
  if (!cosited) {
    const first = v128.avgr<T>(evens<T, W>(upper), evens<T, W>(upper + size));
    return v128.avgr<T>(first, v128.avgr<T>(evens<T, W>(lower), evens<T, W>(lower + size)));
  }
  const own = v128.add<W>(evens<T, W>(upper), evens<T, W>(lower));
  const before = v128.add<W>(evens<T, W>(upper - size), evens<T, W>(lower - size));
  const after = v128.add<W>(evens<T, W>(upper + size), evens<T, W>(lower + size));
  return shiftRounded<W>(v128.add<W>(v128.add<W>(before, after), v128.add<W>(own, own)), 3);
}

/** Averages two rows of `width` samples, and with `across` halves their width too. */
export function halveRow<T, W>(
  out: usize,
  first: usize,
  second: usize,
  width: i32,
  across: bool,
  cosited: bool,
  scratch: usize,
  pitch: usize,
): void {
  const bytes = <usize>width * sizeof<T>();
  if (!across) {
    for (let x: usize = 0; x < bytes; x += 16)
      v128.store(out + x, v128.avgr<T>(v128.load(first + x), v128.load(second + x)));
    return;
  }
  const upper = padded<T>(scratch, first, width);
  const lower = padded<T>(scratch + pitch, second, width);
  for (let x: usize = 0; x < bytes; x += 32) {
    const low = halveAt<T, W>(upper + x, lower + x, cosited);
    v128.store(out + x / 2, narrow<T>(low, halveAt<T, W>(upper + x + 16, lower + x + 16, cosited)));
  }
}
