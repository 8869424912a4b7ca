// Takes a modelled hum away. One period of it is a table, which is played at a speed and a level that wander.

/**
 * Subtracts `count` samples, a multiple of four. `phase` is in periods, and it and `gain` change by their steps with
 * each sample. `period` holds `size` floats, a power of two, and then the first again.
 */
export function subtractWave(
  samples: usize,
  count: i32,
  period: usize,
  size: i32,
  phase: f64,
  phaseStep: f64,
  gain: f32,
  gainStep: f32,
): void {
  const lanes = f32x4(0, 1, 2, 3);
  const spread = f32x4.mul(lanes, f32x4.splat(<f32>phaseStep * <f32>size));
  let gains = f32x4.add(f32x4.splat(gain), f32x4.mul(lanes, f32x4.splat(gainStep)));
  for (const end = samples + (count << 2); samples < end; samples += 16, phase += 4 * phaseStep) {
    const places = f32x4.add(f32x4.splat(<f32>(phase - floor(phase)) * <f32>size), spread);
    const whole = f32x4.floor(places);
    const offsets = i32x4.shl(v128.and(i32x4.trunc_sat_f32x4_s(whole), i32x4.splat(size - 1)), 2);
    const at = i32x4.add(offsets, i32x4.splat(<i32>period));
    const low = v128.load64_lane(i32x4.extract_lane(at, 1), v128.load64_zero(i32x4.extract_lane(at, 0)), 1);
    const high = v128.load64_lane(i32x4.extract_lane(at, 3), v128.load64_zero(i32x4.extract_lane(at, 2)), 1);
    const before = v128.shuffle<f32>(low, high, 0, 2, 4, 6);
    const rise = f32x4.sub(v128.shuffle<f32>(low, high, 1, 3, 5, 7), before);
    const wave = f32x4.add(before, f32x4.mul(rise, f32x4.sub(places, whole)));
    v128.store(samples, f32x4.sub(v128.load(samples), f32x4.mul(wave, gains)));
    gains = f32x4.add(gains, f32x4.splat(4 * gainStep));
  }
}

/** Subtracts what a filter took from `source` to make `filtered`, with a share that changes evenly. */
export function subtractChange(samples: usize, source: usize, filtered: usize, count: i32, from: f32, to: f32): void {
  const step = (to - from) / <f32>count;
  for (let n = 0; n < count; n += 4) {
    const shares = f32x4.add(f32x4.splat(from + step * <f32>n), f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(step)));
    const change = f32x4.sub(v128.load(source + (n << 2)), v128.load(filtered + (n << 2)));
    v128.store(samples + (n << 2), f32x4.sub(v128.load(samples + (n << 2)), f32x4.mul(change, shares)));
  }
}
