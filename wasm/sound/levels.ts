// Levels are kept for cells of `size` samples, a multiple of four.

@inline
export function sumOf(floats: v128): f32 {
  const pairs = f32x4.add(floats, v128.shuffle<f32>(floats, floats, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** Adds each cell's mean square, multiplied by `weight`, to its place in `energies`. */
export function addEnergies(energies: usize, source: usize, cells: i32, size: i32, weight: f32): void {
  for (let cell = 0; cell < cells; cell++, energies += 4) {
    let sum = f32x4.splat(0);
    for (const end = source + ((<usize>size) << 2); source < end; source += 16) {
      const samples = v128.load(source);
      sum = f32x4.add(sum, f32x4.mul(samples, samples));
    }
    store<f32>(energies, load<f32>(energies) + (sumOf(sum) * weight) / <f32>size);
  }
}

/**
 * Raises each place in `peaks` to its cell's true peak. `phases` has three rows of `taps` coefficients, which give the
 * wave a quarter, a half and three quarters of the way to the next sample. It reads `taps / 2` samples on each side.
 */
export function raisePeaks(peaks: usize, source: usize, cells: i32, size: i32, phases: usize, taps: i32): void {
  const row = (<usize>taps) << 2;
  for (let cell = 0; cell < cells; cell++, peaks += 4) {
    let most = v128.load32_splat(peaks);
    for (const end = source + ((<usize>size) << 2); source < end; source += 16) {
      let quarter = f32x4.splat(0);
      let half = quarter;
      let threeQuarters = quarter;
      const from = source + 4 - (row >> 1);
      for (let tap: usize = 0; tap < row; tap += 4) {
        const samples = v128.load(from + tap);
        quarter = f32x4.add(quarter, f32x4.mul(samples, v128.load32_splat(phases + tap)));
        half = f32x4.add(half, f32x4.mul(samples, v128.load32_splat(phases + row + tap)));
        threeQuarters = f32x4.add(threeQuarters, f32x4.mul(samples, v128.load32_splat(phases + 2 * row + tap)));
      }
      most = f32x4.pmax(most, f32x4.pmax(f32x4.abs(v128.load(source)), f32x4.abs(half)));
      most = f32x4.pmax(most, f32x4.pmax(f32x4.abs(quarter), f32x4.abs(threeQuarters)));
    }
    most = f32x4.pmax(most, v128.shuffle<f32>(most, most, 2, 3, 0, 1));
    store<f32>(peaks, max(f32x4.extract_lane(most, 0), f32x4.extract_lane(most, 1)));
  }
}

/** Fills each cell with a straight line between the values at its two edges. There are `cells + 1` edges. */
export function ramps(target: usize, edges: usize, cells: i32, size: i32): void {
  for (let cell = 0; cell < cells; cell++, edges += 4) {
    const start = v128.load32_splat(edges);
    const slope = f32x4.splat((load<f32>(edges, 4) - load<f32>(edges)) / <f32>size);
    let places = f32x4(0, 1, 2, 3);
    for (const end = target + ((<usize>size) << 2); target < end; target += 16) {
      v128.store(target, f32x4.add(start, f32x4.mul(places, slope)));
      places = f32x4.add(places, f32x4.splat(4));
    }
  }
}
