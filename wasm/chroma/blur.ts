// A blur of any width in a few passes of three taps, which lie twice as far apart each time.
import { copyVectors } from '../lib/samples';

/** The gap of a pass, which is narrower than `widest` if little variance is left to make. */
@inline
function gapFor(variance: f32, widest: i32): i32 {
  return min(widest, <i32>ceil(sqrt<f32>(2 * variance)));
}

/** A pass adds twice the weight of an outer tap times the square of its gap. */
@inline
function weightFor(variance: f32, gap: i32): f32 {
  return min<f32>(0.25, variance / <f32>(gap * gap * 2));
}

function mixRows(target: usize, before: usize, own: usize, after: usize, bytes: i32, weight: f32): void {
  const outer = f32x4.splat(weight),
    inner = f32x4.splat(1 - 2 * weight);
  for (let x = 0; x < bytes; x += 16) {
    const around = f32x4.mul(f32x4.add(v128.load(before + x), v128.load(after + x)), outer);
    v128.store(target + x, f32x4.add(around, f32x4.mul(v128.load(own + x), inner)));
  }
}

/** `copy` has as many bytes before and after it as the row has. */
function blurAcross(row: usize, width: i32, size: i32, variance: f32, copy: usize): void {
  const bytes = width * size;
  for (let widest = 1; variance > 0.01 && widest <= width; widest *= 2) {
    const gap = gapFor(variance, widest),
      weight = weightFor(variance, gap);
    copyVectors(copy, row, bytes);
    const first = size === 4 ? v128.load32_splat(row) : v128.load(row),
      last = size === 4 ? v128.load32_splat(row + bytes - 4) : v128.load(row + bytes - 16);
    for (let x = 0; x < gap * size + 16; x += 16) {
      v128.store(copy - 16 - x, first);
      v128.store(copy + bytes + x, last);
    }
    mixRows(row, copy - gap * size, copy, copy + gap * size, bytes, weight);
    variance -= 2 * weight * <f32>(gap * gap);
  }
}

/**
 * Blurs samples of `size` bytes, which are one float or four, by these variances. `spare` is a plane like the target,
 * and `scratch` holds three rows and 256 bytes.
 */
export function blur(
  target: usize,
  spare: usize,
  stride: i32,
  source: usize,
  sourceStride: i32,
  width: i32,
  height: i32,
  size: i32,
  across: f32,
  down: f32,
  scratch: usize,
): void {
  for (let widest = 1; down > 0.01; widest *= 2) {
    const gap = gapFor(down, widest),
      weight = weightFor(down, gap),
      next = source === spare ? target : spare;
    for (let y = 0; y < height; y++) {
      const above = source + max(y - gap, 0) * sourceStride,
        below = source + min(y + gap, height - 1) * sourceStride;
      mixRows(next + y * stride, above, source + y * sourceStride, below, width * size, weight);
    }
    source = next;
    sourceStride = stride;
    down -= 2 * weight * <f32>(gap * gap);
  }
  for (let y = 0; y < height; y++) {
    if (source !== target) copyVectors(target + y * stride, source + y * sourceStride, width * size);
    blurAcross(target + y * stride, width, size, across, scratch + width * size + 64);
  }
}
