// What a miniature in 8-bit RGB tells of its white balance. Its width is a multiple of four.
import { loadFour } from '../colour/samples';
import { sumOf } from '../lib/floats';
import { BYTE } from '../lib/storage';

/** The sum of the squared steps to the left and upwards. */
export function edgeEnergy(plane: usize, stride: usize, width: usize, height: usize): f32 {
  let sums = f32x4.splat(0);
  for (let y: usize = 1; y < height; y++) {
    const row = plane + y * stride;
    for (let x: usize = 4; x < width; x += 4) {
      const own = loadFour(BYTE, row, x);
      const across = f32x4.sub(own, loadFour(BYTE, row, x - 1));
      const down = f32x4.sub(own, loadFour(BYTE, row - stride, x));
      sums = f32x4.add(sums, f32x4.add(f32x4.mul(across, across), f32x4.mul(down, down)));
    }
  }
  return sumOf(sums);
}

/** A colour of this saturation is not grey at all. */
const SATURATED: f32 = 0.2;
/** Keeps noise in the shadows from counting as colour, in 8-bit steps. */
const FLOOR: f32 = 5;


@inline
function balanced(row: usize, x: usize, balance: usize): v128 {
  const light = f32x4.sub(loadFour(BYTE, row, x), v128.load_splat<f32>(balance));
  return f32x4.mul(f32x4.pmax(light, f32x4.splat(0)), v128.load_splat<f32>(balance, 12));
}

/** How much of the picture is grey after `balance`, which holds three blacks and three gains. Bright parts count most. */
export function greyShare(
  red: usize,
  redStride: usize,
  green: usize,
  greenStride: usize,
  blue: usize,
  blueStride: usize,
  width: usize,
  height: usize,
  balance: usize,
): f32 {
  let grey = f32x4.splat(0);
  let all = f32x4.splat(1);
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0; x < width; x += 4) {
      const r = balanced(red + y * redStride, x, balance);
      const g = balanced(green + y * greenStride, x, balance + 4);
      const b = balanced(blue + y * blueStride, x, balance + 8);
      const most = f32x4.pmax(f32x4.pmax(r, g), b);
      const colour = f32x4.sub(most, f32x4.pmin(f32x4.pmin(r, g), b));
      const allowed = f32x4.mul(f32x4.add(most, f32x4.splat(FLOOR)), f32x4.splat(SATURATED));
      const greyness = f32x4.pmax(f32x4.sub(f32x4.splat(1), f32x4.div(colour, allowed)), f32x4.splat(0));
      const weight = f32x4.mul(most, most);
      grey = f32x4.add(grey, f32x4.mul(weight, greyness));
      all = f32x4.add(all, weight);
    }
  }
  return sumOf(grey) / sumOf(all);
}
