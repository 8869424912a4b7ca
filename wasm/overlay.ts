// Paints subtitles, and lays them over pictures. A patch has four floats for each pixel: the samples of the three planes
// that it is meant for, already multiplied by its opacity, and then that opacity. `across` and `down` are the bytes to
// the patch's next pixel in those directions of the subtitle, so that it can be painted turned.

const PIXEL: usize = 16;


@inline
function paintOver(pixel: usize, colour: v128): void {
  const clear = f32x4.splat(1 - f32x4.extract_lane(colour, 3));
  v128.store(pixel, f32x4.add(colour, f32x4.mul(v128.load(pixel), clear)));
}

export function clearPatch(patch: usize, stride: usize, height: usize): void {
  for (let at: usize = 0; at < stride * height; at += PIXEL) v128.store(patch + at, f32x4.splat(0));
}

/** Paints one colour, as far as a mask of bytes covers. */
export function paintMask(
  patch: usize,
  across: isize,
  down: isize,
  mask: usize,
  maskStride: usize,
  width: usize,
  height: usize,
  first: f32,
  second: f32,
  third: f32,
  opacity: f32,
): void {
  const colour = f32x4.mul(f32x4(first, second, third, 1), f32x4.splat(opacity / 255));
  for (let y: usize = 0; y < height; y++, patch += down, mask += maskStride) {
    for (let x: usize = 0, pixel = patch; x < width; x++, pixel += across) {
      const coverage = load<u8>(mask + x);
      if (coverage !== 0) paintOver(pixel, f32x4.mul(colour, f32x4.splat(<f32>coverage)));
    }
  }
}

/**
 * Paints a picture of 16-bit numbers into a palette of patch pixels, of which 0 is clear, scaled with a tent filter. The
 * centre of the first pixel painted lies at `left`, `top` of the picture, and the next ones `stepX` and `stepY` further.
 */
export function paintPicture(
  patch: usize,
  across: isize,
  down: isize,
  width: i32,
  height: i32,
  picture: usize,
  pictureWidth: i32,
  pictureHeight: i32,
  palette: usize,
  left: f32,
  top: f32,
  stepX: f32,
  stepY: f32,
): void {
  const reachX = max<f32>(stepX, 1);
  const reachY = max<f32>(stepY, 1);
  for (let y = 0; y < height; y++, patch += down) {
    const centreY = top + <f32>y * stepY;
    for (let x = 0, pixel = patch; x < width; x++, pixel += across) {
      const centreX = left + <f32>x * stepX;
      let sum = f32x4.splat(0);
      let total: f32 = 0;
      for (let row = <i32>floor(centreY - reachY) + 1; <f32>row < centreY + reachY; row++) {
        const rowWeight = reachY - abs(<f32>row - centreY);
        for (let column = <i32>floor(centreX - reachX) + 1; <f32>column < centreX + reachX; column++) {
          const weight = rowWeight * (reachX - abs(<f32>column - centreX));
          total += weight;
          const isInside = <u32>row < <u32>pictureHeight && <u32>column < <u32>pictureWidth;
          const entry: usize = isInside ? load<u16>(picture + 2 * (row * pictureWidth + column)) : 0;
          sum = f32x4.add(sum, f32x4.mul(v128.load(palette + PIXEL * entry), f32x4.splat(weight)));
        }
      }
      paintOver(pixel, f32x4.div(sum, f32x4.splat(total)));
    }
  }
}

/**
 * Lays one of a patch's planes over integer samples, each of which covers 2^subW by 2^subH pixels. Interlaced 4:2:0 has
 * the rows of each chroma sample in one field. Samples that nothing covers are not written.
 */
export function blendPatch(
  target: usize,
  targetStride: usize,
  width: usize,
  height: usize,
  isWide: bool,
  patch: usize,
  patchStride: usize,
  plane: usize,
  subW: usize,
  subH: usize,
  isInterlaced: bool,
): void {
  const byField = isInterlaced && subH === 1;
  const pixels: usize = 1 << (subW + subH);
  const share: f32 = 1 / <f32>pixels;
  const rows: usize = 1 << subH;
  const rowStep = byField ? 2 * patchStride : patchStride;
  for (let y: usize = 0; y < height; y++, target += targetStride) {
    const firstRow = patch + patchStride * (byField ? 2 * y - (y & 1) : y << subH);
    for (let x: usize = 0; x < width; x++) {
      let colour: f32 = 0;
      let opacity: f32 = 0;
      for (let row: usize = 0; row < rows; row++) {
        for (let column = x << subW; column < (x + 1) << subW; column++) {
          const pixel = firstRow + row * rowStep + PIXEL * column;
          colour += load<f32>(pixel + 4 * plane);
          opacity += load<f32>(pixel, 12);
        }
      }
      if (opacity === 0) continue;
      const below = isWide ? <f32>load<u16>(target + 2 * x) : <f32>load<u8>(target + x);
      const sample = <i32>(share * colour + (1 - share * opacity) * below + 0.5);
      if (isWide) store<u16>(target + 2 * x, sample);
      else store<u8>(target + x, sample);
    }
  }
}

/** Writes a patch of R, G and B from 0 to 255 as bytes with straight alpha. */
export function storeRgba(
  target: usize,
  targetStride: usize,
  width: usize,
  height: usize,
  patch: usize,
  patchStride: usize,
): void {
  for (let y: usize = 0; y < height; y++, target += targetStride, patch += patchStride) {
    for (let x: usize = 0; x < width; x++) {
      const pixel = v128.load(patch + PIXEL * x);
      const opacity = f32x4.extract_lane(pixel, 3);
      if (opacity === 0) continue;
      const straight = f32x4.replace_lane(f32x4.div(pixel, f32x4.splat(opacity)), 3, 255 * opacity);
      const whole = i32x4.trunc_sat_f32x4_s(f32x4.nearest(straight));
      const halves = i16x8.narrow_i32x4_s(whole, whole);
      v128.store32_lane(target + 4 * x, i8x16.narrow_i16x8_u(halves, halves), 0);
    }
  }
}
