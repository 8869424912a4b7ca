// Damage is in one frame only. A ball or a bird that the motion search lost is in the frames around as well.
import { absDiff } from '../lib/lanes';
import { Comparison, isInside, matchAt, offsetOf, pixelAt, sampleOf, Spot, spotAt, Spots } from './layout';

/** A spot is known by this many of its pixels, and as many around it. */
const POINTS = 16;
/** How far a sought spot may hang over the picture's edge. */
const OVERHANG = 16;
const NEAR = 3;
/** Nothing that differs by more than this share of a spot's contrast is like it. */
const UNLIKE: f32 = 0.6;
/** Three specks may lie on a path by chance, so they must be this many times as alike as four. */
const BY_CHANCE: f32 = 3;


@unmanaged
class Seeker {
  /** The offsets of the points within the spot, and then of those around it. */
  points: usize;
  contrast: f32;
  left: i32;
  top: i32;
  right: i32;
  bottom: i32;
  /** How far the spot's surroundings move to the neighbour. */
  sceneX: f32;
  sceneY: f32;
  /** Where the likest thing was, from where the spot's surroundings are. */
  x: i32;
  y: i32;
}

function seekerOf(maps: Comparison, spots: Spots, spot: Spot, side: i32, scratch: usize): Seeker {
  const seeker = changetype<Seeker>(scratch);
  seeker.points = scratch + offsetof<Seeker>();
  seeker.contrast = spot.contrast;
  const middle = pixelAt(spots, <i32>(spot.start + spot.area / 2));
  const match = matchAt(maps, middle & 0xffff, middle >> 16, side);
  seeker.sceneX = match.x;
  seeker.sceneY = match.y;
  seeker.left = seeker.top = i32.MAX_VALUE;
  seeker.right = seeker.bottom = 0;
  for (let point = 0; point < POINTS; point++) {
    const pixel = pixelAt(spots, <i32>(spot.start + (spot.area * (<f32>point + 0.5)) / <f32>POINTS));
    let x = pixel & 0xffff,
      y = pixel >> 16;
    store<i32>(seeker.points + 4 * point, offsetOf(maps, x, y));
    const way = point % 4,
      dx = way < 2 ? 0 : 2 * way - 5,
      dy = way < 2 ? 2 * way - 1 : 0;
    for (let clear = 0; clear < 2 && isInside(maps, x + dx, y + dy);) {
      x += dx;
      y += dy;
      if (!sampleOf(maps.mask, offsetOf(maps, x, y))) clear++;
    }
    store<i32>(seeker.points + 4 * (POINTS + point), offsetOf(maps, x, y));
    seeker.left = min(seeker.left, min(x, pixel & 0xffff));
    seeker.top = min(seeker.top, min(y, pixel >> 16));
    seeker.right = max(seeker.right, max(x, pixel & 0xffff));
    seeker.bottom = max(seeker.bottom, max(y, pixel >> 16));
  }
  return seeker;
}

/** For eight places side by side, the sum of the differences at every `step`th of `POINTS` points. */
@inline
function differences(points: usize, step: i32, own: usize, other: usize): v128 {
  let sums = i16x8.splat(0);
  for (let point = 0; point < POINTS; point += step) {
    const at = load<i32>(points + 4 * point);
    sums = i16x8.add(sums, absDiff<u16>(v128.load16_splat(own + at), v128.load(other + at)));
  }
  return sums;
}

/** The same for how far the thing in `other` falls short of having left its place in `own`, or spills over the outline. */
function stayed(seeker: Seeker, own: usize, other: usize): v128 {
  const wanted = i16x8.splat(<i16>(0.5 * abs(seeker.contrast)));
  const higher = seeker.contrast < 0 ? own : other,
    lower = seeker.contrast < 0 ? other : own;
  let sums = i16x8.splat(0);
  for (let point = 0; point < POINTS; point++) {
    const inner = load<i32>(seeker.points + 4 * point),
      outer = load<i32>(seeker.points + 4 * (POINTS + point));
    const lacking = i16x8.sub_sat_u(wanted, i16x8.sub_sat_u(v128.load(higher + inner), v128.load(lower + inner)));
    const spilt = i16x8.sub_sat_u(
      v128.load(higher + outer),
      i16x8.add(v128.load(lower + outer), i16x8.shr_u(wanted, 2)),
    );
    sums = i16x8.add_sat_u(sums, i16x8.add(i16x8.add(lacking, i16x8.shl(lacking, 1)), spilt));
  }
  return sums;
}

/**
 * How far the spot differs from the likest thing in `picture`, which is `times` as far in time as the neighbour.
 * It looks within `reach` of (`x`, `y`) from the spot's surroundings. A thing that `flies` may have other surroundings.
 */
function seek(
  seeker: Seeker,
  maps: Comparison,
  picture: usize,
  times: i32,
  x: i32,
  y: i32,
  reach: i32,
  flies: bool,
): f32 {
  if (!picture) return Infinity;
  const sceneX = <i32>nearest(<f32>times * seeker.sceneX),
    sceneY = <i32>nearest(<f32>times * seeker.sceneY);
  const fromX = max(x - reach, -OVERHANG - seeker.left - min(sceneX, 0)),
    toX = min(x + reach, maps.width + OVERHANG - seeker.right - max(sceneX, 0));
  const fromY = max(y - reach, -OVERHANG - seeker.top - min(sceneY, 0)),
    toY = min(y + reach, maps.height + OVERHANG - seeker.bottom - max(sceneY, 0));
  const limit = <i32>(UNLIKE * abs(seeker.contrast) * <f32>POINTS);
  let least = limit;
  const lanes = seeker.points + 8 * POINTS;
  for (let down = fromY; down <= toY; down++) {
    for (let across = fromX; across <= toX; across += 8) {
      const other = picture + offsetOf(maps, sceneX + across, sceneY + down);
      if (!v128.any_true(i16x8.lt_u(differences(seeker.points, 4, maps.own, other), i16x8.splat(<i16>(least / 4))))) {
        continue;
      }
      const inner = differences(seeker.points, 1, maps.own, other);
      let costs = i16x8.add_sat_u(inner, differences(seeker.points + 4 * POINTS, 1, maps.own, other));
      if (flies) {
        // What is behind a thin or blurred thing shows through it, so its levels count less.
        const moved = stayed(seeker, maps.own + offsetOf(maps, across, down), other);
        costs = i16x8.min_u(costs, i16x8.add_sat_u(i16x8.shr_u(inner, 1), moved));
      }
      if (!v128.any_true(i16x8.lt_u(costs, i16x8.splat(<i16>least)))) continue;
      v128.store(lanes, costs);
      for (let lane = 0; lane < min(8, toX - across + 1); lane++) {
        if (<i32>load<u16>(lanes + 2 * lane) >= least) continue;
        least = load<u16>(lanes + 2 * lane);
        seeker.x = across + lane;
        seeker.y = down;
      }
    }
  }
  return least < limit ? <f32>least / <f32>POINTS : Infinity;
}

/** Raises a spot's `unlike` to how far it differs from what is close by in neighbour `side`, or in its other field. */
export function resemble(
  comparison: usize,
  list: usize,
  index: i32,
  side: i32,
  picture: usize,
  otherField: usize,
  scratch: usize,
): void {
  const maps = changetype<Comparison>(comparison),
    spots = changetype<Spots>(list),
    spot = spotAt(spots, index);
  const seeker = seekerOf(maps, spots, spot, side, scratch);
  let unlike = seek(seeker, maps, picture, 1, 0, 0, NEAR, false);
  if (otherField) unlike = min(unlike, seek(seeker, maps, otherField, 1, 0, 0, NEAR, false));
  spot.unlike = max(spot.unlike, unlike);
}

/**
 * Lowers a spot's `unlikeOnPath` if the likest thing within `reach` in neighbour `side` is found again where its path
 * leads. `path` has the pictures from -2 to 3 times as far in time as that neighbour, with 0 for those that are missing.
 */
export function track(
  comparison: usize,
  list: usize,
  index: i32,
  side: i32,
  path: usize,
  reach: i32,
  scratch: usize,
): void {
  const maps = changetype<Comparison>(comparison),
    spots = changetype<Spots>(list),
    spot = spotAt(spots, index);
  const seeker = seekerOf(maps, spots, spot, side, scratch);
  const unlike = seek(seeker, maps, load<usize>(path, 12), 1, 0, 0, reach, true);
  if (unlike === Infinity) return;
  const stepX = seeker.x,
    stepY = seeker.y;
  const swerve = 2 + max(abs(stepX), abs(stepY)) / 5;
  // Back in time from the spot, and then on from its likeness.
  let back: f32 = Infinity;
  for (let way = -1; way <= 1; way += 2) {
    const from = max(way, 0);
    const next = seek(
      seeker,
      maps,
      load<usize>(path + 4 * (2 + from + way)),
      from + way,
      (from + way) * stepX,
      (from + way) * stepY,
      swerve,
      true,
    );
    if (next === Infinity) continue;
    const x = 2 * seeker.x - from * stepX,
      y = 2 * seeker.y - from * stepY;
    const after = seek(seeker, maps, load<usize>(path + 4 * (2 + from + 2 * way)), from + 2 * way, x, y, swerve, true);
    const inThree = max(unlike, next);
    spot.unlikeOnPath = min(spot.unlikeOnPath, min(BY_CHANCE * inThree, max(inThree, min(after, back))));
    back = next;
  }
}
