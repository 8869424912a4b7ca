// The two algorithms of bilateral-algorithms.ts. Samples keep their own scale, which `sharpness` allows for.
import { gpuKernel } from '../../gpu/kernel.ts';

const LIKENESS = /* wgsl */ `
fn likeness(a: f32, b: f32) -> f32 {
  return exp2(max((a - b) * (a - b) * args.sharpness, ${-32 * Math.LOG2E}));
}`;

export const sampled = gpuKernel(
  'bilateral',
  { result: 'output', source: 'plane', guide: 'plane', taps: 'table<i32>', count: 'i32', sharpness: 'f32' },
  /* wgsl */ `${LIKENESS}
fn pixel(at: vec2i) {
  let centre = read(guide, at);
  var sums = vec2f(read(source, at), 1);
  for (var tap = 0; tap < 3 * args.count; tap += 3) {
    let neighbour = at + vec2i(taps[tap], taps[tap + 1]);
    sums += likeness(centre, read(guide, neighbour)) * bitcast<f32>(taps[tap + 2]) * vec2f(read(source, neighbour), 1);
  }
  write_result(at, sums.x / sums.y);
}`,
);

/** `layers` holds a picture of weighted sums and weights for each of a few levels, from level `first` on. */
const LAYERS = { layers: 'buffer<vec2f>', guide: 'plane', first: 'i32', spacing: 'f32' } as const;

const LAYER_INDEX = /* wgsl */ `
fn indexOf(at: vec2i, layer: i32) -> i32 {
  let size = sizeOf(guide);
  return (layer * size.y + at.y) * size.x + at.x;
}

fn levelOf(layer: i32) -> f32 {
  return f32(args.first + layer) * args.spacing;
}`;

export const weighLevels = gpuKernel(
  'bilateral levels',
  { ...LAYERS, source: 'plane', count: 'i32', sharpness: 'f32' },
  /* wgsl */ `${LIKENESS}${LAYER_INDEX}
fn pixel(at: vec2i) {
  for (var layer = 0; layer < args.count; layer++) {
    layers[indexOf(at, layer)] = likeness(read(guide, at), levelOf(layer)) * vec2f(read(source, at), 1);
  }
}`,
);

/** Runs over lines and layers. A line starts `pitch` after the last, and has `length` samples `step` apart. */
export const blurLines = gpuKernel(
  'bilateral blur',
  { layers: 'buffer<vec2f>', pitch: 'i32', step: 'i32', length: 'i32', feedback: 'vec3f' },
  /* wgsl */ `
fn recurse(start: i32, step: i32) {
  var near = layers[start];
  var middle = near;
  var far = near;
  for (var i = 1; i < args.length; i++) {
    let value = layers[start + i * step];
    let b = args.feedback;
    let blurred = value + (b.x * (near - value) + b.y * (middle - value) + b.z * (far - value));
    layers[start + i * step] = blurred;
    far = middle;
    middle = near;
    near = blurred;
  }
}

fn pixel(at: vec2i) {
  let start = at.y * args.over.x * args.length + at.x * args.pitch;
  recurse(start, args.step);
  recurse(start + (args.length - 1) * args.step, -args.step);
}`,
);

/** `earlier` is the sum over the levels before `first`. */
export const addLevels = gpuKernel(
  'bilateral sum',
  { result: 'output', ...LAYERS, earlier: 'plane', count: 'i32' },
  /* wgsl */ `${LAYER_INDEX}
fn pixel(at: vec2i) {
  var sum = select(read(earlier, at), 0, args.first == 0);
  for (var layer = 0; layer < args.count; layer++) {
    let share = 1 - abs(read(guide, at) - levelOf(layer)) / args.spacing;
    if (share > 0) {
      let sums = layers[indexOf(at, layer)];
      sum += share * select(levelOf(layer), sums.x / sums.y, sums.y > 0);
    }
  }
  write_result(at, sum);
}`,
);
