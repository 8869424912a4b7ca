import { type Table, table } from '../../engine/kernel.ts';
import type { Scaler } from './scalers.ts';

/** Where a run of output samples falls on a run of input samples. Input sample `i` covers `i` to `i + 1`. */
export interface Mapping {
  readonly inputs: number;
  readonly outputs: number;
  /** The centre of the first output sample, and the distance to the next. */
  readonly start: number;
  readonly step: number;
}

/** One output sample: the weights of a run of input samples. */
export interface Line {
  readonly first: number;
  readonly weights: readonly number[];
}

/** The weights of a pass as its kernel reads them, `count` floats or pairs of integers for each output sample. */
export interface TapTable {
  readonly table: Table;
  readonly count: number;
}

export type Direction = 'horizontal' | 'vertical';

export interface Pass {
  readonly direction: Direction;
  readonly outputs: number;
  /** 2 where the fields are kept apart, else 1. */
  readonly fields: number;
  readonly floats: TapTable;
  /** Absent if the weights are so large that integer sums could overflow. */
  readonly integers?: TapTable;
}

/** How many output samples share a record, and so a first input sample. */
export const LANES = { horizontal: 4, vertical: 1 };

export const WEIGHT_BITS = 14;
const NEGLIGIBLE = 1e-9;
/** Limits on one integer weight, and on the sum of the sizes of a sample's weights. */
const MAX_WEIGHT = 1.99;
const MAX_GAIN = 2.9;

export const isIdentity = ({ inputs, outputs, start, step }: Mapping): boolean =>
  inputs === outputs && Math.abs(start - 0.5) < NEGLIGIBLE && Math.abs(step - 1) < NEGLIGIBLE;

/** Reflects once at each edge, and repeats the far edge beyond that. */
function reflect(index: number, size: number): number {
  const reflected = index < 0 ? -1 - index : index >= size ? 2 * size - 1 - index : index;
  return Math.max(0, Math.min(reflected, size - 1));
}

function lineAt(centre: number, { inputs, step }: Mapping, scaler: Scaler): Line {
  if (scaler.support === 0) return { first: reflect(Math.floor(centre + NEGLIGIBLE), inputs), weights: [1] };
  const stretch = Math.max(step, 1);
  const reach = scaler.support * stretch;
  const touched: [index: number, weight: number][] = [];
  let [first, last, total] = [inputs, 0, 0];
  for (let position = Math.floor(centre - reach); position < centre + reach; position++) {
    const distance = Math.abs(position + 0.5 - centre) / stretch;
    const weight = distance < scaler.support ? scaler.weight(distance) : 0;
    if (Math.abs(weight) < NEGLIGIBLE) continue;
    const nearest = Math.max(0, Math.min(position, inputs - 1));
    const index = scaler.edges === 'repeated' || scaler.edges === 'zero' ? nearest : reflect(position, inputs);
    if (index === position || scaler.edges !== 'zero') touched.push([index, weight]);
    first = Math.min(first, index);
    last = Math.max(last, index);
    total += weight;
  }
  const weights = new Array<number>(last - first + 1).fill(0);
  for (const [index, weight] of touched) weights[index - first] += weight / total;
  return { first, weights };
}

export const linesOf = (mapping: Mapping, scaler: Scaler): Line[] =>
  Array.from({ length: mapping.outputs }, (_, index) => lineAt(mapping.start + index * mapping.step, mapping, scaler));

/** Rounds the running sum instead of each weight, so that they add up to exactly one and flat areas stay flat. */
function quantise(weights: readonly number[]): number[] {
  let [sum, given] = [0, 0];
  return weights.map((weight) => {
    sum += weight * 2 ** WEIGHT_BITS;
    const share = Math.round(sum) - given;
    given += share;
    return share;
  });
}

/** Lines that are made together, and the run of inputs that they read between them. */
interface Bundle {
  readonly first: number;
  readonly span: number;
  readonly lines: readonly Line[];
}

function bundle(lines: readonly Line[]): Bundle {
  const first = Math.min(...lines.map((line) => line.first));
  return { first, span: Math.max(...lines.map((line) => line.first + line.weights.length)) - first, lines };
}

/** Each record has `count + 1` entries of a 32-bit word for each lane. The first entry starts with the first input. */
function tapTable(bundles: readonly Bundle[], lanes: number, span: number, kind: 'float' | 'integer'): TapTable {
  const count = kind === 'float' ? span : Math.ceil(span / 2);
  const build = () => {
    const words = new Int32Array(bundles.length * (count + 1) * lanes);
    const [floats, shorts] = [new Float32Array(words.buffer), new Int16Array(words.buffer)];
    bundles.forEach(({ first, lines }, index) => {
      const record = index * (count + 1) * lanes;
      words[record] = first;
      lines.forEach((line, lane) => {
        (kind === 'float' ? line.weights : quantise(line.weights)).forEach((weight, tap) => {
          const term = line.first - first + tap;
          if (kind === 'float') floats[record + (term + 1) * lanes + lane] = weight;
          else shorts[2 * (record + ((term >> 1) + 1) * lanes + lane) + (term & 1)] = weight;
        });
      });
    });
    return words;
  };
  return { table: table(build), count };
}

const fitsIntegers = ({ weights }: Line): boolean =>
  weights.every((weight) => Math.abs(weight) < MAX_WEIGHT) &&
  weights.reduce((sum, weight) => sum + Math.abs(weight), 0) < MAX_GAIN;

/** The pass that makes an output sample by each line. */
export function passOfLines(direction: Direction, lines: readonly Line[], inputs: number, fields = 1): Pass {
  const outputs = lines.length;
  const lanes = LANES[direction];
  const tight = Array.from({ length: Math.ceil(outputs / lanes) }, (_, i) =>
    bundle(lines.slice(i * lanes, (i + 1) * lanes)),
  );
  const span = tight.reduce((most, each) => Math.max(most, each.span), 1);
  // The junk past a row's end may be NaN, which a weight of zero does not remove, so records stop short of it.
  const latest = direction === 'horizontal' ? inputs - span : Infinity;
  const bundles = tight.map((each) => ({ ...each, first: Math.min(each.first, latest) }));
  const integers = lines.every(fitsIntegers) ? tapTable(bundles, lanes, span, 'integer') : undefined;
  return { direction, outputs, fields, floats: tapTable(bundles, lanes, span, 'float'), integers };
}

/** The pass for one mapping, or for two fields whose rows alternate. */
export function makePass(direction: Direction, mappings: readonly Mapping[], scaler: Scaler): Pass {
  const fields = mappings.length;
  const byField = mappings.map((mapping) => linesOf(mapping, scaler));
  const lines = Array.from({ length: byField.flat().length }, (_, index) => {
    const { first, weights } = byField[index % fields][Math.floor(index / fields)];
    return { first: first * fields + (index % fields), weights };
  });
  return passOfLines(direction, lines, mappings[0].inputs, fields);
}

/** That pass, or none where nothing moves. */
export const neededPass = (direction: Direction, mappings: readonly Mapping[], scaler: Scaler): Pass[] =>
  mappings.every(isIdentity) ? [] : [makePass(direction, mappings, scaler)];
