// Dither patterns: squares of thresholds, spread evenly from 0 to 1.
import { type Table, table } from '../../../engine/kernel.ts';
import { bayer } from '../../resize/depth.ts';

export interface Pattern {
  readonly table: Table;
  readonly side: number;
}

/** How far, in samples, a point of blue noise keeps later ones away. */
const SIGMA = 1.5;
const REACH = 6;

/** The growing half of Robert Ulichney's void-and-cluster method: each point goes into the largest gap that is left. */
function blueNoise(side: number): Float32Array {
  const thresholds = new Float32Array(side * side);
  // Slight unevenness settles the ties, which would otherwise make a grid.
  const crowding = Float64Array.from(thresholds, (_, index) => 1e-4 * (Math.abs(Math.sin(index) * 43758.5453) % 1));
  const near = Array.from({ length: 2 * REACH + 1 }, (_, index) =>
    Math.exp(-((index - REACH) ** 2) / (2 * SIGMA ** 2)),
  );
  const wrap = (index: number) => index & (side - 1);
  function emptiestIn(y: number): number {
    let best = y * side;
    for (let index = best + 1; index < (y + 1) * side; index++) if (crowding[index] < crowding[best]) best = index;
    return best;
  }
  const gaps = Array.from({ length: side }, (_, y) => emptiestIn(y));
  for (let rank = 0; rank < thresholds.length; rank++) {
    const point = gaps.reduce((best, gap) => (crowding[gap] < crowding[best] ? gap : best));
    thresholds[point] = (rank + 0.5) / thresholds.length;
    crowding[point] = Infinity;
    for (let dy = -REACH; dy <= REACH; dy++) {
      const y = wrap(Math.floor(point / side) + dy);
      for (let dx = -REACH; dx <= REACH; dx++)
        crowding[y * side + wrap(point + dx)] += near[dy + REACH] * near[dx + REACH];
      if (wrap(gaps[y] - point + REACH) <= 2 * REACH) gaps[y] = emptiestIn(y);
    }
  }
  return thresholds;
}

const ordered = (side: number): Float32Array =>
  Float32Array.from({ length: side * side }, (_, index) =>
    bayer(index % side, Math.floor(index / side), Math.log2(side)),
  );

/** The kernel reads this many thresholds at once, so a smaller pattern is repeated. */
const LANES = 4;

function patterns(make: (side: number) => Float32Array): (bits: number) => Pattern {
  const made: Pattern[] = [];
  return (bits) => {
    const [own, side] = [2 ** bits, Math.max(2 ** bits, LANES)];
    const build = () => {
      const square = make(own);
      return Float32Array.from(
        { length: side * side },
        (_, i) => square[(Math.floor(i / side) % own) * own + (i % own)],
      );
    };
    return (made[bits] ??= { table: table(build), side });
  };
}

export const bluePattern = patterns(blueNoise);
export const orderedPattern = patterns(ordered);
