// Which source samples each output sample looks at, as tables for both kinds of kernel.
import { type Table, table } from '../../../engine/kernel.ts';
import type { Mapping } from '../../resize/taps.ts';
import type { Kernel } from './kernels.ts';

const NEGLIGIBLE = 1e-9;
const LANES = 4;
/** Where columns fall among their samples in more ways than this, they are moved by up to half of 1/128 sample. */
const MOST_PHASES = 128;
/** Centres this close are the same but for rounding. */
const EXACT_PHASES = 2 ** 16;

interface Window {
  /** Counted from `origin`. */
  readonly first: number;
  /** From the output's centre to that sample. */
  readonly offset: number;
}

/** One direction of a round kernel's windows. */
interface Windows {
  readonly each: readonly Window[];
  /** The same as pairs of words. */
  readonly starts: Table;
  readonly taps: number;
  /** The run of samples that the windows cover, which may pass the picture's edges. */
  readonly origin: number;
  readonly extent: number;
  /** Entries of the kernel's profile to a sample. */
  readonly scale: number;
}

const word = new DataView(new ArrayBuffer(4));

function bitsOf(value: number): number {
  word.setFloat32(0, value);
  return word.getInt32(0);
}

/** Centres are rounded to `phases` a sample, and the number of taps up to a multiple of `multiple`. */
function windowsOf(mapping: Mapping, { support, spacing }: Kernel, phases: number, multiple: number): Windows {
  const { inputs, outputs, start, step } = mapping;
  const stretch = Math.max(step, 1);
  // Further out there are only more copies of the edges.
  const reach = Math.min(support * stretch, Math.max(inputs, support));
  const centreOf = (index: number) => Math.round((start + index * step - 0.5) * phases) / phases;
  const firstOf = (index: number) => Math.floor(centreOf(index) - reach) + 1;
  const [origin, taps] = [firstOf(0), multiple * Math.ceil((2 * reach) / multiple)];
  const each = Array.from({ length: outputs }, (_, i) => ({
    first: firstOf(i) - origin,
    offset: firstOf(i) - centreOf(i),
  }));
  const starts = table(() => Int32Array.from(each.flatMap(({ first, offset }) => [first, bitsOf(offset)])));
  return { each, starts, taps, origin, extent: each[outputs - 1].first + taps, scale: 1 / (stretch * spacing) };
}

function columnsByOffset({ each }: Windows): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  each.forEach(({ offset }, column) => groups.get(offset)?.push(column) ?? groups.set(offset, [column]));
  return groups;
}

/** The records of the WASM kernel. A last bundle that is not full repeats a column. */
function bundlesOf(across: Windows): number[][] {
  return [...columnsByOffset(across)].flatMap(([offset, columns]) =>
    Array.from({ length: Math.ceil(columns.length / LANES) }, (_, index) => {
      const own = Array.from({ length: LANES }, (_, lane) => columns[index * LANES + lane] ?? columns[0]);
      return [bitsOf(offset), ...own, ...own.map((column) => across.each[column].first)];
    }),
  );
}

/** One field's, or a whole frame's. */
export interface PolarPlan {
  readonly across: Windows;
  readonly down: Windows;
  readonly bundles: { readonly table: Table; readonly count: number };
  readonly profile: Table;
  /** The profile's first entry that is zero for good. */
  readonly last: number;
}

export function planPolar(columns: Mapping, rows: Mapping, kernel: Kernel): PolarPlan {
  const { profile } = kernel;
  const exact = windowsOf(columns, kernel, EXACT_PHASES, LANES);
  const across = columnsByOffset(exact).size <= MOST_PHASES ? exact : windowsOf(columns, kernel, MOST_PHASES, LANES);
  const bundles = bundlesOf(across);
  return {
    across,
    down: windowsOf(rows, kernel, EXACT_PHASES, 1),
    bundles: { table: table(() => Int32Array.from(bundles.flat())), count: bundles.length },
    profile: table(() => profile),
    last: profile.length - 2,
  };
}

/** For each output, the first and the last of the samples under the kernel's middle lobe. */
export function nearestSamples({ inputs, outputs, start, step }: Mapping): Table {
  const reach = Math.max(step, 1) - NEGLIGIBLE;
  const inside = (index: number) => Math.max(0, Math.min(index, inputs - 1));
  return table(() =>
    Int32Array.from({ length: 2 * (outputs + LANES) }, (_, entry) => {
      const centre = start + (entry >> 1) * step - 0.5;
      return inside(entry & 1 ? Math.floor(centre + reach) : Math.ceil(centre - reach));
    }),
  );
}
