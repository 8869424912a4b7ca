// The kernels of wasm/polar.ts. Each call makes the rows of one field, which are `fields` apart and start at `parity`.
import { gpuKernel } from '../../../gpu/kernel.ts';

const FIELD = { result: 'output', source: 'plane', fields: 'i32', parity: 'i32' } as const;

const IN_FRAME = /* wgsl */ `
fn inFrame(at: vec2i) -> vec2i {
  return vec2i(at.x, at.y * args.fields + args.parity);
}`;

export const polar = gpuKernel(
  'polar resample',
  {
    ...FIELD,
    across: 'table<vec2i>',
    down: 'table<vec2i>',
    profile: 'table<f32>',
    origin: 'vec2i',
    taps: 'vec2i',
    scale: 'vec2f',
    last: 'f32',
  },
  /* wgsl */ `${IN_FRAME}
fn pixel(at: vec2i) {
  let first = args.origin + vec2i(across[at.x].x, down[at.y].x);
  let offset = bitcast<vec2f>(vec2i(across[at.x].y, down[at.y].y));
  let lastRow = (sizeOf(source).y - 1 - args.parity) / args.fields;
  var sum = 0.0;
  var total = 0.0;
  for (var row = 0; row < args.taps.y; row++) {
    let y = clamp(first.y + row, 0, lastRow);
    for (var column = 0; column < args.taps.x; column++) {
      let place = length((offset + vec2f(f32(column), f32(row))) * args.scale);
      if (place >= args.last) { continue; }
      let weight = mix(profile[i32(place)], profile[i32(place) + 1], fract(place));
      sum += weight * read(source, inFrame(vec2i(first.x + column, y)));
      total += weight;
    }
  }
  write_result(inFrame(at), sum / total);
}`,
);

export const limitRinging = gpuKernel(
  'limit ringing',
  { ...FIELD, scaled: 'plane', across: 'table<vec2i>', down: 'table<vec2i>', strength: 'f32' },
  /* wgsl */ `${IN_FRAME}
fn pixel(at: vec2i) {
  let columns = across[at.x];
  let rows = down[at.y];
  var low = read(source, inFrame(vec2i(columns.x, rows.x)));
  var high = low;
  for (var y = rows.x; y <= rows.y; y++) {
    for (var x = columns.x; x <= columns.y; x++) {
      let value = read(source, inFrame(vec2i(x, y)));
      low = min(low, value);
      high = max(high, value);
    }
  }
  let value = read(scaled, inFrame(at));
  write_result(inFrame(at), mix(value, clamp(value, low, high), args.strength));
}`,
);
