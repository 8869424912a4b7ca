// How far each row of a 12-bit picture lies from the mean of the rows above and below it.
import { totalsOf } from '../motion/equation';

/** Pixels in a piece of a row. Each piece has its own say, by how well a shift explains it. */
const PIECE = 16;
/** Added to a piece's squared mismatch, so that none counts as perfect. */
const LEAST_MISMATCH: f32 = 600;
/** The variance, in pixels, that bends in the picture's own outlines give a piece. */
const BENDS: f32 = 0.01;


@inline
function around(at: usize, stride: i32): v128 {
  return i16x8.avgr_u(v128.load(at - stride), v128.load(at + stride));
}

/** Gives the weighted pull of a run of pieces, its slope with the shift, and its variance. */
function comparePieces(start: usize, stride: i32, pieces: i32, doubt: f32): v128 {
  let result = f32x4.splat(0);
  for (let piece = 0; piece < pieces; piece++) {
    let pulls = i32x4.splat(0);
    let shared = pulls,
      squares = pulls,
      errors = pulls,
      slopeSum = pulls,
      errorSum = pulls;
    for (let x = 0; x < PIECE; x += 8, start += 16) {
      const own = i16x8.sub(v128.load(start, 2), v128.load(start - 2)),
        other = i16x8.sub(around(start + 2, stride), around(start - 2, stride));
      const slope = i16x8.add(own, other),
        error = i16x8.sub(around(start, stride), v128.load(start));
      pulls = i32x4.add(pulls, i32x4.dot_i16x8_s(slope, error));
      shared = i32x4.add(shared, i32x4.dot_i16x8_s(own, other));
      squares = i32x4.add(squares, i32x4.dot_i16x8_s(slope, slope));
      errors = i32x4.add(errors, i32x4.dot_i16x8_s(error, error));
      slopeSum = i16x8.add(slopeSum, slope);
      errorSum = i16x8.add(errorSum, error);
    }
    // A row may be brighter than its neighbours, so the means are taken out.
    const wideSlopes = i32x4.extadd_pairwise_i16x8_s(slopeSum),
      wideErrors = i32x4.extadd_pairwise_i16x8_s(errorSum);
    const plain = totalsOf(wideSlopes, wideErrors, wideSlopes, wideErrors);
    const means = f32x4.mul(v128.shuffle<f32>(plain, plain, 0, 0, 0, 1), v128.shuffle<f32>(plain, plain, 1, 0, 0, 1));
    const centred = f32x4.sub(
      totalsOf(pulls, shared, squares, errors),
      f32x4.mul(means, f32x4(0.05, 0.0125, 0.05, 0.05)),
    );
    // Each of the two slopes spans two pixels.
    const sums = f32x4.mul(centred, f32x4(0.25, 0.25, 0.0625, 1));
    const pull = f32x4.extract_lane(sums, 0),
      detail = f32x4.extract_lane(sums, 2);
    const explained = (pull * pull) / (detail + 1);
    const mismatch = f32x4.extract_lane(sums, 3) - (1 - doubt) * explained + LEAST_MISMATCH;
    result = f32x4.add(result, f32x4.div(sums, f32x4.splat(0.25 * mismatch + BENDS * detail)));
  }
  return result;
}

/**
 * Writes four floats for the left half of each row but the first and last, and four for the right half: those of
 * `comparePieces`, and one to spare. With a `doubt` towards 1, a piece that asks for a large shift counts for less.
 */
export function compareRows(results: usize, picture: usize, stride: i32, width: i32, height: i32, doubt: f32): void {
  const pieces = max(width - 2, 0) / (2 * PIECE);
  const left = (width - 2 * PIECE * pieces) >> 1;
  for (let y = 1; y < height - 1; y++) {
    for (let half = 0; half < 2; half++) {
      const start = picture + y * stride + 2 * (left + half * pieces * PIECE);
      v128.store(results + 32 * y + 16 * half, comparePieces(start, stride, pieces, doubt));
    }
  }
}
