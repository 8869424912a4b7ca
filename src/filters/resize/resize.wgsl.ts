import { gpuKernel } from '../../gpu/kernel.ts';
import { CURVE_GRID } from './colour/convert.ts';
import { PATTERN_SIDE } from './depth.ts';

/** The change of coding that ends a plane: a gain and an offset, and then a share of a dither pattern. */
const FINISH_ARGUMENTS = { result: 'output', recode: 'vec2f', pattern: 'table<f32>', dithered: 'f32' } as const;

const FINISH = /* wgsl */ `
fn finish(at: vec2i, value: f32) {
  let cell = at % ${PATTERN_SIDE};
  write_result(at, value * args.recode.x + args.recode.y + args.dithered * pattern[cell.y * ${PATTERN_SIDE} + cell.x]);
}`;

export const recode = gpuKernel(
  'recode',
  { ...FINISH_ARGUMENTS, source: 'plane' },
  /* wgsl */ `${FINISH}
fn pixel(at: vec2i) {
  finish(at, read(source, at));
}`,
);

/** One pass. `taps` is a table of floats from taps.ts, and `step` leads from one input sample to the next. */
export const weigh = gpuKernel(
  'resample',
  {
    ...FINISH_ARGUMENTS,
    source: 'plane',
    taps: 'table<i32>',
    count: 'i32',
    lanes: 'i32',
    step: 'vec2i',
    limits: 'vec2f',
  },
  /* wgsl */ `${FINISH}
fn pixel(at: vec2i) {
  let across = args.step.x > 0;
  let place = select(at.y, at.x, across);
  let record = place / args.lanes * (args.count + 1) * args.lanes;
  let first = select(vec2i(at.x, taps[record]), vec2i(taps[record], at.y), across);
  let weights = record + args.lanes + place % args.lanes;
  var sum = 0.0;
  for (var tap = 0; tap < args.count; tap++) {
    sum += bitcast<f32>(taps[weights + tap * args.lanes]) * read(source, first + tap * args.step);
  }
  finish(at, clamp(sum, args.limits.x, args.limits.y));
}`,
);

/** `rows` has three weights and an offset for each result. */
export const mix = gpuKernel(
  'mix colours',
  { x: 'output', y: 'output', z: 'output', a: 'plane', b: 'plane', c: 'plane', rows: 'table<vec4f>', limits: 'vec3f' },
  /* wgsl */ `
fn pixel(at: vec2i) {
  let colour = vec4f(read(a, at), read(b, at), read(c, at), 1);
  let mixed = clamp(vec3f(dot(rows[0], colour), dot(rows[1], colour), dot(rows[2], colour)), -args.limits, args.limits);
  write_x(at, mixed.x);
  write_y(at, mixed.y);
  write_z(at, mixed.z);
}`,
);

const { points, lowestBits, spacing } = CURVE_GRID;

/** Looks a transfer curve up as wasm/colour/curve.ts does. */
export const bend = gpuKernel(
  'transfer curve',
  { result: 'output', source: 'plane', curve: 'table<f32>' },
  /* wgsl */ `
fn pixel(at: vec2i) {
  let bits = bitcast<i32>(read(source, at));
  let place = clamp((bits & 0x7fffffff) - ${lowestBits}, 0, ${((points - 1) << spacing) - 1});
  let entry = (place >> ${spacing}) + select(0, ${points}, bits < 0);
  let fraction = f32(place & ${2 ** spacing - 1}) / ${2 ** spacing};
  write_result(at, curve[entry] + (curve[entry + 1] - curve[entry]) * fraction);
}`,
);

export const fill = gpuKernel(
  'fill',
  { result: 'output', value: 'f32' },
  'fn pixel(at: vec2i) { write_result(at, args.value); }',
);
