// Finds clicks as short bursts that can be predicted neither from what comes before nor from what comes after.
// The errors of predicting forwards are clean up to a click's start, and those of predicting backwards down to its end.
import { sumOf } from '../lib/floats';
import { factorise, fit, setPlace, slopeAt, solve, weigh } from './predict';

/** The errors' level is measured in cells of this many samples. */
const CELL = 64;
/** How many cells on each side give the usual level, and how many are searched for other bursts like this one. */
const USUAL_CELLS = 7;
const RIVAL_CELLS = 20;
/** A click goes on while one of this many samples stands out. */
const LULL = 6;
const FURTHEST = 448;
/** A burst among others like it must stand out this many times more. */
const DOUBTED: f32 = 30;
/** The samples before and after a burst that show whether a note starts with it. */
const BODY = 768;
/** Squared errors, as multiples of the usual level: where a click is suspected, and what still belongs to it. */
const SUSPECT: f32 = 20;
const STANDS_OUT: f32 = 10;


@inline
function at(floats: usize, index: i32): f32 {
  return load<f32>(floats + (index << 2));
}

/** Squared errors of the prediction from the samples `step` bytes apart. `count` is a multiple of 16. */
function squareErrors(errors: usize, samples: usize, count: i32, filter: usize, order: i32, step: isize): void {
  for (let offset: usize = 0; offset < (<usize>count) << 2; offset += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let tap = 0, from = samples + offset; tap <= order; tap++, from += step) {
      const weight = v128.load32_splat(filter + (tap << 2));
      a = f32x4.add(a, f32x4.mul(weight, v128.load(from)));
      b = f32x4.add(b, f32x4.mul(weight, v128.load(from, 16)));
      c = f32x4.add(c, f32x4.mul(weight, v128.load(from, 32)));
      d = f32x4.add(d, f32x4.mul(weight, v128.load(from, 48)));
    }
    v128.store(errors + offset, f32x4.mul(a, a));
    v128.store(errors + offset, f32x4.mul(b, b), 16);
    v128.store(errors + offset, f32x4.mul(c, c), 32);
    v128.store(errors + offset, f32x4.mul(d, d), 48);
  }
}

/** Both kinds of squared error of `source`, by predictors that are fitted to `guess` for every `size` / 2 samples. */
export function predictionErrors(
  forward: usize,
  backward: usize,
  source: usize,
  guess: usize,
  count: i32,
  window: usize,
  size: i32,
  order: i32,
  floor: f64,
  work: usize,
): void {
  const filter = work;
  for (let offset = 0; offset < count << 2; offset += size << 1) {
    fit(filter, guess + offset - size, window, size, order, floor, work + (order + 4) * 8);
    for (let tap = 0; tap <= order; tap++) store<f32>(filter + (tap << 2), <f32>load<f64>(filter + (tap << 3)));
    squareErrors(forward + offset, source + offset, size >> 1, filter, order, -4);
    squareErrors(backward + offset, source + offset, size >> 1, filter, order, 4);
  }
}

/** For each cell: the mean of each kind of error, whichever is less, and the peak of what both have. */
function summarise(means: usize, peaks: usize, forward: usize, backward: usize, cells: i32): void {
  for (let cell = 0; cell < cells; cell++) {
    let before = f32x4.splat(0);
    let after = before;
    let peak = before;
    for (let offset = cell * CELL * 4, end = offset + CELL * 4; offset < end; offset += 16) {
      before = f32x4.add(before, v128.load(forward + offset));
      after = f32x4.add(after, v128.load(backward + offset));
      peak = f32x4.pmax(peak, f32x4.pmin(v128.load(forward + offset), v128.load(backward + offset)));
    }
    peak = f32x4.pmax(peak, v128.shuffle<f32>(peak, peak, 2, 3, 0, 1));
    store<f32>(means + (cell << 2), min(sumOf(before), sumOf(after)) / <f32>CELL);
    store<f32>(peaks + (cell << 2), max(f32x4.extract_lane(peak, 0), f32x4.extract_lane(peak, 1)));
  }
}

function medianOf(means: usize, first: i32): f32 {
  let median: f32 = Infinity;
  for (let cell = first; cell < first + USUAL_CELLS; cell++) {
    let notAbove = 0;
    for (let other = first; other < first + USUAL_CELLS; other++)
      notAbove += <i32>(at(means, other) <= at(means, cell));
    if (2 * notAbove > USUAL_CELLS) median = min(median, at(means, cell));
  }
  return median;
}

/** The last sample above `limit`, going from `from` in one direction until `lull` in a row are not. */
function edgeOf(errors: usize, from: i32, direction: i32, limit: f32, lull: i32): i32 {
  let edge = from;
  for (let n = from + direction; abs(n - edge) <= lull && abs(edge - from) < FURTHEST; n += direction) {
    if (at(errors, n) > limit) edge = n;
  }
  return edge;
}

function meanOf(errors: usize, from: i32, count: i32): f32 {
  let sum: f32 = 0;
  for (let n = from; n < from + count; n++) sum += at(errors, n);
  return sum / <f32>count;
}

/** A voice or a brass note is a train of bursts, each much like its neighbours. */
function hasRivals(peaks: usize, first: i32, last: i32): bool {
  let own: f32 = 0;
  for (let cell = first; cell <= last; cell++) own = max(own, at(peaks, cell));
  let rivals = 0;
  for (let away = 2; away <= RIVAL_CELLS; away++) {
    rivals += <i32>(at(peaks, first - away) > 0.2 * own) + <i32>(at(peaks, last + away) > 0.2 * own);
  }
  return rivals >= 3;
}

function powerOf(samples: usize, from: i32): f32 {
  let sum = f32x4.splat(0);
  for (let n = from; n < from + BODY; n += 4) {
    sum = f32x4.add(sum, f32x4.mul(v128.load(samples + (n << 2)), v128.load(samples + (n << 2))));
  }
  return sumOf(sum);
}

/** How far a burst stands above its surroundings. A drum starts as suddenly as a click, but rings on. */
function contrastOf(forward: usize, backward: usize, peaks: usize, first: i32, end: i32, usual: f32): f32 {
  const length = end - first;
  const around = max(usual, max(meanOf(forward, first - CELL, CELL), meanOf(backward, end, CELL)));
  const contrast = (min(meanOf(forward, first, length), meanOf(backward, first, length)) / around) * sqrt(<f32>length);
  return hasRivals(peaks, first / CELL, (end - 1) / CELL) ? contrast / DOUBTED : contrast;
}

/**
 * Lists the clicks among `count` errors, but for 32 cells at each end. The list is pairs of integers: first their
 * number, and then each one's first sample and length. `work` is room for two floats for each cell.
 */
export function findClicks(
  clicks: usize,
  samples: usize,
  forward: usize,
  backward: usize,
  count: i32,
  longest: i32,
  contrast: f32,
  contrastAtNote: f32,
  work: usize,
): void {
  const cells = count / CELL;
  const peaks = work + (cells << 2);
  summarise(work, peaks, forward, backward, cells);
  let found = 0;
  for (let cell = 32, taken = 0, next = 0; cell < cells - 32; cell++) {
    if (at(peaks, cell) <= 0.5 * SUSPECT * min(at(work, cell - 3), at(work, cell + 3))) continue;
    const usual = max(medianOf(work, cell - 1 - USUAL_CELLS), medianOf(work, cell + 2)) + 1e-12;
    for (let n = max(cell * CELL, next); n < (cell + 1) * CELL; n = max(n + 1, next)) {
      if (min(at(forward, n), at(backward, n)) <= SUSPECT * usual) continue;
      let limit = STANDS_OUT * usual;
      let first = max(edgeOf(forward, n, -1, limit, LULL), taken);
      let end = (next = edgeOf(backward, n, 1, limit, LULL) + 1);
      // Failing the burst as it is: the burst with a second one close behind, and then only their loudest part.
      for (let attempt = 0; attempt < 6 && first < end; attempt++) {
        const startsNote = powerOf(samples, end) > 3 * powerOf(samples, first - BODY);
        const needed = startsNote ? contrastAtNote : contrast;
        if (end - first <= longest && contrastOf(forward, backward, peaks, first, end, usual) >= needed) {
          store<i32>(clicks + (++found << 3), first);
          store<i32>(clicks + (found << 3), end - first, 4);
          next = taken = end;
          break;
        }
        if (attempt === 0) end = edgeOf(backward, n, 1, limit, CELL) + 1;
        else limit *= 5;
        while (first < end && at(forward, first) <= limit) first++;
        while (first < end && at(backward, end - 1) <= limit) end--;
      }
    }
  }
  store<i32>(clicks, found);
}

/**
 * Replaces each listed click in `guess`. With `trust`, an earlier guess is there already, and shows how large the
 * click is. `work` is room for `size` + 8 * `order` + 64 doubles, and `length` * (`length` + 8) for the longest click.
 */
export function fillClicks(
  guess: usize,
  source: usize,
  clicks: usize,
  window: usize,
  size: i32,
  order: i32,
  floor: f64,
  trust: bool,
  work: usize,
): void {
  const weights = work + (order + 4) * 8;
  const spare = weights + (2 * order + 4) * 8;
  let fittedAt = -size;
  let variance: f64 = 0;
  for (let click = clicks + 8, end = click + (load<i32>(clicks) << 3); click < end; click += 8) {
    const first = load<i32>(click);
    const length = load<i32>(click, 4);
    if (first - fittedAt > size >> 3) {
      variance = fit(work, guess + ((first - (size >> 1)) << 2), window, size, order, floor, spare);
      weigh(weights, work, order);
      fittedAt = first;
    }
    const unknowns = spare + (length + 2) * 8;
    // Where the burst is faint beside the sound's own surprises, the samples as they are beat a guess.
    let burst: f64 = 1e-20;
    for (let offset = first << 2; offset < (first + length) << 2; offset += 4) {
      const change = <f64>(load<f32>(source + offset) - load<f32>(guess + offset));
      burst += change * change;
    }
    const pull = trust ? (variance * <f64>length) / burst : 0;
    for (let index = 0; index < length; index++) {
      const offset = (first + index) << 2;
      setPlace(unknowns, index, first + index);
      const change = <f64>(load<f32>(source + offset) - load<f32>(guess + offset));
      store<f64>(spare + (index << 3), pull * change - slopeAt(guess + offset, weights, order));
    }
    factorise(unknowns + length * 16, unknowns, length, weights, order, pull);
    solve(spare, unknowns, length, 0);
    for (let index = 0, to = guess + (first << 2); index < length; index++, to += 4) {
      store<f32>(to, load<f32>(to) + <f32>load<f64>(spare + (index << 3)));
    }
  }
}
