import type { ChromaLocation } from '../../engine/props.ts';
import type { Mapping } from './taps.ts';

/** One direction of a picture. */
export interface Axis {
  /** In luma samples. */
  readonly size: number;
  /** The part of it that the conversion maps onto the other picture's. */
  readonly start: number;
  readonly length: number;
  /** Luma samples to a sample of this plane. */
  readonly pitch: number;
  /** Where a subsampled sample sits among its luma samples: 0 on the first, 1 on the last. */
  readonly siting: number;
}

export const SITINGS: Record<ChromaLocation, readonly [x: number, y: number]> = {
  left: [0, 0.5],
  center: [0.5, 0.5],
  topleft: [0, 0],
  top: [0.5, 0],
  bottomleft: [0, 1],
  bottom: [0.5, 1],
};

/**
 * What the rows of a picture are: a whole frame, two fields woven together, or one field of a frame twice as high.
 * A field that is bobbed becomes a whole frame.
 */
export type Scan = 'frame' | 'woven' | 'top' | 'bottom' | 'top bobbed' | 'bottom bobbed';

/** Evenly spaced samples, in luma samples from the picture's edge. */
interface Grid {
  readonly count: number;
  readonly first: number;
  readonly pitch: number;
}

const gridOf = ({ size, pitch, siting }: Axis): Grid => ({
  count: Math.ceil(size / pitch),
  first: 0.5 + siting * (pitch - 1),
  pitch,
});

const wovenField = ({ count, first, pitch }: Grid, parity: number): Grid => ({
  count: (count + 1 - parity) >> 1,
  first: first + parity * pitch,
  pitch: 2 * pitch,
});

/** A lone field's rows lie where they did in their frame, measured in the field's own rows. */
const loneField = (grid: Grid, parity: number): Grid => ({ ...grid, first: (grid.first + parity * grid.pitch) / 2 });

/** How one plane maps onto another in one direction. Woven fields have a mapping each. */
export function mapAxis(from: Axis, to: Axis, scan: Scan): Mapping[] {
  const ratio = from.length / to.length;
  const map = (input: Grid, output: Grid): Mapping => ({
    inputs: input.count,
    outputs: output.count,
    start: (from.start + (output.first - to.start) * ratio - input.first) / input.pitch + 0.5,
    step: (output.pitch * ratio) / input.pitch,
  });
  const [input, output] = [gridOf(from), gridOf(to)];
  if (scan === 'top' || scan === 'bottom') {
    const parity = scan === 'top' ? 0 : 1;
    return [map(loneField(input, parity), loneField(output, parity))];
  }
  if (scan.endsWith('bobbed')) {
    const field = loneField(input, scan === 'top bobbed' ? 0 : 1);
    return [map(field, output)];
  }
  if (scan === 'frame' || input.count < 2 || output.count < 2) return [map(input, output)];
  return [0, 1].map((parity) => map(wovenField(input, parity), wovenField(output, parity)));
}
