// Finds out by experiment what a model's file does not say: its scale, the sizes that it takes, and how far it looks.
import type { Size } from '../../engine/format.ts';
import { halfBits, halfValue } from '../../engine/half.ts';
import { isUserError, UserError } from '../../platform/errors.ts';
import { type Layout, newFloats, type Tile } from './tensors.ts';

export type RunTile = (layout: Layout, tile: Tile) => Promise<Tile>;

export interface Behaviour {
  readonly layout: Layout;
  /** A size at which it is known to work. */
  readonly size: Size;
  readonly scale: { readonly width: number; readonly height: number };
  /** How many planes it gives. */
  readonly planes: number;
  /** Each side must be a multiple of this. */
  readonly multiple: number;
}

export interface Reach {
  /** How many pixels from a tile's edge the result is as good as untiled. Undefined if it is nowhere. */
  readonly pixels?: number;
  /** It treats alike only pictures that are shifted by a multiple of this, as one that shrinks them inside does. */
  readonly period: number;
}

/** Between them they divide by every size of block or window that models use. */
const SIDES = [64, 96, 112, 240, 256];
const MULTIPLES = [1, 2, 3, 4, 5, 6, 7, 8, 12, 14, 16, 24, 28, 32, 48, 64, 128, 256];
/** Scales are whole numbers of quarters or of thirds. */
const SCALE_PARTS = [4, 3];
/** The root-mean-square error, of 1 for white, that counts as none: 66 dB, on a picture far harsher than video. */
const UNSEEN = 5e-4;
/** So many rings must be free of error, for it to be sure that the reach has ended. */
const CLEAN_RINGS = 4;
const ROUNDING = { fp32: 1e-3, fp16: 1e-2 };
const WIDEST_TRIAL = 256;
const MARGIN_TRIAL = 16;

function hash(x: number, y: number, seed: number): number {
  const mixed = Math.imul(x + Math.imul(y + seed * 7919, 0x2c1b3c6d), 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/**
 * Blocks and grain on a slope, from `shift` pixels right and down. The slope gives each shift another average, which
 * betrays a model that looks at the whole picture.
 */
export function testPicture({ planes, inputs: [{ type }] }: Layout, { width, height }: Size, shift = 0): Tile {
  const samples = newFloats(type, planes * width * height);
  for (let plane = 0, at = 0; plane < planes; plane++) {
    for (let y = shift; y < height + shift; y++) {
      for (let x = shift; x < width + shift; x++) {
        const slope = (x + y) / (width + height);
        const value =
          0.1 + 0.35 * slope + 0.3 * hash(Math.floor(x / 7), Math.floor(y / 5), plane) + 0.08 * hash(x, y, 99);
        samples[at++] = type === 'fp16' ? halfBits(value) : value;
      }
    }
  }
  return { width, height, planes, samples };
}

const HALF_EXPONENT = 0x7c00;

const valuesOf = ({ samples }: Tile): Float32Array =>
  samples instanceof Float32Array
    ? samples
    : Float32Array.from(samples, (bits) => ((bits & HALF_EXPONENT) === HALF_EXPONENT ? NaN : halfValue(bits)));

/** Whether two devices agree, as far as their rounding lets them. A GPU also adds up in half floats. */
export function areAlike(first: Tile, second: Tile): boolean {
  const [a, b] = [first, second].map(valuesOf);
  const error = Math.sqrt(a.reduce((sum, value, at) => sum + (value - b[at]) ** 2, 0) / a.length);
  return error < (first.samples instanceof Float32Array ? ROUNDING.fp32 : ROUNDING.fp16);
}

const sizeNear = ({ fixed }: Layout, side: number): Size => ({
  width: fixed.width ?? side,
  height: fixed.height ?? side,
});

/** The result at a size, unless the model fails there. */
const tryAt = (layout: Layout, side: number, run: RunTile): Promise<Tile | undefined> =>
  run(layout, testPicture(layout, sizeNear(layout, side))).catch((error: unknown) =>
    isUserError(error) ? undefined : Promise.reject(error),
  );

async function multipleOf(
  { layout, scale }: Omit<Behaviour, 'multiple'>,
  side: number,
  run: RunTile,
): Promise<number | undefined> {
  if (layout.fixed.width && layout.fixed.height) return 1;
  for (const multiple of MULTIPLES.filter((each) => side % each === 0)) {
    const [{ width, height }, result] = [sizeNear(layout, side + multiple), await tryAt(layout, side + multiple, run)];
    if (result?.width === width * scale.width && result.height === height * scale.height) return multiple;
  }
  return undefined;
}

/** How much a model without padding loses at each edge, from how its result grows with its input. */
async function marginOf(layout: Layout, side: number, result: Size, run: RunTile): Promise<number | undefined> {
  if (layout.margin || layout.fixed.width || layout.fixed.height) return undefined;
  const larger = await tryAt(layout, side + MARGIN_TRIAL, run);
  const margin = larger ? (side - (result.width * MARGIN_TRIAL) / (larger.width - result.width)) / 2 : 0;
  return Number.isInteger(margin) && margin > 0 && result.width === result.height ? margin : undefined;
}

async function behaviourAt(name: string, layout: Layout, side: number, run: RunTile): Promise<Behaviour> {
  const size = sizeNear(layout, side);
  const result = await run(layout, testPicture(layout, size));
  if (!valuesOf(result).every(Number.isFinite)) throw new UserError(`${name} gives values that are not numbers.`);
  const scale = { width: result.width / size.width, height: result.height / size.height };
  const known = { layout, size, scale, planes: result.planes };
  const isPlain = (factor: number) => SCALE_PARTS.some((parts) => Number.isInteger(factor * parts));
  const multiple = isPlain(scale.width) && isPlain(scale.height) && (await multipleOf(known, side, run));
  if (multiple) return { ...known, multiple };
  const margin = await marginOf(layout, side, result, run);
  if (margin) return behaviourAt(name, { ...layout, margin }, side, run);
  throw new UserError(
    `${name} turns ${size.width}x${size.height} into ${result.width}x${result.height}, so it does not scale the whole picture evenly.`,
  );
}

/** The first of the layouts that works, at the first size that does. If none does, the first fault is the telling one. */
export async function findBehaviour(name: string, layouts: readonly Layout[], run: RunTile): Promise<Behaviour> {
  const { width, height } = layouts[0].fixed;
  let fault: unknown;
  for (const side of width && height ? [width] : SIDES) {
    for (const layout of layouts) {
      try {
        return await behaviourAt(name, layout, side, run);
      } catch (error) {
        if (!isUserError(error)) throw error;
        fault ??= error;
      }
    }
  }
  throw fault;
}

/**
 * Where two results overlap, each edge is the edge of one and the inside of the other. Gives how far from the edges
 * they differ, in the input's pixels, or undefined if they do in the middle too.
 */
function disagreement(first: Tile, second: Tile, shift: number, { scale }: Behaviour): number | undefined {
  const [a, b] = [first, second].map(valuesOf);
  const [left, top] = [shift * scale.width, shift * scale.height];
  const [width, height] = [first.width - left, first.height - top];
  const rings = Math.ceil(Math.min(width / scale.width, height / scale.height) / 2);
  const [squares, counts] = [new Float64Array(rings), new Float64Array(rings)];
  for (let plane = 0; plane < first.planes; plane++) {
    for (let y = 0; y < height; y++) {
      const row = (plane * first.height + y) * first.width;
      for (let x = 0; x < width; x++) {
        const ring = Math.floor(
          Math.min(Math.min(x, width - 1 - x) / scale.width, Math.min(y, height - 1 - y) / scale.height),
        );
        squares[ring] += (a[row + top * first.width + left + x] - b[row + x]) ** 2;
        counts[ring]++;
      }
    }
  }
  const reach = squares.findLastIndex((sum, ring) => sum > counts[ring] * UNSEEN ** 2) + 1;
  return reach <= rings - CLEAN_RINGS ? reach : undefined;
}

/** Runs the model on a picture and on shifted ones of the same size, larger each time until they agree in the middle. */
export async function findReach(behaviour: Behaviour, run: RunTile): Promise<Reach> {
  const { layout, multiple, scale } = behaviour;
  const isWhole = (shift: number) => Number.isInteger(shift * scale.width) && Number.isInteger(shift * scale.height);
  const periods = MULTIPLES.filter((period) => period % multiple === 0 && isWhole(period));
  const isFixed = layout.fixed.width && layout.fixed.height;
  let side = Math.min(behaviour.size.width, behaviour.size.height);
  do {
    const size = sizeNear(layout, side);
    const still = await run(layout, testPicture(layout, size));
    const reachAt = async (shift: number) =>
      disagreement(still, await run(layout, testPicture(layout, size, shift)), shift, behaviour);
    const most = Math.min(size.width, size.height) / 4;
    const wide = periods.findLast((period) => period <= most && Number.isInteger(Math.log2(period / periods[0])));
    const pixels = wide && (await reachAt(wide));
    if (wide && pixels !== undefined) {
      let period = periods[0];
      while (period < wide && (await reachAt(period)) === undefined) period *= 2;
      // Inside a period, the reach depends on where the edge falls.
      return { pixels: pixels && pixels + period, period };
    }
    side *= 2;
  } while (side <= WIDEST_TRIAL && !isFixed);
  return { period: periods[0] };
}
