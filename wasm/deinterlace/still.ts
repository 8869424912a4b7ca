// Where fields repeat to the last bit, the missing rows are known, and are copied.

const TILE_BYTES = 16;
const TILE_ROWS = 8;
/** Rows above and below a tile that must repeat too. */
const GUARD_ROWS = 2;
const BACK = 1;
const FORWARD = 2;

/** Part of a plane, and the frames that hold the three fields before and after. A frame beyond the clip is 0. */
@unmanaged
class Area {
  back3: usize;
  back2: usize;
  back1: usize;
  own: usize;
  on1: usize;
  on2: usize;
  on3: usize;
  stride: i32;
  kept: i32;
  left: i32;
  right: i32;
  top: i32;
  bottom: i32;
}

function repeats(area: Area, a: usize, b: usize, parity: i32): bool {
  if (!a || !b) return false;
  for (let y = area.top + ((area.top ^ parity) & 1); y < area.bottom; y += 2) {
    for (let x = area.left; x < area.right; x += 16) {
      const at = y * area.stride + x;
      const unequal = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
      if (unequal & ((1 << min(area.right - x, 16)) - 1)) return false;
    }
  }
  return true;
}

/** Of the `sides`, those on which the area is one still picture for four fields running. */
function stillSides(area: Area, sides: i32): i32 {
  const kept = area.kept;
  const back = (sides & BACK) !== 0 && repeats(area, area.own, area.back2, kept);
  const forward = (sides & FORWARD) !== 0 && repeats(area, area.own, area.on2, kept);
  if (!back && !forward) return 0;
  if (repeats(area, area.back1, area.on1, 1 - kept)) return BACK | FORWARD;
  return (
    (back && repeats(area, area.back1, area.back3, 1 - kept) ? BACK : 0) |
    (forward && repeats(area, area.on1, area.on3, 1 - kept) ? FORWARD : 0)
  );
}

/** `backJoins` and `onJoins` say that the nearest fields are of this scene. If not, only a wholly still plane counts. */
export function keepStill(
  target: usize,
  targetStride: i32,
  back3: usize,
  back2: usize,
  back1: usize,
  own: usize,
  on1: usize,
  on2: usize,
  on3: usize,
  stride: i32,
  bytes: i32,
  height: i32,
  kept: i32,
  backJoins: bool,
  onJoins: bool,
  scratch: usize,
): void {
  const area = changetype<Area>(scratch);
  area.back3 = back3;
  area.back2 = back2;
  area.back1 = back1;
  area.own = own;
  area.on1 = on1;
  area.on2 = on2;
  area.on3 = on3;
  area.stride = stride;
  area.kept = kept;
  area.left = area.top = 0;
  area.right = bytes;
  area.bottom = height;
  const whole = stillSides(area, BACK | FORWARD);
  const joined = (backJoins ? BACK : 0) | (onJoins ? FORWARD : 0);
  for (let top = 0; top < height; top += TILE_ROWS) {
    area.top = max(top - GUARD_ROWS, 0);
    area.bottom = min(top + TILE_ROWS + GUARD_ROWS, height);
    for (let left = 0; left < bytes; left += TILE_BYTES) {
      area.left = left;
      area.right = min(left + TILE_BYTES, bytes);
      const sides = whole ? whole : stillSides(area, joined);
      // Two still pictures that differ only in the missing rows leave it open which one this field belongs to.
      if (!sides || (sides === (BACK | FORWARD) && !repeats(area, back1, on1, 1 - kept))) continue;
      const from = (sides & BACK ? back1 : on1) + left;
      for (let y = top + 1 - kept; y < min(top + TILE_ROWS, height); y += 2) {
        v128.store(target + y * targetStride + left, v128.load(from + y * stride));
      }
    }
  }
}
