import { gpuKernel } from '../../../gpu/kernel.ts';
import { COARSE, END_BITS, FINE, LOWEST_BITS } from './segments.ts';

const CURVES = { decode: FINE, sourceGain: COARSE, tone: COARSE, paleness: COARSE, targetGain: COARSE, encode: FINE };

const lookups = Object.entries(CURVES).map(
  ([name, spacing]) => /* wgsl */ `
fn ${name}At(value: f32) -> f32 {
  let bits = clamp(bitcast<i32>(value), ${LOWEST_BITS}, ${END_BITS - 1});
  let piece = ${name}[(bits - ${LOWEST_BITS}) >> ${spacing}];
  return bitcast<f32>(bits) * piece.x + piece.y;
}`,
);

/** wasm/tonemap/strip.ts, a pixel at a time and from the same tables. */
export const mapPixels = gpuKernel(
  'Tonemap',
  {
    x: 'output',
    y: 'output',
    z: 'output',
    a: 'plane',
    b: 'plane',
    c: 'plane',
    settings: 'table<vec4f>',
    decode: 'table<vec2f>',
    sourceGain: 'table<vec2f>',
    tone: 'table<vec2f>',
    paleness: 'table<vec2f>',
    targetGain: 'table<vec2f>',
    encode: 'table<vec2f>',
    hasSourceGain: 'i32',
    hasTargetGain: 'i32',
    gamutMode: 'i32',
  },
  /* wgsl */ `
// Rows of the settings.
const TO_RGB = 0;
const GAMUT = 3;
const FROM_RGB = 6;
const SOURCE_LUMA = 9;
const TARGET_LUMA = 10;

const WARN = 1;
const DARKEN = 2;
const DESATURATE = 3;
${lookups.join('\n')}

fn mixed(row: i32, colour: vec3f) -> vec3f {
  return vec4f(colour, 1) * mat3x4f(settings[row], settings[row + 1], settings[row + 2]);
}

fn brightest(colour: vec3f) -> f32 {
  return max(max(colour.r, colour.g), colour.b);
}

fn fitted(colour: vec3f) -> vec3f {
  let low = -brightest(-colour);
  let high = brightest(colour);
  if (args.gamutMode == DARKEN) { return colour / max(high, 1); }
  if (args.gamutMode == WARN) { return mix(colour, vec3f(1, 0, 1), saturate(max(-low, high - 1) * 100 - 0.2)); }
  if (args.gamutMode != DESATURATE) { return colour; }
  let luma = saturate(dot(colour, settings[TARGET_LUMA].xyz));
  return mix(colour, vec3f(luma), saturate(max(-low / max(luma - low, 1e-6), (high - 1) / max(high - luma, 1e-6))));
}

fn pixel(at: vec2i) {
  let signal = mixed(TO_RGB, vec3f(read(a, at), read(b, at), read(c, at)));
  var light = vec3f(decodeAt(signal.r), decodeAt(signal.g), decodeAt(signal.b));
  if (args.hasSourceGain != 0) { light *= sourceGainAt(dot(light, settings[SOURCE_LUMA].xyz)); }
  let apart = vec3f(toneAt(light.r), toneAt(light.g), toneAt(light.b));
  let top = brightest(apart);
  let whole = light * (top / max(brightest(light), bitcast<f32>(${LOWEST_BITS}i)));
  light = fitted(mixed(GAMUT, mix(whole, apart, palenessAt(top))));
  if (args.hasTargetGain != 0) { light *= targetGainAt(dot(light, settings[TARGET_LUMA].xyz)); }
  let samples = mixed(FROM_RGB, vec3f(encodeAt(light.r), encodeAt(light.g), encodeAt(light.b)));
  write_x(at, samples.x);
  write_y(at, samples.y);
  write_z(at, samples.z);
}`,
);
