import { gpuKernel } from '../../../gpu/kernel.ts';

/** wasm/deband.ts, a sample at a time. Its choices are all made in integers, so both pick the same neighbours. */
export const smoothBands = gpuKernel(
  'Deband',
  {
    result: 'output',
    source: 'plane',
    thresholds: 'table<f32>',
    iterations: 'i32',
    threshold: 'f32',
    reach: 'i32',
    grain: 'f32',
    seed: 'i32',
    side: 'i32',
    phase: 'f32',
    ditherSeed: 'i32',
  },
  /* wgsl */ `
fn hash(key: u32) -> u32 {
  let once = (key ^ (key >> 16)) * 0x7feb352du;
  let twice = (once ^ (once >> 15)) * 0x846ca68bu;
  return twice ^ (twice >> 16);
}

fn randomBits(seed: i32, at: vec2i, purpose: i32) -> u32 {
  return hash(hash(hash(u32(seed)) + u32((at.y << 5) + purpose)) + u32(at.x));
}

fn centredNoise(bits: u32) -> f32 {
  return f32((bitcast<i32>(bits) >> 24) | 1) / 256;
}

fn meanAround(at: vec2i, turn: i32) -> f32 {
  let bits = randomBits(args.seed, at, turn);
  let far = ((bits >> 16) * u32(turn * args.reach)) >> 16;
  let angle = vec2u(bits & 255, 256 - (bits & 255));
  let wanted = vec2i((far * (65536 - angle * angle) + (1 << 17)) >> vec2u(18));
  let a = min(wanted, min(at, sizeOf(source) - 1 - at));
  let b = vec2i(-a.x, a.y);
  return ((read(source, at + a) + read(source, at - a)) + (read(source, at + b) + read(source, at - b))) * 0.25;
}

fn pixel(at: vec2i) {
  var value = read(source, at);
  for (var turn = 1; turn <= args.iterations; turn++) {
    let mean = meanAround(at, turn);
    if (abs(value - mean) * f32(turn) <= args.threshold) { value = mean; }
  }
  value += args.grain * centredNoise(randomBits(args.seed, at, 0));
  if (args.side > 0) {
    let cell = at & vec2i(args.side - 1);
    value += (fract(thresholds[cell.y * args.side + cell.x] + args.phase) - 0.5) * 0.99;
  }
  if (args.ditherSeed >= 0) { value += centredNoise(randomBits(args.ditherSeed, at, 31)); }
  write_result(at, value);
}`,
);
