// The search for each row's directions. Four missing rows are searched at once, one in each lane, so a "cell" is a vector.
// `lines` points to column 0 of the kept rows at -3, -1, +1 and +3, which are `pitch` apart and have a cell for each step.
// `costs` points to direction 0 of a table with a row of cells for each direction, also `pitch` apart.
import { distance } from '../lib/floats';
import { means } from './rows';
import { Settings } from './settings';

export const CELL = 16;

/** For steps `first` to `last`, how badly each line fits the next when they slide by `u` against each other. */
function measureMismatch(
  mismatch: usize,
  gaps: usize,
  lines: usize,
  pitch: usize,
  u: i32,
  first: i32,
  last: i32,
  s: Settings,
): void {
  const pixel = CELL << s.halves,
    reach = s.nrad * pixel;
  const ahead = lines + u * CELL,
    behind = lines - u * CELL + pitch;
  for (let at = first * CELL - reach; at <= last * CELL + reach; at += CELL) {
    const upper = distance(v128.load(ahead + at), v128.load(behind + at));
    const middle = distance(v128.load(ahead + pitch + at), v128.load(behind + pitch + at));
    const lower = distance(v128.load(ahead + 2 * pitch + at), v128.load(behind + 2 * pitch + at));
    v128.store(gaps + at, f32x4.add(f32x4.add(upper, middle), lower));
  }
  for (let start = first * CELL; start < first * CELL + pixel; start += CELL) {
    let sum = f32x4.splat(0);
    for (let at = start - reach; at < start + reach; at += pixel) sum = f32x4.add(sum, v128.load(gaps + at));
    for (let at = start; at <= last * CELL; at += pixel) {
      const whole = f32x4.add(sum, v128.load(gaps + at + reach));
      v128.store(mismatch + at, whole);
      sum = f32x4.sub(whole, v128.load(gaps + at - reach));
    }
  }
}

/** Fills the row of direction `u` for columns `from` to `to`. A direction that would leave them costs infinitely much. */
export function priceDirection<T>(
  costs: usize,
  lines: usize,
  pitch: usize,
  u: i32,
  from: i32,
  to: i32,
  width: i32,
  work: usize,
  s: Settings,
): void {
  const halves = s.halves,
    inset = (abs(u) + halves) >> halves;
  const row = costs + u * pitch,
    mismatch = work + pitch;
  for (let x = 0; x < inset && from + x <= to; x++) {
    v128.store(row + (from + x) * CELL, f32x4.splat(Infinity));
    v128.store(row + (to - x) * CELL, f32x4.splat(Infinity));
  }
  if (from + inset > to - inset) return;
  measureMismatch(mismatch, work, lines, pitch, u, from << halves, to << halves, s);

  const alpha = f32x4.splat(s.alpha),
    slope = f32x4.splat(s.beta * <f32>abs(u)),
    remainder = f32x4.splat(s.remainder);
  const above = lines + pitch,
    below = above + pitch,
    slide = u * CELL;
  const cost3 = s.cost3,
    lastStep = (<u32>(width - 1)) << halves;
  let x = from + inset;
  do {
    const step = x << halves,
      at = step * CELL;
    let sum = v128.load(mismatch + at);
    if (cost3) {
      // A neighbouring window that reaches outside the row is replaced by the other, or by the central one.
      const behindFits = <u32>(step - 2 * u) <= lastStep,
        aheadFits = step + 2 * u >= 0;
      const behind = behindFits ? -slide : aheadFits ? slide : 0;
      sum = f32x4.add(
        f32x4.add(sum, v128.load(mismatch + at + behind)),
        v128.load(mismatch + at + (aheadFits ? slide : behind)),
      );
    }
    const value = means<T>(v128.load(above + at + slide), v128.load(below + at - slide));
    const change = f32x4.add(distance(v128.load(above + at), value), distance(v128.load(below + at), value));
    v128.store(row + x * CELL, f32x4.add(f32x4.add(f32x4.mul(alpha, sum), slope), f32x4.mul(remainder, change)));
  } while (++x <= to - inset);
}

/** Adds to each cell the least cost of a path to it. The two rows beyond `reach` on either side must be infinite. */
export function accumulate(costs: usize, pitch: usize, reach: i32, from: i32, to: i32, s: Settings): void {
  const turn = f32x4.splat(s.gamma),
    doubleTurn = f32x4.splat(2 * s.gamma),
    halves = s.halves;
  for (let x = from; x < to; x++) {
    let at = costs - reach * pitch + x * CELL;
    let before = v128.load(at - pitch),
      own = v128.load(at);
    for (let u = -reach; u <= reach; u++, at += pitch) {
      const after = v128.load(at + pitch);
      let least = f32x4.pmin(own, f32x4.add(f32x4.pmin(before, after), turn));
      if (halves)
        least = f32x4.pmin(
          least,
          f32x4.add(f32x4.pmin(v128.load(at - 2 * pitch), v128.load(at + 2 * pitch)), doubleTurn),
        );
      v128.store(at, f32x4.add(least, v128.load(at, CELL)), CELL);
      before = own;
      own = after;
    }
  }
}

/** Walks one lane's cheapest path backwards, and writes its directions as bytes. The lowest wins a tie. */
export function trace(directions: usize, lane: usize, pitch: usize, from: i32, to: i32, s: Settings): void {
  const most = 1 + s.halves,
    gamma = s.gamma;
  let u = 0;
  for (let x = to - 1; x >= from; x--) {
    let least: f32 = Infinity,
      best = 0;
    for (let turn = -most; turn <= most; turn++) {
      const cost = load<f32>(lane + (u + turn) * pitch + x * CELL) + gamma * <f32>abs(turn);
      if (cost < least) {
        least = cost;
        best = u + turn;
      }
    }
    store<i8>(directions + x, (u = best));
  }
}
