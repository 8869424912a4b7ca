// The kinds of vector that an expression can be computed in, and how samples get into and out of each.
import { peakOf, type VideoFormat } from '../../../engine/format.ts';
import { LARGEST_HALF } from '../../../engine/half.ts';
import { f32x4, i16x8, i32x4, u16x8, u8x16, v128 } from './instructions.ts';
import type { Keep } from './maths.ts';
import { evaluate, type Operator, type Term } from './parse.ts';
import type { Code } from './wasm-writer.ts';

type Binary = (a: Code, b: Code) => Code;

export interface Lanes extends Record<'add' | 'sub' | 'min' | 'max' | 'eq' | 'gt' | 'ge', Binary> {
  /** How many vectors hold a run of 16 samples. */
  readonly parts: 1 | 2 | 4;
  constant(value: number): Code;
  word(value: number): number;
  readonly mul?: Binary;
  /** Absent where no value is negative. */
  readonly abs?: (value: Code) => Code;
  /** One part of the run at `address`. */
  load(format: VideoFormat, address: Code, part: number, keep: Keep): Code;
  /** Turns the parts of a run into the vectors to store, rounded and clipped. */
  pack(format: VideoFormat, parts: Code[]): Code[];
}

const inPairs = (parts: Code[], join: Binary): Code[] =>
  parts.flatMap((part, index) => (index % 2 ? [] : [join(part, parts[index + 1])]));

const limitToPeak = (format: VideoFormat, words: Code): Code =>
  format.bits === 16 ? words : u16x8.min(words, u16x8.constant(peakOf(format)));

const loadWords: Lanes['load'] = (format, address, part) =>
  format.bytes === 1 ? v128.load8x8(8 * part, address) : v128.load(16 * part, address);

const BYTES: Lanes = { ...u8x16, parts: 1, load: (_, address) => v128.load(0, address), pack: (_, parts) => parts };

const SIGNED_WORDS: Lanes = {
  ...i16x8,
  parts: 2,
  load: loadWords,
  pack: (format, parts) =>
    format.bytes === 1
      ? inPairs(parts, u8x16.narrow)
      : parts.map((part) => limitToPeak(format, i16x8.max(part, i16x8.constant(0)))),
};

const UNSIGNED_WORDS: Lanes = {
  ...u16x8,
  parts: 2,
  load: loadWords,
  pack(format, parts) {
    const limited = parts.map((part) => limitToPeak(format, part));
    return format.bytes === 1 ? inPairs(limited, u8x16.narrow) : limited;
  },
};

/** A half float's exponent and mantissa, moved to a float's place, read this much too small. */
const HALF_SCALE = 2 ** 112;
const HALF_SHIFT = 13;
const HALF_SIGN = 0x8000;
/** Adding this to a positive float rounds it, half to even, into the low bits. */
const ROUNDER = 2 ** 23;

function fromHalf(bits: Code): Code {
  const sign = v128.and(bits, i32x4.constant(HALF_SIGN));
  const moved = v128.or(i32x4.shiftLeft(v128.xor(bits, sign), HALF_SHIFT), i32x4.shiftLeft(sign, 16));
  return f32x4.mul(moved, f32x4.constant(HALF_SCALE));
}

function toHalf(value: Code): Code {
  const size = f32x4.min(f32x4.constant(LARGEST_HALF), f32x4.abs(value));
  const moved = f32x4.mul(size, f32x4.constant(1 / HALF_SCALE));
  const isOdd = v128.and(i32x4.shiftRight(moved, HALF_SHIFT), i32x4.constant(1));
  const rounded = i32x4.add(i32x4.add(moved, isOdd), i32x4.constant(2 ** (HALF_SHIFT - 1) - 1));
  const sign = v128.and(i32x4.shiftRight(value, 16), i32x4.constant(HALF_SIGN));
  return v128.or(i32x4.shiftRight(rounded, HALF_SHIFT), sign);
}

/** Negative values and NaN give 0. Values too large to round stay large, for narrowing to clip. */
const toInteger = (value: Code): Code =>
  i32x4.sub(f32x4.add(f32x4.max(f32x4.constant(0), value), f32x4.constant(ROUNDER)), f32x4.constant(ROUNDER));

const FLOATS: Lanes = {
  ...f32x4,
  parts: 4,
  load(format, address, part, keep) {
    if (format.bytes === 4) return v128.load(16 * part, address);
    if (format.bytes === 1) {
      const widen = part % 2 ? i32x4.fromHighHalf : i32x4.fromLowHalf;
      return f32x4.fromInteger(widen(v128.load8x8(8 * (part >> 1), address)));
    }
    const words = v128.load16x4(8 * part, address);
    return format.sampleType === 'float' ? fromHalf(keep(words)) : f32x4.fromInteger(words);
  },
  pack(format, parts) {
    if (format.bytes === 4) return parts;
    if (format.sampleType === 'float') return inPairs(parts.map(toHalf), u16x8.narrow);
    const integers = parts.map(toInteger);
    if (format.bytes === 1) return inPairs(inPairs(integers, i16x8.narrow), u8x16.narrow);
    return inPairs(integers, u16x8.narrow).map((words) => limitToPeak(format, words));
  },
};

type Range = readonly [low: number, high: number];

/** The range of a value that may not be a whole number. It fits no integer lane. */
const ANY: Range = [-Infinity, Infinity];

const spanOf = (values: number[]): Range => [Math.min(...values), Math.max(...values)];

function rangeOfOperation(operator: Operator, [a, b, c]: Range[]): Range {
  if (['/', 'sqrt', 'exp', 'log', 'pow', 'sin', 'cos'].includes(operator)) return ANY;
  if (operator === 'abs') return [0, Math.max(-a[0], a[1])];
  if (operator === '?') return spanOf([...b, ...c]);
  if (!['+', '-', '*', 'min', 'max'].includes(operator)) return [0, 1];
  return spanOf(a.flatMap((left) => b.map((right) => evaluate(operator, [left, right]))));
}

/** The range that holds every value on the way to the result. */
function rangeOfAll(terms: readonly Term[], inputs: readonly VideoFormat[]): Range {
  const ranges = new Map<Term, Range>();
  const rangeOf = (term: Term): Range => {
    if (term.kind === 'constant') return Number.isInteger(term.value) ? [term.value, term.value] : ANY;
    if (term.kind === 'clip') return inputs[term.index].sampleType === 'float' ? ANY : [0, peakOf(inputs[term.index])];
    const operands = term.operands.map((operand) => ranges.get(operand) as Range);
    return operands.includes(ANY) ? ANY : rangeOfOperation(term.operator, operands);
  };
  for (const term of terms) ranges.set(term, rangeOf(term));
  return spanOf([...ranges.values()].flat());
}

/**
 * Expressions are defined on 32-bit floats. Where every value is sure to be a small whole number, integer lanes
 * give the same result, with two or four times as many samples in a vector.
 */
export function chooseLanes(terms: readonly Term[], inputs: readonly VideoFormat[], output: VideoFormat): Lanes {
  if (output.sampleType === 'float') return FLOATS;
  const [low, high] = rangeOfAll(terms, inputs);
  const multiplies = terms.some((term) => term.kind === 'operation' && term.operator === '*');
  if (low >= 0 && high < 2 ** 8 && output.bytes === 1 && !multiplies) return BYTES;
  if (low >= -(2 ** 15) && high < 2 ** 15) return SIGNED_WORDS;
  return low >= 0 && high < 2 ** 16 ? UNSIGNED_WORDS : FLOATS;
}
