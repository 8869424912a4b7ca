import { gpuKernel } from '../../gpu/kernel.ts';

/** The integer arithmetic of wasm/bwdif.ts, which explains it. */
export const deinterlace = gpuKernel(
  'bwdif',
  { result: 'output', previous: 'plane', current: 'plane', next: 'plane', kept: 'i32', second: 'i32', spatial: 'i32' },
  /* wgsl */ `
fn row(plane: texture_2d<f32>, at: vec2i, down: i32) -> i32 {
  return i32(read(plane, at + vec2i(0, down)));
}

// The missing field as it was before and after the kept one.
fn around(at: vec2i, down: i32) -> vec2i {
  if (args.second == 1) { return vec2i(row(current, at, down), row(next, at, down)); }
  return vec2i(row(previous, at, down), row(current, at, down));
}

fn aroundSum(at: vec2i, down: i32) -> i32 {
  let both = around(at, down);
  return both.x + both.y;
}

fn fromOneField(near: i32, far: i32) -> i32 {
  return (5077 * near - 981 * far) >> 13;
}

fn rebuild(at: vec2i, height: i32) -> i32 {
  let up = select(1, -1, at.y > 0);
  let down = select(-1, 1, at.y + 1 < height);
  let above = row(current, at, up);
  let below = row(current, at, down);
  let far = row(current, at, select(up, -3, at.y > 2)) + row(current, at, select(down, 3, at.y + 3 < height));
  if (args.spatial == 1) { return fromOneField(above + below, far); }

  let both = around(at, 0);
  let middle = (both.x + both.y) >> 1;
  let flicker = abs(both.x - both.y);
  let before = abs(row(previous, at, up) - above) + abs(row(previous, at, down) - below);
  let after = abs(row(next, at, up) - above) + abs(row(next, at, down) - below);
  var leeway = max(flicker, max(before, after)) >> 1;
  if (leeway == 0) { return middle; }

  let room = min(at.y, height - 1 - at.y);
  let beyond = vec2i(aroundSum(at, -2), aroundSum(at, 2));
  if (room >= 2) {
    let rise = (beyond >> vec2u(1)) - vec2i(above, below);
    let brighter = min(middle - max(above, below), max(rise.x, rise.y));
    let darker = min(min(above, below) - middle, max(-rise.x, -rise.y));
    leeway = max(leeway, max(brighter, darker));
  }
  var guess = (above + below) >> 1;
  if (room >= 4 && abs(above - below) <= flicker) {
    guess = fromOneField(above + below, far);
  } else if (room >= 4) {
    let detail = 5570 * (both.x + both.y) - 3801 * (beyond.x + beyond.y) + 1016 * (aroundSum(at, -4) + aroundSum(at, 4));
    guess = ((detail >> 2) + 4309 * (above + below) - 213 * far) >> 13;
  }
  return clamp(guess, middle - leeway, middle + leeway);
}

fn pixel(at: vec2i) {
  let height = sizeOf(current).y;
  if ((at.y & 1) == args.kept || height == 1) {
    write_result(at, read(current, at));
  } else {
    write_result(at, f32(rebuild(at, height)));
  }
}`,
);
