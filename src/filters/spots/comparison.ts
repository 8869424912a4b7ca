// One plane of a frame beside its two neighbours: where it differs from both, and what belongs there.
import { kernels } from '#kernels/spots';
import type { Clip, Job } from '../../engine/clip.ts';
import { at, type Plane } from '../../engine/frame.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import { quantile } from '../../engine/statistics.ts';
import { copyPlane } from '../copy-plane.ts';
import { compensate, gridOf, stillVectors, TAPS } from '../motion/motion.ts';
import { CELL, WORKING_BITS, workingPlanes } from '../motion/pictures.ts';
import type { Surroundings } from './neighbours.ts';

/** One level of the 8-bit scale, in a working picture. */
export const LEVEL = 2 ** (WORKING_BITS - 8);
/** The least width and height of a plane that can be matched. */
export const SMALLEST = 2 * CELL;
// The sizes are those of wasm/spots.
const MATCH_BYTES = 16;
const SEARCH_BYTES = 10_240;
/** Exposure and noise are judged by a grid of this many pixels each way. */
const GRID = 16;

/** A neighbour is brighter than the frame by `offset`, and by `gain` times the frame's level. */
interface Light {
  readonly gain: number;
  readonly offset: number;
}

const SAME_LIGHT: Light = { gain: 0, offset: 0 };
const forKernel = ({ gain, offset }: Light) => [Math.round(32767 * gain), Math.round(offset)] as const;

function gridSamples({ address, stride, width, height, block }: Plane): Int16Array {
  const samples = new Int16Array(block.heap.memory.buffer, address, (stride / 2) * (height - 1) + width);
  const grid = new Int16Array(GRID * GRID);
  for (let row = 0, index = 0; row < GRID; row++) {
    const start = Math.floor(((row + 0.5) * height) / GRID) * (stride / 2);
    for (let x = 0.5; x < GRID; x++) grid[index++] = samples[start + Math.floor((x * width) / GRID)];
  }
  return grid;
}

/** Fits a line to differences by level, with little regard for those far from it. `noise` is how far most are. */
function fitLight(levels: Int16Array, differences: Int16Array): Light & { noise: number; middle: number } {
  const middle = quantile(differences.toSorted(), 0.5);
  let [gain, offset] = [0, middle];
  const errors = new Int16Array(levels.length);
  function usualError(): number {
    for (let at = 0; at < errors.length; at++) errors[at] = Math.abs(differences[at] - gain * levels[at] - offset);
    return quantile(errors.toSorted(), 0.5);
  }
  for (let round = 0; round < 2; round++) {
    const tolerance = 2 * usualError() + LEVEL;
    let [count, x, y, xx, xy] = [0, 0, 0, 0, 0];
    for (let at = 0; at < errors.length; at++) {
      const off = errors[at] / tolerance;
      const weight = 1 / ((1 + off * off) * (1 + off * off));
      count += weight;
      x += weight * levels[at];
      y += weight * differences[at];
      xx += weight * levels[at] * levels[at];
      xy += weight * levels[at] * differences[at];
    }
    // In a flat picture, noise alone would pass for a change of contrast.
    const spread = xx - (x * x) / count + count * (2 * tolerance) ** 2;
    gain = Math.max(-0.5, Math.min((xy - (x * y) / count) / spread, 0.9));
    offset = (y - gain * x) / count;
  }
  return { gain, offset, middle, noise: usualError() };
}

export class Comparison {
  /** Of the `Comparison` in wasm/spots/layout.ts. */
  readonly address: number;
  readonly own: Plane;
  /** How far most pixels differ from the better neighbour, once `compareAll` has run. */
  noise = 0;
  /** How much brighter the frame is than both neighbours. */
  glare = 0;
  private readonly differences: readonly Plane[];
  private lights = [SAME_LIGHT, SAME_LIGHT];

  constructor(
    private readonly job: Job,
    private readonly clip: Clip,
    readonly surroundings: Surroundings,
    readonly plane: number,
  ) {
    const own = (this.own = surroundings.own[plane]);
    const maps = workingPlanes(job, [own, own, own]);
    const cells = job.scratch(2 * MATCH_BYTES * Math.ceil(own.width / CELL) * Math.ceil(own.height / CELL));
    this.differences = maps.slice(0, 2);
    this.address = structOf(job, [
      ...[own, ...maps].map(({ address }) => address),
      cells,
      own.stride,
      own.width,
      own.height,
    ]);
  }

  /** Finds every pixel's difference from the neighbours, less their change of exposure. */
  async compareAll(): Promise<void> {
    const { job, own, plane, differences } = this;
    const grid = gridOf(this.clip, plane);
    const [columns, rows] = grid;
    await job.run(
      this.surroundings.neighbours.flatMap(({ planes, vectors: found }, side) => {
        const vectors = stillVectors(job, this.clip);
        return [
          ...(found ? [kernels.steadyVectors(vectors.address, found.address, columns, rows)] : []),
          compensate(job, differences[side], { own, other: planes[plane], vectors, grid }),
        ];
      }),
    );
    const levels = gridSamples(own);
    const fits = differences.map((difference) => fitLight(levels, gridSamples(difference)));
    this.lights = fits;
    this.noise = Math.min(...fits.map(({ noise }) => noise));
    this.glare = -Math.max(...fits.map(({ middle }) => middle));
  }

  /** Marks the pixels that differ from both neighbours by more than `least`, and looks again at their cells. */
  suspect(least: number): KernelCall[] {
    const { address } = this;
    return [
      ...this.lights.map((light, side) => kernels.relight(address, side, ...forKernel(light))),
      kernels.unmark(address),
      kernels.suspect(address, least),
      ...this.rematch(),
      kernels.unmark(address),
    ];
  }

  /** `source` with the pixels filled that `marks` mark. Those of a rim stay unless they are off by more than `least`. */
  async mend(source: Plane, marks: readonly KernelCall[], least = 0): Promise<Plane> {
    if (marks.length === 0) return source;
    const target = this.job.plane(source, source.bytesPerSample);
    await this.job.run([
      copyPlane(target, source),
      kernels.unmark(this.address),
      ...marks,
      ...this.rematch(),
      kernels.fill(...at(target), this.clip.format.bits, this.address, least),
    ]);
    return target;
  }

  private rematch(): KernelCall[] {
    const { job, plane } = this;
    const rest = [...gridOf(this.clip, plane), job.address(TAPS), job.scratch(SEARCH_BYTES)] as const;
    return this.lights.map((light, side) => {
      const { planes, vectors } = this.surroundings.neighbours.at(side) ?? {};
      const picture = planes?.[plane].address ?? 0;
      return kernels.rematch(this.address, side, picture, ...forKernel(light), vectors?.address ?? 0, ...rest);
    });
  }
}

/** Puts addresses and counts in a job's memory, one after another. */
export function structOf(job: Job, fields: readonly number[]): number {
  const address = job.scratch(4 * fields.length);
  new Uint32Array(job.heap.memory.buffer, address, fields.length).set(fields);
  return address;
}
