// A colour matrix on subsampled planes as they are, so that no chroma is blurred by going to full size and back.
// A row of the matrix has three weights, an offset, and the lowest and highest legal sample.
import { loadFour, storeEight } from '../colour/samples';

const ROW_BYTES = 24;

/** `own` is the old value of the plane that is made. It may be out of bounds, but no sample is pushed out. */
@inline
function mixed(row: usize, a: v128, b: v128, c: v128, own: v128): v128 {
  const first = f32x4.add(f32x4.mul(a, v128.load_splat<f32>(row)), f32x4.mul(b, v128.load_splat<f32>(row, 4)));
  const sum = f32x4.add(first, f32x4.add(f32x4.mul(c, v128.load_splat<f32>(row, 8)), v128.load_splat<f32>(row, 12)));
  const low = f32x4.pmin(own, v128.load_splat<f32>(row, 16));
  const high = f32x4.pmax(own, v128.load_splat<f32>(row, 20));
  return f32x4.pmin(high, f32x4.pmax(low, sum));
}

/** The chroma of four pixels from `x` on. */
@inline
function spread(storage: i32, row: usize, x: usize, subW: i32): v128 {
  const samples = loadFour(storage, row, x >> subW);
  if (subW === 0) return samples;
  return subW === 1 ? v128.shuffle<f32>(samples, samples, 0, 0, 1, 1) : v128.shuffle<f32>(samples, samples, 0, 0, 0, 0);
}

/** The first plane, by the first row of the matrix. */
export function mixFirst(
  target: usize,
  targetStride: usize,
  first: usize,
  firstStride: usize,
  second: usize,
  secondStride: usize,
  third: usize,
  thirdStride: usize,
  width: usize,
  top: i32,
  bottom: i32,
  chromaHeight: i32,
  subW: i32,
  subH: i32,
  matrix: usize,
  storage: i32,
  peak: f32,
): void {
  for (let y = top; y < bottom; y++) {
    const chromaRow = <usize>min(y >> subH, chromaHeight - 1);
    const a = first + y * firstStride;
    const b = second + chromaRow * secondStride;
    const c = third + chromaRow * thirdStride;
    for (let x: usize = 0; x < width; x += 8) {
      const left = loadFour(storage, a, x);
      const right = loadFour(storage, a, x + 4);
      storeEight(
        storage,
        target + y * targetStride,
        x,
        mixed(matrix, left, spread(storage, b, x, subW), spread(storage, c, x, subW), left),
        mixed(matrix, right, spread(storage, b, x + 4, subW), spread(storage, c, x + 4, subW), right),
        f32x4.splat(peak),
      );
    }
  }
}

/** Leaves at `means` the mean luma under each sample of one row of chroma. */
function lumaUnder(
  means: usize,
  luma: usize,
  stride: usize,
  width: usize,
  height: i32,
  y: i32,
  subW: i32,
  subH: i32,
  storage: i32,
): void {
  const weight = f32x4.splat(<f32>1 / <f32>((<i32>1) << (subW + subH)));
  memory.fill(means, 0, 4 * width + 16);
  for (let line = y << subH; line < (y + 1) << subH; line++) {
    const row = luma + <usize>min(line, height - 1) * stride;
    for (let x: usize = 0; x < width; x += 4) {
      v128.store(means + 4 * x, f32x4.add(v128.load(means + 4 * x), f32x4.mul(loadFour(storage, row, x), weight)));
    }
  }
  v128.store(means + 4 * width, v128.load_splat<f32>(means + 4 * width - 4));
  for (let halving = 0; halving < subW; halving++) {
    for (let x: usize = 0; x < (width + 4) >> halving; x += 8) {
      const a = v128.load(means + 4 * x);
      const b = v128.load(means + 4 * x, 16);
      v128.store(means + 2 * x, f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7)));
    }
  }
}

/** The other two planes. `width` and `height` are the first one's, and `means` has room for 16 floats more than a row. */
export function mixOthers(
  target1: usize,
  target2: usize,
  targetStride: usize,
  first: usize,
  firstStride: usize,
  second: usize,
  secondStride: usize,
  third: usize,
  thirdStride: usize,
  width: usize,
  height: i32,
  top: i32,
  bottom: i32,
  subW: i32,
  subH: i32,
  matrix: usize,
  storage: i32,
  peak: f32,
  means: usize,
): void {
  const peaks = f32x4.splat(peak);
  const row1 = matrix + ROW_BYTES;
  const row2 = row1 + ROW_BYTES;
  for (let y = top; y < bottom; y++) {
    lumaUnder(means, first, firstStride, width, height, y, subW, subH, storage);
    for (let x: usize = 0; x << subW < width; x += 8) {
      const a = v128.load(means + 4 * x);
      const b = loadFour(storage, second + y * secondStride, x);
      const c = loadFour(storage, third + y * thirdStride, x);
      const d = v128.load(means + 4 * x, 16);
      const e = loadFour(storage, second + y * secondStride, x + 4);
      const f = loadFour(storage, third + y * thirdStride, x + 4);
      storeEight(storage, target1 + y * targetStride, x, mixed(row1, a, b, c, b), mixed(row1, d, e, f, e), peaks);
      storeEight(storage, target2 + y * targetStride, x, mixed(row2, a, b, c, c), mixed(row2, d, e, f, f), peaks);
    }
  }
}
