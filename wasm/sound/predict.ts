// Linear prediction, and the filling of gaps with the samples that it finds least surprising. The sums are in doubles,
// as sound with little treble makes them ill-conditioned. Orders are multiples of four.

/** The sum of the products of `count` pairs of doubles. */
export function dot(a: usize, b: usize, count: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  const end = a + ((<usize>(count & ~3)) << 3);
  for (; a < end; a += 32, b += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(a), v128.load(b)));
    high = f64x2.add(high, f64x2.mul(v128.load(a, 16), v128.load(b, 16)));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (let left = count & 3; left > 0; left--, a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}


@inline
function twoDoubles(floats: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(floats));
}

/** Lags 0 to `order` + 7 of `count` doubles, which zeros follow. */
function autocorrelate(lags: usize, samples: usize, count: i32, order: i32): void {
  const end = samples + ((<usize>count) << 3);
  for (let lag: usize = 0; lag <= (<usize>order) << 3; lag += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    // Samples two apart share most of their loads. The even ones go first, and then the odd ones.
    for (let start = samples; start < samples + 16; start += 8) {
      for (let at = start; at < end; at += 32) {
        const near = v128.load64_splat(at);
        const far = v128.load64_splat(at, 16);
        const later = at + lag;
        const second = v128.load(later, 16);
        const third = v128.load(later, 32);
        const fourth = v128.load(later, 48);
        a = f64x2.add(a, f64x2.add(f64x2.mul(near, v128.load(later)), f64x2.mul(far, second)));
        b = f64x2.add(b, f64x2.add(f64x2.mul(near, second), f64x2.mul(far, third)));
        c = f64x2.add(c, f64x2.add(f64x2.mul(near, third), f64x2.mul(far, fourth)));
        d = f64x2.add(d, f64x2.add(f64x2.mul(near, fourth), f64x2.mul(far, v128.load(later, 64))));
      }
    }
    v128.store(lags + lag, a);
    v128.store(lags + lag, b, 16);
    v128.store(lags + lag, c, 32);
    v128.store(lags + lag, d, 48);
  }
}

/** Levinson's recursion. `reversed` holds the lags from the last to the first. Gives the energy that is left. */
function levinson(filter: usize, reversed: usize, order: i32): f64 {
  const zeroth = reversed + ((<usize>order) << 3);
  let error = load<f64>(zeroth);
  store<f64>(filter, 1);
  for (let step = 1; step <= order; step++) {
    const last = (<usize>step) << 3;
    const reflection = -dot(filter, zeroth - last, step) / error;
    store<f64>(filter + last, 0);
    for (let low = filter, high = filter + last; low <= high; low += 8, high -= 8) {
      const a = load<f64>(low);
      const b = load<f64>(high);
      store<f64>(low, a + reflection * b);
      store<f64>(high, b + reflection * a);
    }
    error *= 1 - reflection * reflection;
  }
  return error;
}

/**
 * Fits the `order` + 1 doubles of a filter that turns `size` samples into their prediction errors, and gives the
 * errors' variance. It assumes white noise with the share `floor` of the power. `window` is Hann's, and `work` is
 * room for `size` + 3 * `order` + 32 doubles.
 */
export function fit(filter: usize, samples: usize, window: usize, size: i32, order: i32, floor: f64, work: usize): f64 {
  const padded = (<usize>(size + order + 12)) << 3;
  for (let at: usize = 0; at < (<usize>size) << 2; at += 8) {
    v128.store(work + 2 * at, f64x2.mul(twoDoubles(samples + at), twoDoubles(window + at)));
  }
  for (let at = (<usize>size) << 3; at < padded; at += 16) v128.store(work + at, f64x2.splat(0));
  const lags = work + padded;
  const reversed = lags + ((<usize>(order + 8)) << 3);
  autocorrelate(lags, work, size, order);
  store<f64>(lags, load<f64>(lags) * (1 + floor) + 1e-14);
  for (let lag = 0; lag <= order; lag++) store<f64>(reversed + ((order - lag) << 3), load<f64>(lags + (lag << 3)));
  return levinson(filter, reversed, order) / (0.375 * <f64>size);
}

/** The filter's own autocorrelation, from lag -`order` to `order`: how much each pair of samples adds to the errors. */
export function weigh(weights: usize, filter: usize, order: i32): void {
  for (let lag = 0; lag <= order; lag++) {
    const weight = dot(filter, filter + (lag << 3), order + 1 - lag);
    store<f64>(weights + ((order + lag) << 3), weight);
    store<f64>(weights + ((order - lag) << 3), weight);
  }
}

/** How the squared errors grow with the sample at `sample`, halved. */
export function slopeAt(sample: usize, weights: usize, order: i32): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let at = sample - (order << 2);
  for (const end = sample + (order << 2); at < end; at += 16, weights += 32) {
    low = f64x2.add(low, f64x2.mul(twoDoubles(at), v128.load(weights)));
    high = f64x2.add(high, f64x2.mul(twoDoubles(at + 8), v128.load(weights, 16)));
  }
  low = f64x2.add(low, high);
  return f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1) + <f64>load<f32>(at) * load<f64>(weights);
}

// Each unknown sample has a record of three integers: its place, the first unknown within the filter's reach, and
// the address at which its row of the factor would have column 0.
@inline
export function placeOf(unknowns: usize, index: i32): i32 {
  return load<i32>(unknowns + index * 12);
}


@inline
export function setPlace(unknowns: usize, index: i32, place: i32): void {
  store<i32>(unknowns + index * 12, place);
}


@inline
function firstOf(unknowns: usize, index: i32): i32 {
  return load<i32>(unknowns + index * 12, 4);
}


@inline
function entry(unknowns: usize, row: i32, column: i32): usize {
  return load<usize>(unknowns + row * 12, 8) + (column << 3);
}

/**
 * Cholesky's factor of the equations for `count` unknowns, with the diagonal inverted. It needs at most `order` + 1
 * doubles for each. `pull` holds each unknown to its present value.
 */
export function factorise(factor: usize, unknowns: usize, count: i32, weights: usize, order: i32, pull: f64): void {
  const centre = weights + (order << 3);
  for (let row = 0, first = 0; row < count; row++) {
    const place = placeOf(unknowns, row);
    while (place - placeOf(unknowns, first) > order) first++;
    store<i32>(unknowns + row * 12, first, 4);
    store<usize>(unknowns + row * 12, factor - (first << 3), 8);
    for (let column = first; column < row; column++) {
      const weight = load<f64>(centre + ((place - placeOf(unknowns, column)) << 3));
      const rest = weight - dot(factor, entry(unknowns, column, first), column - first);
      store<f64>(factor + ((column - first) << 3), rest * load<f64>(entry(unknowns, column, column)));
    }
    const square = load<f64>(centre) + pull - dot(factor, factor, row - first);
    factor += (row - first) << 3;
    store<f64>(factor, 1 / sqrt(max(square, load<f64>(centre) * 1e-14)));
    factor += 8;
  }
}

/** Solves the factorised equations in place. The values before `from` must be zero. */
export function solve(values: usize, unknowns: usize, count: i32, from: i32): void {
  for (let row = from; row < count; row++) {
    const first = firstOf(unknowns, row);
    const rest = load<f64>(values + (row << 3)) - dot(entry(unknowns, row, first), values + (first << 3), row - first);
    store<f64>(values + (row << 3), rest * load<f64>(entry(unknowns, row, row)));
  }
  for (let row = count - 1; row >= 0; row--) {
    const own = values + (row << 3);
    const value = load<f64>(own) * load<f64>(entry(unknowns, row, row));
    const first = firstOf(unknowns, row);
    const both = f64x2.splat(value);
    for (let at = values + (first << 3), by = entry(unknowns, row, first); at < own; at += 16, by += 16) {
      v128.store(at, f64x2.sub(v128.load(at), f64x2.mul(both, v128.load(by))));
    }
    // After the loop, which may have gone one too far.
    store<f64>(own, value);
  }
}
