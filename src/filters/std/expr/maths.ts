// Functions that WebAssembly lacks, as series that are good to about one part in ten million.
import { f32x4, i32x4, v128 } from './instructions.ts';
import type { Code } from './wasm-writer.ts';

/** Computes a value once, and gives the code that reads it. Operands passed to this file have been through it. */
export type Keep = (value: Code) => Code;

const { constant, add, sub, mul, div } = f32x4;

const MANTISSA_BITS = 23;
/** Adding this leaves a small whole number, in two's complement, in the low bits of a float. */
const INTEGER_MAGIC = 1.5 * 2 ** MANTISSA_BITS;
const ONE_BITS = 0x3f800000;
const SQRT_HALF_BITS = 0x3f3504f3;
/** Beyond these, the exponential is not a normal float. */
const EXP_LOWEST = -87.3;
const EXP_HIGHEST = 88.3;
export const LARGEST_MULTIPLIED_POWER = 64;

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

function polynomial(x: Code, terms: number, coefficient: (power: number) => number): Code {
  let sum = constant(coefficient(terms - 1));
  for (let power = terms - 2; power >= 0; power--) sum = add(mul(sum, x), constant(coefficient(power)));
  return sum;
}

/** x - count * period. The period is split so that the larger product is exact. */
function reduce(x: Code, count: Code, period: number): Code {
  const coarse = Math.round(period * 512) / 512;
  return sub(sub(x, mul(count, constant(coarse))), mul(count, constant(period - coarse)));
}

export function exp(x: Code, keep: Keep): Code {
  const held = keep(f32x4.min(f32x4.max(x, constant(EXP_LOWEST)), constant(EXP_HIGHEST)));
  const twos = keep(f32x4.nearest(mul(held, constant(Math.LOG2E))));
  const rest = polynomial(keep(reduce(held, twos, Math.LN2)), 8, (power) => 1 / factorial(power));
  const scale = i32x4.add(i32x4.shiftLeft(add(twos, constant(INTEGER_MAGIC)), MANTISSA_BITS), i32x4.constant(ONE_BITS));
  return v128.andNot(mul(rest, scale), f32x4.gt(constant(EXP_LOWEST), x));
}

export function log(x: Code, keep: Keep): Code {
  // x = mantissa * 2^twos with the mantissa near 1, where log m = 2 artanh((m - 1) / (m + 1)) converges fast.
  const twos = keep(i32x4.shiftRight(i32x4.sub(x, i32x4.constant(SQRT_HALF_BITS)), MANTISSA_BITS));
  const mantissa = keep(i32x4.sub(x, i32x4.shiftLeft(twos, MANTISSA_BITS)));
  const ratio = keep(div(sub(mantissa, constant(1)), add(mantissa, constant(1))));
  const series = polynomial(keep(mul(ratio, ratio)), 5, (power) => 2 / (2 * power + 1));
  const result = add(mul(ratio, series), mul(f32x4.fromInteger(twos), constant(Math.LN2)));
  const outside = v128.select(constant(-Infinity), constant(NaN), f32x4.eq(x, constant(0)));
  return v128.select(result, outside, f32x4.gt(x, constant(0)));
}

function wholePower(base: Code, exponent: number, keep: Keep): Code {
  if (exponent < 0) return div(constant(1), wholePower(base, -exponent, keep));
  if (exponent < 2) return exponent === 0 ? constant(1) : base;
  const even = wholePower(keep(mul(base, base)), exponent >> 1, keep);
  return exponent % 2 ? mul(even, base) : even;
}

/** `fixed` is the exponent's value, where it is a constant. */
export function pow(base: Code, exponent: Code, fixed: number | undefined, keep: Keep): Code {
  if (fixed === 0.5) return f32x4.sqrt(base);
  if (fixed !== undefined && Number.isInteger(fixed) && Math.abs(fixed) <= LARGEST_MULTIPLIED_POWER) {
    return wholePower(base, fixed, keep);
  }
  // Anything to the power of 0 is 1, even where the logarithm is infinite.
  return exp(keep(v128.andNot(mul(log(base, keep), exponent), f32x4.eq(exponent, constant(0)))), keep);
}

/** sin(x + phase * pi). */
export function sine(x: Code, phase: number, keep: Keep): Code {
  const halfTurns = keep(f32x4.nearest(add(mul(x, constant(1 / Math.PI)), constant(phase))));
  const angle = keep(reduce(x, keep(sub(halfTurns, constant(phase))), Math.PI));
  const series = polynomial(keep(mul(angle, angle)), 7, (power) => (-1) ** power / factorial(2 * power + 1));
  const signOfOddTurns = i32x4.shiftLeft(add(halfTurns, constant(INTEGER_MAGIC)), 31);
  return v128.xor(mul(angle, series), signOfOddTurns);
}
