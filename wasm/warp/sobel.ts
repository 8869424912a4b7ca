// Finds the edge mask that steers a warp.
import { absDiff } from '../lib/lanes';
import { east, middle, west } from '../lib/window';
import { smooth } from './rows';


@inline
function edgeStrength<T>(up: usize, row: usize, down: usize): v128 {
  const a = west<T, T>(up),
    c = east<T, T>(up),
    f = west<T, T>(down),
    h = east<T, T>(down);
  const vertical = absDiff<T>(smooth<T>(a, middle<T, T>(up), c), smooth<T>(f, middle<T, T>(down), h));
  const horizontal = absDiff<T>(smooth<T>(a, west<T, T>(row), f), smooth<T>(c, east<T, T>(row), h));
  const once = v128.add_sat<T>(v128.add_sat<T>(vertical, horizontal), v128.max<T>(vertical, horizontal));
  const thrice = v128.add_sat<T>(v128.add_sat<T>(once, once), once);
  return v128.add_sat<T>(thrice, thrice);
}

/** The outermost rows and columns repeat their neighbours. A plane with no others has no edges. */
export function sobelRow<T>(
  out: usize,
  source: usize,
  stride: usize,
  width: i32,
  height: i32,
  y: i32,
  limit: i32,
): void {
  const size = sizeof<T>();
  const bytes = <usize>width * size;
  if (width < 3 || height < 3) {
    for (let x: usize = 0; x < bytes; x += 16) v128.store(out + x, i32x4.splat(0));
    return;
  }
  const row = source + min(max(y, 1), height - 2) * stride - size;
  const most = v128.splat<T>(<T>limit);
  for (let x: usize = 0; x < bytes; x += 16) {
    v128.store(out + x, v128.min<T>(edgeStrength<T>(row - stride + x, row + x, row + stride + x), most));
  }
  store<T>(out, load<T>(out + size));
  store<T>(out + bytes - size, load<T>(out + bytes - 2 * size));
}
