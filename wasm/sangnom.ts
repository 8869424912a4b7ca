// SangNom: each missing pixel averages the pair, of nine across it, that has differed least in its neighbourhood.
// Samples are of type T, and sums of them of type W, which is twice as wide. Lengths and offsets are in bytes.
import { absDiff, firstBytes } from './lib/lanes';
import { copyVectors } from './lib/samples';

const PAIRS = 9;
/** Room on both sides of every working row. src/filters/fields/sangnom.ts allocates for it. */
const MARGIN: usize = 32;
/** A kept row is prepared in three forms: as it is, leaning right, and leaning left. */
const FORMS = 3;
/** Costs further than this beyond a narrow plane's edge fade out long before they could reach it. */
const LEFTOVER: usize = 64;

/** The even samples of a vector, in wide lanes. */
@inline
function evens<T, W>(samples: v128): v128 {
  return v128.shr<W>(v128.shl<W>(samples, 8 * sizeof<T>()), 8 * sizeof<T>());
}


@inline
function odds<T, W>(samples: v128): v128 {
  return v128.shr<W>(samples, 8 * sizeof<T>());
}

/** The reverse of `evens` and `odds`, with a limit on the values. */
@inline
function interleave<T, W>(even: v128, odd: v128, peak: v128): v128 {
  return v128.or(v128.min<W>(even, peak), v128.shl<W>(v128.min<W>(odd, peak), 8 * sizeof<T>()));
}


@inline
function replicate<T>(row: usize, length: usize): void {
  v128.store(row - 16, v128.load_splat<T>(row));
  v128.store(row + length, v128.load_splat<T>(row + length - sizeof<T>()));
}

/** (4 towards + 5 own - away) / 8. A negative sum wraps round and ends up at the peak, as in the original. */
@inline
function lean<W>(towards: v128, own: v128, away: v128): v128 {
  return v128.shr<W>(v128.add<W>(v128.shl<W>(v128.add<W>(towards, own), 2), v128.sub<W>(own, away)), 3);
}

function prepare<T, W>(forms: usize, pitch: usize, source: usize, length: usize, peak: v128): void {
  copyVectors(forms, source, length);
  replicate<T>(forms, length);
  for (let at = forms; at < forms + length; at += 16) {
    const even = evens<T, W>(v128.load(at)),
      odd = odds<T, W>(v128.load(at));
    const before = evens<T, W>(v128.load(at - sizeof<T>())),
      after = odds<T, W>(v128.load(at, sizeof<T>()));
    v128.store(at + pitch, interleave<T, W>(lean<W>(odd, even, before), lean<W>(after, odd, even), peak));
    v128.store(at + 2 * pitch, interleave<T, W>(lean<W>(before, even, odd), lean<W>(even, odd, after), peak));
  }
}

/** Where the upper sample of a pair is, among a row's forms. The pairs are in order of preference. */
@inline
function upperOffset<T>(pair: i32, pitch: usize): usize {
  if (pair < FORMS) return pair * pitch;
  return (pair & 1 ? (pair - 1) >> 1 : 1 - (pair >> 1)) * sizeof<T>();
}


@inline
function lowerOffset<T>(pair: i32, pitch: usize): usize {
  return pair === 0 ? 0 : pair < FORMS ? (FORMS - pair) * pitch : -upperOffset<T>(pair, pitch);
}

/** Writes exactly `length` of each pair's differences. */
function writeCosts<T>(costs: usize, pitch: usize, upper: usize, lower: usize, length: usize): void {
  const whole = length & ~15;
  const inside = firstBytes((<i32>length) & 15);
  for (let pair = 0; pair < PAIRS; pair++, costs += pitch) {
    const a = upper + upperOffset<T>(pair, pitch),
      b = lower + lowerOffset<T>(pair, pitch);
    let x: usize = 0;
    for (; x + 32 <= whole; x += 32) {
      v128.store(costs + x, absDiff<T>(v128.load(a + x), v128.load(b + x)));
      v128.store(costs + x, absDiff<T>(v128.load(a + x, 16), v128.load(b + x, 16)), 16);
    }
    if (x < whole) v128.store(costs + x, absDiff<T>(v128.load(a + x), v128.load(b + x)));
    const last = absDiff<T>(v128.load(a + whole), v128.load(b + whole));
    v128.store(costs + whole, v128.bitselect(last, v128.load(costs + whole), inside));
  }
}

/** The wide lanes of `a` and then `b`, from `bytes` into `a`. */
@inline
function across(a: v128, b: v128, bytes: usize): v128 {
  if (bytes === 2) return v128.shuffle<u16>(a, b, 1, 2, 3, 4, 5, 6, 7, 8);
  if (bytes === 4) return v128.shuffle<u16>(a, b, 2, 3, 4, 5, 6, 7, 8, 9);
  if (bytes === 8) return v128.shuffle<u16>(a, b, 4, 5, 6, 7, 8, 9, 10, 11);
  if (bytes === 12) return v128.shuffle<u16>(a, b, 6, 7, 8, 9, 10, 11, 12, 13);
  return v128.shuffle<u16>(a, b, 7, 8, 9, 10, 11, 12, 13, 14);
}


@inline
function oddSums<T, W>(a: v128, b: v128, c: v128): v128 {
  return v128.add<W>(v128.add<W>(odds<T, W>(a), odds<T, W>(b)), odds<T, W>(c));
}

/** Adding whole lanes gives the even sum plus the odd one shifted up, which is then taken out. */
@inline
function evenSums<T, W>(a: v128, b: v128, c: v128, odd: v128): v128 {
  return v128.sub<W>(v128.add<W>(v128.add<W>(a, b), c), v128.shl<W>(odd, 8 * sizeof<T>()));
}


@inline
function columnSum<T, W>(at: usize, down: usize): v128 {
  return v128.splat<W>(<W>(<i32>load<T>(at - down) + <i32>load<T>(at) + <i32>load<T>(at + down)));
}

/** Replaces each cost by the sum of the 7 by 3 around it, over 16. The row above has been through this already. */
function smooth<T, W>(costs: usize, down: usize, length: usize, peak: v128): void {
  const end = costs + length;
  for (let row = costs - down; row <= costs + down; row += down)
    v128.store(row + length, v128.load_splat<T>(row + length - sizeof<T>()));
  let a = v128.load(costs - down),
    b = v128.load(costs),
    c = v128.load(costs + down);
  let odd = oddSums<T, W>(a, b, c),
    even = evenSums<T, W>(a, b, c, odd),
    both = v128.add<W>(even, odd);
  let oddBefore = columnSum<T, W>(costs, down),
    bothBefore = v128.add<W>(oddBefore, oddBefore);
  do {
    a = v128.load(costs - down, 16);
    b = v128.load(costs, 16);
    c = v128.load(costs + down, 16);
    const oddAfter = oddSums<T, W>(a, b, c),
      evenAfter = evenSums<T, W>(a, b, c, oddAfter),
      bothAfter = v128.add<W>(evenAfter, oddAfter);
    // An even column and the odd one after it have six columns of their windows in common.
    const six = v128.add<W>(
      v128.add<W>(across(bothBefore, both, 16 - sizeof<W>()), both),
      across(both, bothAfter, sizeof<W>()),
    );
    const left = v128.add<W>(six, across(oddBefore, odd, 16 - 2 * sizeof<W>()));
    const right = v128.add<W>(six, across(even, evenAfter, 2 * sizeof<W>()));
    v128.store(costs, interleave<T, W>(v128.shr<W>(left, 4), v128.shr<W>(right, 4), peak));
    oddBefore = odd;
    bothBefore = both;
    odd = oddAfter;
    even = evenAfter;
    both = bothAfter;
  } while ((costs += 16) < end);
}

/** Takes the pair at `upper` and `lower` where `lowest` differs from `before`. */
@inline
function prefer<T>(chosen: v128, before: v128, lowest: v128, upper: usize, lower: usize): v128 {
  return v128.bitselect(chosen, v128.avgr<T>(v128.load(upper), v128.load(lower)), v128.eq<T>(before, lowest));
}

function choose<T>(
  target: usize,
  costs: usize,
  pitch: usize,
  upper: usize,
  lower: usize,
  length: usize,
  limit: v128,
): void {
  for (let x: usize = 0; x < length; x += 16) {
    const a = upper + x,
      b = lower + x;
    let cost = costs + x;
    const vertical = v128.avgr<T>(v128.load(a), v128.load(b));
    const straight = v128.load(cost);
    const forward = v128.min<T>(straight, v128.load((cost += pitch)));
    let lowest = v128.min<T>(forward, v128.load((cost += pitch)));
    let chosen = prefer<T>(vertical, straight, forward, a + pitch, b + 2 * pitch);
    chosen = prefer<T>(chosen, forward, lowest, a + 2 * pitch, b + pitch);
    let slant = sizeof<T>();
    do {
      const right = v128.min<T>(lowest, v128.load((cost += pitch)));
      chosen = prefer<T>(chosen, lowest, right, a + slant, b - slant);
      lowest = v128.min<T>(right, v128.load((cost += pitch)));
      chosen = prefer<T>(chosen, right, lowest, a - slant, b + slant);
    } while ((slant += sizeof<T>()) <= 3 * sizeof<T>());
    v128.store(target + x, v128.bitselect(chosen, vertical, v128.le<T>(lowest, limit)));
  }
}

function interpolateRows<T, W>(
  kept: usize,
  stride: usize,
  width: i32,
  rows: i32,
  bits: i32,
  limit: i32,
  maps: usize,
  mapWidth: i32,
  smoothed: i32,
  scratch: usize,
): void {
  const length = <usize>width * sizeof<T>(),
    mapLength = <usize>mapWidth * sizeof<T>();
  const pitch = mapLength + 2 * MARGIN,
    down = PAIRS * pitch;
  const peak = v128.shr<W>(v128.splat<W>(<W>-1), 8 * sizeof<W>() - bits);
  const reach = min(mapLength, (length + LEFTOVER * sizeof<T>()) & ~15);
  let upper = scratch + MARGIN,
    lower = upper + FORMS * pitch,
    next = lower + FORMS * pitch;
  // Costs are written a row ahead of the smoothing, and the kept rows are prepared a row ahead of that.
  for (let y = -2; y < smoothed; y++) {
    const costs = maps + (y + 1) * down;
    if (y + 2 < rows) prepare<T, W>(next, pitch, kept + (y + 2) * 2 * stride, length, peak);
    if (y + 2 < rows && y >= -1) writeCosts<T>(costs + down, pitch, lower, next, length);
    for (let pair = 0; y >= 0 && pair < PAIRS; pair++) smooth<T, W>(costs + pair * pitch, down, reach, peak);
    if (y + 1 < rows && y >= 0)
      choose<T>(kept + (2 * y + 1) * stride, costs, pitch, upper, lower, length, v128.splat<T>(<T>limit));
    const spare = upper;
    upper = lower;
    lower = next;
    next = spare;
  }
}

/**
 * Fills the rows between the `rows` kept ones, which start at `kept`. `maps` holds a row of costs for each pair and
 * each row to fill, with one more above and below. The first `smoothed` rows of them are smoothed.
 */
export function interpolate(
  kept: usize,
  stride: usize,
  width: i32,
  rows: i32,
  bits: i32,
  limit: i32,
  maps: usize,
  mapWidth: i32,
  smoothed: i32,
  scratch: usize,
): void {
  if (bits > 8) interpolateRows<u16, u32>(kept, stride, width, rows, bits, limit, maps, mapWidth, smoothed, scratch);
  else interpolateRows<u8, u16>(kept, stride, width, rows, bits, limit, maps, mapWidth, smoothed, scratch);
}
