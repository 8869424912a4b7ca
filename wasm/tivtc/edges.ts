// Edge-directed interpolation. Each pixel reads along a slant of its own, so this stays scalar.

const MARGIN = 4;
// Squared gradients, on the 8-bit scale.
const FLAT_ENERGY = 1600;
const AGREEING_ENERGY = 3600;
const OPPOSING_ENERGY = 5000;
const FLAT_SPREAD = 432;
const FLAT_STEP = 10;
/** The cosine of half a radian. Directions closer than that agree. */
const AGREEMENT = 0.8775825618903728;
const MAX_SLANT: f64 = 4;
const USELESS_SLANT: f64 = 5;


@inline
function sample<T>(at: usize, x: i32): i32 {
  return <i32>load<T>(at + x * <i32>sizeof<T>());
}


@inline
function smooth<T>(at: usize): i32 {
  return sample<T>(at, -1) + 2 * sample<T>(at, 0) + sample<T>(at, 1);
}


@inline
function slope<T>(at: usize): i32 {
  return sample<T>(at, 1) - sample<T>(at, -1);
}

/** Whether the three samples above and the three below hardly vary. */
@inline
function isEven<T>(up: usize, down: usize, shift: i32): bool {
  let sum = 0;
  let squares = 0;
  for (let x = -1; x <= 1; x++) {
    const upper = sample<T>(up, x) >> shift;
    const lower = sample<T>(down, x) >> shift;
    sum += upper + lower;
    squares += upper * upper + lower * lower;
  }
  return 6 * squares - sum * sum < FLAT_SPREAD;
}

/** A gradient's direction as a unit vector that points right. One with no horizontal part points down. */
@inline
function direction(x: i32, y: i32): v128 {
  if (x === 0) return f64x2(0, 1);
  const length = copysign<f64>(sqrt<f64>(4 * x * x + y * y), x);
  return f64x2(<f64>(2 * x) / length, <f64>y / length);
}

/** Columns that the edge moves for each row, from the gradients above (1) and below (2) and the step between. */
function slantOf(x1: i32, y1: i32, x2: i32, y2: i32, step: i32): f64 {
  const energy1 = x1 * x1 + y1 * y1;
  const energy2 = x2 * x2 + y2 * y2;
  const upper = direction(x1, y1);
  const lower = direction(x2, y2);
  const products = f64x2.mul(upper, lower);
  let useUpper = energy1 >= energy2;
  if (f64x2.extract_lane(products, 0) + f64x2.extract_lane(products, 1) > AGREEMENT) {
    const mean = f64x2.add(upper, lower);
    if (min(energy1, energy2) >= AGREEING_ENERGY) return -f64x2.extract_lane(mean, 1) / f64x2.extract_lane(mean, 0);
  } else if (min(energy1, energy2) >= OPPOSING_ENERGY) {
    useUpper = y1 * y2 < 0 && step !== 0 ? y1 * step > 0 : abs(y1 - step) <= abs(y2 - step);
  }
  const across = useUpper ? x1 : x2;
  return across === 0 ? Infinity : <f64>-(useUpper ? y1 : y2) / <f64>(2 * across);
}


@inline
function between<T>(at: usize, offset: f64): f64 {
  const whole = floor(offset);
  const left = <f64>sample<T>(at, <i32>whole);
  return left + (offset - whole) * (<f64>sample<T>(at, <i32>whole + 1) - left);
}

/** Replaces the sample at `target` with one read along the slant, unless that looks wrong. */
function readAlong<T>(target: usize, up: usize, down: usize, slant: f64, shift: i32): void {
  const limited = max(-MAX_SLANT, min(slant, MAX_SLANT));
  const upper = between<T>(up, limited);
  const lower = between<T>(down, -limited);
  const value = <i32>((upper + lower) / 2 + 0.5);
  const least = min(sample<T>(up, 0), sample<T>(down, 0));
  const most = max(sample<T>(up, 0), sample<T>(down, 0));
  const scale = abs(slant) >= MAX_SLANT ? 1.0 : 0.5;
  const gap = abs(<i32>(upper * scale + 0.5) - <i32>(lower * scale + 0.5));
  const strays = abs(least + most - 2 * value) > 60 << shift || max(least - value, value - most) > 25 << shift;
  if (!strays && gap <= 20 << shift) store<T>(target, <T>value);
}

/** Improves a row that holds the cubic interpolation. `shift` is the depth less 8. */
export function followEdges<T>(target: usize, source: usize, stride: usize, width: i32, shift: i32): void {
  for (let x = MARGIN; x < width - MARGIN; x++) {
    const out = target + x * sizeof<T>();
    const up = source + x * sizeof<T>() - stride;
    const down = up + 2 * stride;
    const x1 = (slope<T>(up - 2 * stride) + 2 * slope<T>(up) + slope<T>(down)) >> shift;
    const y1 = (smooth<T>(up - 2 * stride) - smooth<T>(down)) >> shift;
    const x2 = (slope<T>(up) + 2 * slope<T>(down) + slope<T>(down + 2 * stride)) >> shift;
    const y2 = (smooth<T>(up) - smooth<T>(down + 2 * stride)) >> shift;
    const flat1 = x1 * x1 + y1 * y1 < FLAT_ENERGY;
    const flat2 = x2 * x2 + y2 * y2 < FLAT_ENERGY;
    const level = abs(sample<T>(up, 0) - sample<T>(down, 0)) < FLAT_STEP << shift;
    if ((flat1 && flat2) || ((flat1 || flat2) && level) || isEven<T>(up, down, shift)) {
      store<T>(out, <T>((sample<T>(up, 0) + sample<T>(down, 0) + 1) >> 1));
      continue;
    }
    const slant = slantOf(x1, y1, x2, y2, (smooth<T>(up) - smooth<T>(down)) >> shift);
    if (abs(slant) <= USELESS_SLANT) readAlong<T>(out, up, down, slant, shift);
  }
}
