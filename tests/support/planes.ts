// Frames as plain arrays, for comparing a filter with a scalar oracle.
import type { Clip } from '../../src/engine/clip.ts';
import type { Engine } from '../../src/engine/engine.ts';
import { rowSamples } from '../../src/engine/frame.ts';

/** A plane's samples, a row at a time. */
export type Grid = number[][];

/** Rendered as a preview, so that it is made in bands. */
export async function gridsOf(engine: Engine, clip: Clip, n = 0): Promise<Grid[]> {
  using frame = await engine.frame(clip, n, { interactive: true });
  return frame.planes.map((plane) =>
    Array.from({ length: plane.height }, (_, y) => Array.from(rowSamples(plane, frame.format, y))),
  );
}

export const mapGrid = (grid: Grid, sample: (x: number, y: number) => number): Grid =>
  grid.map((row, y) => row.map((_, x) => sample(x, y)));

export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

export const roundHalfEven = (value: number) =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

function reflect(index: number, size: number): number {
  if (size === 1) return 0;
  return index < 0 ? reflect(-index, size) : index >= size ? reflect(2 * size - 2 - index, size) : index;
}

/** The samples around (x, y) in reading order, reflected at the edges. */
export function windowAt(grid: Grid, x: number, y: number, columns = 3, rows = 3): number[] {
  return Array.from({ length: columns * rows }, (_, index) => {
    const row = grid[reflect(y + Math.floor(index / columns) - (rows >> 1), grid.length)];
    return row[reflect(x + (index % columns) - (columns >> 1), row.length)];
  });
}

/** The sample at (x, y), or the nearest one inside. */
export const replicated = (grid: Grid, x: number, y: number) =>
  grid[clamp(y, 0, grid.length - 1)][clamp(x, 0, grid[0].length - 1)];
