// Which source samples each output sample looks at, as tables for both kinds of kernel.
import { type Table, table } from '../../../engine/kernel.ts';
import type { Mapping } from '../../resize/taps.ts';
import type { Kernel } from './kernels.ts';

const NEGLIGIBLE = 1e-9;
const LANES = 4;

/** One direction of a round kernel's window. */
interface Windows {
  /** For each output: its first sample, counted from `origin`, and as a float how far that is from its centre. */
  readonly starts: Table;
  readonly taps: number;
  /** The run of samples that the windows cover, which may pass the picture's edges. */
  readonly origin: number;
  readonly extent: number;
  /** Outputs this far apart sit alike among their samples. */
  readonly period: number;
  /** Entries of the kernel's profile to a sample. */
  readonly scale: number;
}

function periodOf({ outputs, step }: Mapping): number {
  let period = 1;
  while (period < outputs && Math.abs(period * step - Math.round(period * step)) > NEGLIGIBLE) period++;
  return period;
}

/** The number of taps is a multiple of `multiple`. */
function windowsOf(mapping: Mapping, { support, spacing }: Kernel, multiple: number): Windows {
  const { inputs, outputs, start, step } = mapping;
  const stretch = Math.max(step, 1);
  // Further out there are only more copies of the edges.
  const reach = Math.min(support * stretch, Math.max(inputs, support));
  const period = periodOf(mapping);
  const centre = (index: number) => start + (index % period) * step - 0.5;
  const firstOf = (index: number) =>
    Math.floor(centre(index) - reach) + 1 + Math.floor(index / period) * Math.round(period * step);
  const [origin, taps] = [firstOf(0), multiple * Math.ceil((2 * reach) / multiple)];
  const starts = table(() => {
    const words = new Int32Array(2 * outputs);
    const floats = new Float32Array(words.buffer);
    for (let index = 0; index < outputs; index++) {
      words[2 * index] = firstOf(index) - origin;
      floats[2 * index + 1] = firstOf(index % period) - centre(index);
    }
    return words;
  });
  return {
    starts,
    taps,
    origin,
    extent: firstOf(outputs - 1) + 1 + taps - origin,
    period,
    scale: 1 / (stretch * spacing),
  };
}

/** One field's, or a whole frame's. */
export interface PolarPlan {
  readonly across: Windows;
  readonly down: Windows;
  readonly profile: Table;
  /** The profile's first entry that is zero for good. */
  readonly last: number;
}

export function planPolar(across: Mapping, down: Mapping, kernel: Kernel): PolarPlan {
  const { profile } = kernel;
  return {
    across: windowsOf(across, kernel, LANES),
    down: windowsOf(down, kernel, 1),
    profile: table(() => profile),
    last: profile.length - 2,
  };
}

/** For each output, the first and the last of the samples under the kernel's middle lobe. */
export function nearestSamples({ inputs, outputs, start, step }: Mapping): Table {
  const reach = Math.max(step, 1) - NEGLIGIBLE;
  const inside = (index: number) => Math.max(0, Math.min(index, inputs - 1));
  return table(() =>
    Int32Array.from({ length: 2 * (outputs + LANES) }, (_, word) => {
      const centre = start + (word >> 1) * step - 0.5;
      return inside(word & 1 ? Math.floor(centre + reach) : Math.ceil(centre - reach));
    }),
  );
}
