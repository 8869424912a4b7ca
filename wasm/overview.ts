// Summaries of pictures and sound, for the timeline.
import { absDiff, laneSum } from './lib/lanes';

/** The sum of the absolute differences between two 8-bit planes whose width is a multiple of 16. */
export function difference(a: usize, aStride: usize, b: usize, bStride: usize, width: usize, height: i32): i32 {
  let sums = i32x4.splat(0);
  for (let y = 0; y < height; y++, a += aStride, b += bStride) {
    for (let x: usize = 0; x < width; x += 16) {
      const gaps = absDiff<u8>(v128.load(a + x), v128.load(b + x));
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(gaps)));
    }
  }
  return <i32>laneSum(sums);
}

/** Writes one byte for each run of float samples: the square root of its loudest, with full scale at 255. `run` is a multiple of 4. */
export function peaks(target: usize, samples: usize, runs: usize, run: usize): void {
  for (let index: usize = 0; index < runs; index++) {
    let loudest = f32x4.splat(0);
    for (const end = samples + 4 * run; samples < end; samples += 16) {
      loudest = f32x4.pmax(loudest, f32x4.abs(v128.load(samples)));
    }
    loudest = f32x4.pmax(loudest, v128.shuffle<f32>(loudest, loudest, 2, 3, 0, 1));
    const peak = max(f32x4.extract_lane(loudest, 0), f32x4.extract_lane(loudest, 1));
    store<u8>(target + index, <u8>nearest(sqrt<f32>(min<f32>(peak, 1)) * 255));
  }
}
