// Fills the borders of a plane in place, from the inside outwards: columns first, then rows.
import { distance } from './lib/floats';
import { copyVectors } from './lib/samples';

// In the order of MODES in src/filters/borders/fill-borders.ts.
const enum Mode {
  Repeat,
  Mirror,
  FillMargins,
  FixBorders,
}

/** How far the blends look along a line, in samples. */
const REACH = 3;
/** The blends leave these samples at the ends of a row, and near the corners of a column, as plain copies. */
const ROW_HEAD = 1;
const ROW_TAIL = 8;
const CORNER = 3;

/** Where `index` falls when the good stretch from `first` to `last` is mirrored about its ends, again and again. */
function mirrored(index: i32, first: i32, last: i32): i32 {
  const count = last - first + 1;
  const folded = (index < first ? first - 1 - index : index - first) % (2 * count);
  return first + min(folded, 2 * count - 1 - folded);
}

function copyLine<T>(target: usize, source: usize, step: usize, length: i32): void {
  for (let at: usize = 0; at < <usize>length * step; at += step) store<T>(target + at, load<T>(source + at));
}

/** A row or a column as floats, in which the blends' sums are exact, with its ends replicated. */
function gather<T>(floats: usize, line: usize, step: usize, length: i32): void {
  for (let index = -REACH; index < length + REACH; index++) {
    store<f32>(floats + 4 * index, <f32>load<T>(line + min(max(index, 0), length - 1) * step));
  }
}


@inline
function blend<T>(a: v128, weightA: f32, b: v128, weightB: f32, c: v128, weightC: f32, rounding: f32 = 0): v128 {
  const sides = f32x4.add(f32x4.mul(a, f32x4.splat(weightA)), f32x4.mul(c, f32x4.splat(weightC)));
  const sum = f32x4.add(sides, f32x4.mul(b, f32x4.splat(weightB)));
  const total = f32x4.splat(weightA + weightB + weightC);
  return isFloat<T>() ? f32x4.div(sum, total) : f32x4.floor(f32x4.div(f32x4.add(sum, f32x4.splat(rounding)), total));
}

/** Leans the blend of the `near` line the way that the `far` line says the picture slants. */
@inline
function followSlant<T>(near: usize, far: usize, step: usize): v128 {
  const before = v128.load(near - step),
    own = v128.load(near),
    after = v128.load(near + step);
  const farBefore = v128.load(far - step),
    farOwn = v128.load(far),
    farAfter = v128.load(far + step);
  const straight = blend<T>(before, 1, own, 3, after, 1);
  const errorBefore = distance(farBefore, straight);
  const errorAfter = distance(farAfter, straight);
  const offBefore = f32x4.gt(
    errorBefore,
    distance(farBefore, blend<T>(farOwn, 1, farBefore, 2, v128.load(far - step - 4), 1)),
  );
  const offAfter = f32x4.gt(
    errorAfter,
    distance(farAfter, blend<T>(farOwn, 1, farAfter, 2, v128.load(far + step + 4), 1)),
  );
  const leansBack = v128.and(offAfter, f32x4.lt(errorBefore, errorAfter));
  const leaning = v128.bitselect(
    blend<T>(before, 5, own, 3, after, 1),
    blend<T>(before, 1, own, 3, after, 5),
    leansBack,
  );
  return v128.bitselect(leaning, straight, v128.or(offBefore, offAfter));
}

/** Blends samples `from` up to `to` of `line` out of the lines `near` and `far`. Neighbours are `spacing` apart. */
function blendLine<T>(
  line: usize,
  near: usize,
  far: usize,
  step: usize,
  length: i32,
  from: i32,
  to: i32,
  spacing: i32,
  mode: Mode,
  scratch: usize,
): void {
  const pitch = 4 * (length + 2 * REACH + 4);
  const nearFloats = scratch + 4 * REACH;
  const farFloats = nearFloats + pitch;
  const blended = farFloats + pitch;
  gather<T>(nearFloats, near, step, length);
  gather<T>(farFloats, far, step, length);
  for (let at = 4 * from; at < 4 * to; at += 16) {
    const own = nearFloats + at;
    const value =
      mode === Mode.FixBorders
        ? followSlant<T>(own, farFloats + at, 4 * spacing)
        : blend<T>(v128.load(own - 4), 3, v128.load(own), 2, v128.load(own + 4), 3, 4);
    v128.store(blended + at, value);
  }
  for (let index = from; index < to; index++) store<T>(line + index * step, <T>load<f32>(blended + 4 * index));
}

function fill<T>(
  plane: usize,
  stride: usize,
  width: i32,
  height: i32,
  left: i32,
  right: i32,
  top: i32,
  bottom: i32,
  mode: Mode,
  fields: i32,
  scratch: usize,
): void {
  const size = sizeof<T>();
  const lastColumn = width - 1 - right;
  for (let done = 0; done < left + right; done++) {
    const x = done < left ? left - 1 - done : lastColumn + 1 + done - left;
    const inwards = done < left ? 1 : -1;
    const near = plane + (mode === Mode.Mirror ? mirrored(x, left, lastColumn) : x + inwards) * size;
    copyLine<T>(plane + x * size, near, stride, height);
    if (mode !== Mode.FixBorders) continue;
    const far = plane + (done < left ? min(x + 2, lastColumn) : max(x - 2, 0)) * size;
    blendLine<T>(
      plane + x * size,
      near,
      far,
      stride,
      height,
      top + CORNER,
      height - bottom - CORNER,
      fields,
      mode,
      scratch,
    );
  }

  const lastRow = height - 1 - bottom;
  for (let done = 0; done < top + bottom; done++) {
    const y = done < top ? top - 1 - done : lastRow + 1 + done - top;
    const parity = y % fields;
    const mirror =
      mirrored(y / fields, (top + fields - 1 - parity) / fields, (lastRow - parity) / fields) * fields + parity;
    const near = plane + (mode === Mode.Mirror ? mirror : done < top ? y + fields : y - fields) * stride;
    copyVectors(plane + y * stride, near, width * size);
    if (mode === Mode.Repeat || mode === Mode.Mirror) continue;
    // For interlaced video this is a row of the other field, as in the original. It only picks the slant.
    const far = plane + (done < top ? min(y + 1 + fields, lastRow) : max(y - 3 + fields, 0)) * stride;
    blendLine<T>(plane + y * stride, near, far, size, width, ROW_HEAD, width - ROW_TAIL, 1, mode, scratch);
  }
}

/** `fields` is 2 for interlaced video, else 1. `scratch` has 12 bytes for each sample of the longer side and 16 more. */
// prettier-ignore
export function fillBorders(
  plane: usize, stride: usize, width: i32, height: i32, left: i32, right: i32, top: i32, bottom: i32,
  mode: i32, fields: i32, scratch: usize, size: i32,
): void {
  if (size === 1) fill<u8>(plane, stride, width, height, left, right, top, bottom, mode, fields, scratch);
  else if (size === 2) fill<u16>(plane, stride, width, height, left, right, top, bottom, mode, fields, scratch);
  else fill<f32>(plane, stride, width, height, left, right, top, bottom, mode, fields, scratch);
}
