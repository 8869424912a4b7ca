// Cuts a picture into tiles of one size, so that a GPU compiles its shaders once and memory stays bounded.
import type { Rect, Size } from '../../engine/format.ts';
import type { Plane } from '../../engine/frame.ts';
import { UserError } from '../../platform/errors.ts';
import type { Behaviour, Reach } from './probe.ts';
import { type Floats, newFloats, type SampleType, type Tile } from './tensors.ts';

type Side = keyof Size;

/** vs-mlrt's arguments: one value for both sides, or the width's and then the height's. */
export interface TileArguments {
  readonly tilesize?: readonly number[];
  readonly overlap?: readonly number[];
}

export interface TilePlace {
  /** Its corner in the input. */
  readonly left: number;
  readonly top: number;
  /** The part of the output that it gives. */
  readonly kept: Rect;
}

export interface TileGrid {
  readonly size: Size;
  readonly places: readonly TilePlace[];
  /** They overlap by less than the model looks. */
  readonly hasSeams: boolean;
}

/** The default side of a tile. A model that enlarges more needs more memory for each pixel. */
const usualSide = ({ scale }: Behaviour): number => (scale.width * scale.height > 4 ? 160 : 256);
/** Tiles grow with their overlap, so that no more than half of the work is wasted. */
const SIDE_PER_OVERLAP = 7;
const LARGEST_SIDE = 768;
/** For a model that looks at the whole picture. */
const WIDE_OVERLAP = 64;

const roundUp = (length: number, step: number): number => Math.ceil(length / step) * step;
const roundDown = (length: number, step: number): number => Math.floor(length / step) * step;
const along = (side: Side, values?: readonly number[]) => values?.at(side === 'width' ? 0 : -1);

/** Whether a picture is too large for one tile, so that the model's reach matters. */
export const needsTiles = (picture: Size, behaviour: Behaviour, { tilesize }: TileArguments): boolean =>
  (['width', 'height'] as const).some(
    (side) =>
      roundUp(picture[side], behaviour.multiple) >
      (behaviour.layout.fixed[side] ?? along(side, tilesize) ?? usualSide(behaviour)),
  );

function cutSide(side: Side, picture: Size, behaviour: Behaviour, { pixels, period }: Reach, args: TileArguments) {
  const [fixed, asked] = [behaviour.layout.fixed[side], along(side, args.tilesize)];
  if (fixed && asked && asked !== fixed) {
    throw new UserError(`tilesize must be left out, as this model takes only a ${side} of ${fixed}, got ${asked}.`);
  }
  const wanted = along(side, args.overlap) ?? pixels ?? WIDE_OVERLAP;
  const roomy = pixels === undefined ? LARGEST_SIDE : Math.min(SIDE_PER_OVERLAP * wanted, LARGEST_SIDE);
  const most = fixed ?? asked ?? Math.max(usualSide(behaviour), roomy, 3 * wanted + 2 * period);
  const whole = roundUp(picture[side], behaviour.multiple);
  if (whole <= most) return { size: fixed ?? whole, starts: [0], hasSeams: false };

  // Each tile starts on a period, and the last ends where the picture does, since a model treats edges in its own way.
  const length = fixed ? fixed + roundUp(picture[side] - fixed, period) : whole;
  let size = length - roundUp(length - most, period);
  const widest = Math.floor((size - Math.max(period, args.overlap ? 0 : size / 8)) / 2);
  if (widest < 0) throw new UserError(`tilesize must be at least ${2 * period} for this model, got ${most}.`);
  if (args.overlap && wanted > widest) {
    throw new UserError(`overlap must be at most ${widest} for tiles with a ${side} of ${size}, got ${wanted}.`);
  }
  const overlap = Math.min(wanted, widest);
  const stepOf = (tile: number) => roundDown(tile - 2 * overlap, period);
  const count = 1 + Math.ceil((length - size) / stepOf(size));
  while (!fixed && size - period + (count - 1) * stepOf(size - period) >= length) size -= period;
  const starts = Array.from({ length: count }, (_, index) => Math.min(index * stepOf(size), length - size));
  return { size, starts, hasSeams: overlap < (pixels ?? Infinity) - period };
}

export const scaledSize = ({ width, height }: Size, { scale }: Behaviour): Size => ({
  width: Math.ceil(width * scale.width),
  height: Math.ceil(height * scale.height),
});

export function cutIntoTiles(picture: Size, behaviour: Behaviour, reach: Reach, args: TileArguments): TileGrid {
  const output = scaledSize(picture, behaviour);
  const [columns, rows] = (['width', 'height'] as const).map((side) => {
    const { size, starts, hasSeams } = cutSide(side, picture, behaviour, reach, args);
    // Neighbours meet in the middle of what they share.
    const meeting = (index: number) =>
      Math.round(((starts[index - 1] + size + starts[index]) / 2) * behaviour.scale[side]);
    const edges = [...starts.map((_, index) => index && Math.min(meeting(index), output[side])), output[side]];
    const spans = starts.map((start, index) => ({
      start,
      from: edges[index],
      length: edges[index + 1] - edges[index],
    }));
    return { size, hasSeams, spans: spans.filter(({ length }) => length > 0) };
  });
  const places = rows.spans.flatMap((row) =>
    columns.spans.map((column) => ({
      left: column.start,
      top: row.start,
      kept: { left: column.from, top: row.from, width: column.length, height: row.length },
    })),
  );
  return { size: { width: columns.size, height: rows.size }, places, hasSeams: columns.hasSeams || rows.hasSeams };
}

function rowOf({ block, address, stride, width, bytesPerSample }: Plane, y: number): Floats {
  const { buffer } = block.heap.memory as { buffer: ArrayBuffer };
  return new (bytesPerSample === 2 ? Uint16Array : Float32Array)(buffer, address + y * stride, width);
}

/** Copies a tile out of a picture. Past the right and the bottom, the last samples repeat. */
export function takeTile(planes: readonly Plane[], type: SampleType, { left, top }: TilePlace, size: Size): Tile {
  const { width, height } = size;
  const samples = newFloats(type, planes.length * width * height);
  planes.forEach((plane, index) => {
    for (let y = 0, at = index * width * height; y < height; y++, at += width) {
      const row = rowOf(plane, Math.min(top + y, plane.height - 1));
      const inside = row.subarray(left, left + width);
      samples.set(inside, at);
      samples.fill(row[row.length - 1], at + inside.length, at + width);
    }
  });
  return { ...size, planes: planes.length, samples };
}

/** Copies the kept part of a result into a picture, from its plane `first` on. */
export function putTile(
  planes: readonly Plane[],
  tile: Tile,
  first: number,
  place: TilePlace,
  { scale }: Behaviour,
): void {
  const { kept } = place;
  const [left, top] = [
    kept.left - Math.round(place.left * scale.width),
    kept.top - Math.round(place.top * scale.height),
  ];
  planes.forEach((plane, index) => {
    for (let y = 0; y < kept.height; y++) {
      const at = ((first + index) * tile.height + top + y) * tile.width + left;
      rowOf(plane, kept.top + y).set(tile.samples.subarray(at, at + kept.width), kept.left);
    }
  });
}
