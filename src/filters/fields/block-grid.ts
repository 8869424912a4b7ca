import { kernels } from '#kernels/tivtc';
import type { Job } from '../../engine/clip.ts';
import type { Size } from '../../engine/format.ts';
import { alignUp } from '../../engine/heap.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import { UserError } from '../../platform/errors.ts';

export interface BlockSize {
  readonly blockx: number;
  readonly blocky: number;
}

export const BLOCK_RANGE = { min: 4, max: 2048, unit: 'px', advanced: true } as const;

export function checkBlockSize({ blockx, blocky }: BlockSize): void {
  for (const [name, side] of Object.entries({ blockx, blocky })) {
    if (!Number.isInteger(Math.log2(side))) {
      throw new UserError(`${name} must be a power of two from ${BLOCK_RANGE.min} to ${BLOCK_RANGE.max}, got ${side}.`);
    }
  }
}

/** Working memory for sums over blocks that overlap by half. */
export interface BlockGrid {
  /** The first arguments of a kernel that adds to it. */
  readonly target: readonly [grid: number, stride: number, columns: number];
  /** The last arguments of such a kernel. */
  readonly shifts: readonly [x: number, y: number];
  readonly clear: KernelCall;
  /** Gives the largest sum. */
  readonly peak: KernelCall;
  /** The corner of the block that `peak` found. */
  peakCorner(): { left: number; top: number };
}

export function blockGrid(job: Job, { width, height }: Size, { blockx, blocky }: BlockSize): BlockGrid {
  const across = Math.ceil((2 * width) / blockx);
  const down = Math.ceil((2 * height) / blocky);
  const stride = 4 * (across + 1);
  const gridBytes = alignUp(stride * (down + 1));
  const bytes = gridBytes + 2 * alignUp(width);
  const grid = job.scratch(bytes);
  const where = job.scratch(8);
  return {
    target: [grid, stride, grid + gridBytes],
    shifts: [Math.log2(blockx) - 1, Math.log2(blocky) - 1],
    clear: kernels.clear(grid, bytes),
    peak: kernels.peakBlock(grid, stride, across, down, where),
    peakCorner() {
      const [column, row] = new Int32Array(job.heap.memory.buffer, where, 2);
      return { left: (column * blockx) / 2, top: (row * blocky) / 2 };
    },
  };
}
