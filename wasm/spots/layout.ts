// What the kernels share with src/filters/spots, which has the same layouts. Levels are those of working pictures.
import { CELL } from '../motion/layout';

/** One level of the 8-bit scale. */
export const LEVEL: f32 = 16;
/** In a mask: a pixel that is damaged, and one that is so near that it may be. */
export const CORE = 2;
export const RIM = 1;

/** One plane of a frame beside two of its neighbours. All are working pictures of one size, so an offset fits each. */
@unmanaged
export class Comparison {
  own: usize;
  /** Each neighbour, moved onto `own`, less `own`. */
  first: usize;
  second: usize;
  mask: usize;
  cells: usize;
  stride: i32;
  width: i32;
  height: i32;
}

/** Where the undamaged surroundings of a cell are in one neighbour, and how far they differ from it on average. */
@unmanaged
export class Match {
  x: f32;
  y: f32;
  error: f32;
  /** How much those surroundings change from row to row. */
  detail: f32;
}

/** Pixels that differ from both neighbours. Everything is a float, to be read as one array. */
@unmanaged
export class Spot {
  /** Its pixels, in the list of all. */
  start: f32;
  area: f32;
  left: f32;
  top: f32;
  width: f32;
  height: f32;
  /** Positive if it is brighter than the neighbours. */
  contrast: f32;
  /** How far the frame itself steps at its outline, and the share of the outline that has a step. */
  step: f32;
  closed: f32;
  /** How far its surroundings differ from the better neighbour. */
  misfit: f32;
  /** How far the neighbours differ from each other under it. */
  doubt: f32;
  /** Its second moments. */
  xx: f32;
  xy: f32;
  yy: f32;
  /** How far it differs from what is close by in both neighbours, and from the likest on a straight path. */
  unlike: f32;
  unlikeOnPath: f32;
}

/** The spots of a plane. A pixel is its column, plus its row times 65536. */
@unmanaged
export class Spots {
  records: usize;
  pixels: usize;
  mostSpots: i32;
  mostPixels: i32;
}


@inline
export function spotAt(spots: Spots, index: i32): Spot {
  return changetype<Spot>(spots.records + index * offsetof<Spot>());
}

export function newSpot(spots: Spots, index: i32): Spot {
  const spot = spotAt(spots, index);
  memory.fill(changetype<usize>(spot), 0, offsetof<Spot>());
  spot.unlikeOnPath = Infinity;
  return spot;
}


@inline
export function pixelAt(spots: Spots, index: i32): i32 {
  return load<i32>(spots.pixels + 4 * index);
}


@inline
export function offsetOf(maps: Comparison, x: i32, y: i32): i32 {
  return y * maps.stride + 2 * x;
}


@inline
export function sampleOf(picture: usize, at: i32): i32 {
  return load<i16>(picture + at);
}


@inline
export function isInside(maps: Comparison, x: i32, y: i32): bool {
  return <u32>x < <u32>maps.width && <u32>y < <u32>maps.height;
}

/** The match in the first (0) or second (1) neighbour of the cell that holds a pixel. */
@inline
export function matchAt(maps: Comparison, x: i32, y: i32, side: i32): Match {
  const cell = (y / CELL) * ((maps.width + CELL - 1) / CELL) + x / CELL;
  return changetype<Match>(maps.cells + (2 * cell + side) * offsetof<Match>());
}

/** How far a pixel is above both neighbours, or below both. It is zero between them. */
@inline
export function spikeAt(maps: Comparison, at: i32): i32 {
  const first = sampleOf(maps.first, at),
    second = sampleOf(maps.second, at);
  return -max(min(first, second), min(max(first, second), 0));
}
