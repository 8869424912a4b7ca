/** Like `weighIntegers`, with `count` float weights in each record. */
export function weighFloats(
  target: usize,
  targetStride: usize,
  source: usize,
  sourceStride: usize,
  step: usize,
  last: usize,
  samples: i32,
  top: i32,
  bottom: i32,
  taps: usize,
  count: i32,
): void {
  for (let y = top; y < bottom; y++) {
    const record = taps + <usize>y * 4 * (count + 1);
    const first = source + load<u32>(record) * sourceStride;
    const out = target + <usize>y * targetStride;
    for (let x: usize = 0; x < <usize>samples * 4; x += 64) {
      let a = f32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let line = first, at = record; at < record + 4 * count; at += 4, line += step) {
        const weight = v128.load_splat<f32>(at, 4);
        const from = min<usize>(line, last) + x;
        a = f32x4.add(a, f32x4.mul(weight, v128.load(from)));
        b = f32x4.add(b, f32x4.mul(weight, v128.load(from, 16)));
        c = f32x4.add(c, f32x4.mul(weight, v128.load(from, 32)));
        d = f32x4.add(d, f32x4.mul(weight, v128.load(from, 48)));
      }
      v128.store(out + x, a);
      v128.store(out + x, b, 16);
      v128.store(out + x, c, 32);
      v128.store(out + x, d, 48);
    }
  }
}
