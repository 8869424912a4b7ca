import { mixRow } from './colour/matrix';
import { FLOAT, WORD } from './lib/storage';
import { doubleRow, halveRow } from './tonemap/chroma';
import { bendStrip, fitGamut, mapTones, RUN, scaleByLuma, STRIP } from './tonemap/strip';

// Byte offsets in the settings.
const TO_RGB = 0;
const GAMUT = 48;
const FROM_RGB = 96;
const SOURCE_LUMA = 144;
const TARGET_LUMA = 160;

// How a picture's planes are held: floats, words, or words with chroma on the even columns only.
const FLOATS = 0;
const HALVED = 2;

// prettier-ignore
function readStrip(strip: usize, a: usize, b: usize, c: usize, count: usize, matrix: usize, layout: i32): void {
  const green = strip + RUN, blue = strip + 2 * RUN, unused = f32x4.splat(0);
  if (layout === HALVED) mixRow(strip, green, blue, a, b, c, count, matrix, WORD, FLOAT, FLOAT, FLOAT, unused, unused);
  else if (layout === FLOATS) mixRow(strip, green, blue, a, b, c, count, matrix, FLOAT, FLOAT, FLOAT, FLOAT, unused, unused);
  else mixRow(strip, green, blue, a, b, c, count, matrix, WORD, WORD, FLOAT, FLOAT, unused, unused);
}

// prettier-ignore
function writeStrip(a: usize, b: usize, c: usize, strip: usize, count: usize, matrix: usize, layout: i32, first: v128, others: v128): void {
  const green = strip + RUN, blue = strip + 2 * RUN;
  if (layout === HALVED) mixRow(a, b, c, strip, green, blue, count, matrix, FLOAT, FLOAT, WORD, FLOAT, first, others);
  else if (layout === FLOATS) mixRow(a, b, c, strip, green, blue, count, matrix, FLOAT, FLOAT, FLOAT, FLOAT, first, others);
  else mixRow(a, b, c, strip, green, blue, count, matrix, FLOAT, FLOAT, WORD, WORD, first, others);
}

/** The address of column `x` in a plane's row, or in `buffer` if that stands in for it. */
@inline
function placeOf(row: usize, buffer: usize, x: i32, layout: i32): usize {
  return layout === HALVED ? buffer + 4 * x : row + (layout === FLOATS ? 4 : 2) * x;
}

/**
 * The tables are those of src/filters/placebo/tonemap/mapping.ts, of which `sourceGain` and `targetGain` may be 0.
 * `scratch` has room for 8 runs, and for three rows of `width` + 64 floats.
 */
export function mapColours(
  target0: usize,
  targetStride0: usize,
  target1: usize,
  targetStride1: usize,
  target2: usize,
  targetStride2: usize,
  source0: usize,
  sourceStride0: usize,
  source1: usize,
  sourceStride1: usize,
  source2: usize,
  sourceStride2: usize,
  width: i32,
  top: i32,
  bottom: i32,
  scratch: usize,
  from: i32,
  to: i32,
  firstPeak: f32,
  otherPeak: f32,
  settings: usize,
  gamutMode: i32,
  decode: usize,
  sourceGain: usize,
  tone: usize,
  paleness: usize,
  targetGain: usize,
  encode: usize,
): void {
  const strip = scratch;
  const pitch = <usize>(4 * ((width + 48) & ~15));
  // Whole rows of chroma, which are read and then written over.
  const u = scratch + 8 * RUN + 64;
  const v = u + pitch;
  // What lies past a row's end is worked on too, and must not hold subnormal numbers, which are slow.
  memory.fill(scratch, 0, 8 * RUN + 3 * pitch);
  for (let y = <usize>top; y < <usize>bottom; y++) {
    const in1 = source1 + y * sourceStride1;
    const in2 = source2 + y * sourceStride2;
    const out1 = target1 + y * targetStride1;
    const out2 = target2 + y * targetStride2;
    if (from === HALVED) {
      doubleRow(u, in1, (width + 1) >> 1, v + pitch);
      doubleRow(v, in2, (width + 1) >> 1, v + pitch);
    }
    for (let x = 0; x < width; x += STRIP) {
      const count = <usize>min(STRIP, width - x);
      const in0 = source0 + y * sourceStride0 + (from === FLOATS ? 4 : 2) * x;
      readStrip(strip, in0, placeOf(in1, u, x, from), placeOf(in2, v, x, from), count, settings + TO_RGB, from);
      bendStrip(strip, count, decode);
      if (sourceGain) scaleByLuma(strip, count, settings + SOURCE_LUMA, sourceGain);
      mapTones(strip, count, tone, paleness, settings + GAMUT);
      if (gamutMode) fitGamut(strip, count, gamutMode, settings + TARGET_LUMA);
      if (targetGain) scaleByLuma(strip, count, settings + TARGET_LUMA, targetGain);
      bendStrip(strip, count, encode);
      const out0 = target0 + y * targetStride0 + (to === FLOATS ? 4 : 2) * x;
      const second = placeOf(out1, u, x, to);
      const third = placeOf(out2, v, x, to);
      writeStrip(
        out0,
        second,
        third,
        strip,
        count,
        settings + FROM_RGB,
        to,
        f32x4.splat(firstPeak),
        f32x4.splat(otherPeak),
      );
    }
    if (to === HALVED) {
      halveRow(out1, u, width);
      halveRow(out2, v, width);
    }
  }
}
