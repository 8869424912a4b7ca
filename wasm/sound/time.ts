// Changes of speed: by resampling, which changes the pitch, and by overlapping grains, which does not.
import { sumOf } from './levels';

/**
 * Sample `n` is the wave at `position + n * step`, counted from `source`. `filter` has `phases + 1` rows of `taps`
 * coefficients, a multiple of four, for even steps from one sample to the next. It reads `taps / 2` on each side.
 */
export function resample(
  target: usize,
  source: usize,
  count: i32,
  position: f64,
  step: f64,
  filter: usize,
  phases: i32,
  taps: i32,
): void {
  const row = (<usize>taps) << 2;
  for (let n = 0; n < count; n++) {
    const place = position + <f64>n * step;
    const whole = <i32>place;
    const phase = (place - <f64>whole) * <f64>phases;
    const coefficients = filter + <usize>(<i32>phase) * row;
    const from = source + ((<usize>whole) << 2) + 4 - (row >> 1);
    let before = f32x4.splat(0);
    let after = before;
    for (let tap: usize = 0; tap < row; tap += 16) {
      const samples = v128.load(from + tap);
      before = f32x4.add(before, f32x4.mul(samples, v128.load(coefficients + tap)));
      after = f32x4.add(after, f32x4.mul(samples, v128.load(coefficients + row + tap)));
    }
    const share = f32x4.splat(<f32>(phase - floor(phase)));
    store<f32>(target + ((<usize>n) << 2), sumOf(f32x4.add(before, f32x4.mul(f32x4.sub(after, before), share))));
  }
}

/** The dot product of two runs of `count` samples, over all channels. */
function product(source: usize, stride: i32, channels: i32, a: i32, b: i32, count: i32): f32 {
  let sum = f32x4.splat(0);
  for (let channel = 0; channel < channels; channel++, source += <usize>stride) {
    const first = source + ((<usize>a) << 2);
    const second = source + ((<usize>b) << 2);
    for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
      sum = f32x4.add(sum, f32x4.mul(v128.load(first + at), v128.load(second + at)));
    }
  }
  return sumOf(sum);
}

/**
 * Moves each of `count` places but the first, by up to `slack`, to where the wave best goes on from the grain before.
 * `energies` gets that of each overlap. A place is where a grain starts, and grains are `hop` apart in the output.
 */
export function alignGrains(
  places: usize,
  energies: usize,
  count: i32,
  source: usize,
  stride: i32,
  channels: i32,
  hop: i32,
  slack: i32,
): void {
  for (let grain = 1; grain < count; grain++) {
    const at = (<usize>grain) << 2;
    const wanted = load<i32>(places + at);
    const unbroken = load<i32>(places + at - 4) + hop;
    const isLast = grain === count - 1;
    let best = unbroken;
    if (isLast || abs(unbroken - wanted) > slack) {
      const energy = product(source, stride, channels, unbroken, unbroken, hop) + 1e-12;
      let bestScore: f32 = -Infinity;
      for (let place = wanted - slack; place <= wanted + slack; place++) {
        // Slipping by a little each time would bend the bass, as resampling does.
        if (!isLast && abs(place - unbroken) < slack >> 1) continue;
        const own = product(source, stride, channels, place, place, hop);
        const likeness = (<f32>2 * product(source, stride, channels, unbroken, place, hop)) / (energy + own);
        // The last grain has to end up where it was wanted, so it should not stray far.
        const score = likeness - ((isLast ? <f32>0.2 : <f32>0.001) * <f32>abs(place - wanted)) / <f32>slack;
        if (score <= bestScore) continue;
        bestScore = score;
        best = place;
      }
    }
    store<i32>(places + at, best);
    store<f32>(energies + at, product(source, stride, channels, best, best, hop));
  }
}

/** Adds `source`, with each sample multiplied by its place in `window`, to `target`. */
export function addGrain(target: usize, source: usize, window: usize, count: i32): void {
  for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
    const grain = f32x4.mul(v128.load(source + at), v128.load(window + at));
    v128.store(target + at, f32x4.add(v128.load(target + at), grain));
  }
}
