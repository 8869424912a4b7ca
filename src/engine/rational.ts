/** An exact fraction in lowest terms, with a positive denominator. Times are rational seconds. */
export interface Rational {
  readonly num: number;
  readonly den: number;
}

const NANOSECONDS = 1_000_000_000;

export function gcd(a: number, b: number): number {
  while (b !== 0) [a, b] = [b, a % b];
  return Math.abs(a);
}

export function rational(num: number, den = 1): Rational {
  if (!Number.isInteger(num) || !Number.isInteger(den) || den === 0)
    throw new RangeError(`Not a fraction: ${num}/${den}`);
  const divisor = gcd(num, den) * Math.sign(den);
  return { num: num / divisor + 0, den: den / divisor };
}

export const ZERO = rational(0);
export const ONE = rational(1);

/** (a·b + c·d) / (e·f). A result too fine for 53-bit terms is rounded to a nanosecond. */
function combine(a: number, b: number, c: number, d: number, e: number, f: number): Rational {
  if (Math.abs(a * b) + Math.abs(c * d) <= Number.MAX_SAFE_INTEGER && Number.isSafeInteger(e * f)) {
    return rational(a * b + c * d, e * f);
  }
  const wideNum = BigInt(a) * BigInt(b) + BigInt(c) * BigInt(d);
  const wideDen = BigInt(e) * BigInt(f);
  let divisor = wideNum;
  for (let rest = wideDen; rest !== 0n;) [divisor, rest] = [rest, divisor % rest];
  const num = Number(wideNum / divisor);
  const den = Number(wideDen / divisor);
  if (Number.isSafeInteger(num) && Number.isSafeInteger(den)) return rational(num, den);
  return rational(Math.round((num / den) * NANOSECONDS), NANOSECONDS);
}

export const add = (a: Rational, b: Rational): Rational => combine(a.num, b.den, b.num, a.den, a.den, b.den);
export const subtract = (a: Rational, b: Rational): Rational => combine(a.num, b.den, -b.num, a.den, a.den, b.den);
export const multiply = (a: Rational, b: Rational): Rational => combine(a.num, b.num, 0, 0, a.den, b.den);
export const divide = (a: Rational, b: Rational): Rational => combine(a.num, b.den, 0, 0, a.den, b.num);
export const invert = (a: Rational): Rational => rational(a.den, a.num);

export const toNumber = (a: Rational): number => a.num / a.den;

/** Negative, zero or positive, as `a` is less than, equal to or greater than `b`. */
export function compare(a: Rational, b: Rational): number {
  return toNumber(a) - toNumber(b) || Number(BigInt(a.num) * BigInt(b.den) - BigInt(b.num) * BigInt(a.den));
}

export const equals = (a: Rational, b: Rational): boolean => a.num === b.num && a.den === b.den;
export const min = (a: Rational, b: Rational): Rational => (compare(a, b) <= 0 ? a : b);
export const max = (a: Rational, b: Rational): Rational => (compare(a, b) >= 0 ? a : b);

/** The nearest whole number of ticks, halves rounding up. */
export function toTicks(seconds: Rational, ticksPerSecond: number): number {
  const twice = 2n * BigInt(seconds.num) * BigInt(ticksPerSecond) + BigInt(seconds.den);
  const divisor = 2n * BigInt(seconds.den);
  return Number(twice / divisor - (twice % divisor < 0n ? 1n : 0n));
}

export const toNanoseconds = (seconds: Rational): number => toTicks(seconds, NANOSECONDS);
export const fromNanoseconds = (nanoseconds: number): Rational => rational(Math.round(nanoseconds), NANOSECONDS);

/** The simplest fraction that is as good as equal to a number: 25/24 for 1.0416666666666667. */
export function nearestRational(value: number): Rational {
  let [before, latest] = [
    { num: 1, den: 0 },
    { num: Math.floor(value), den: 1 },
  ];
  for (let rest = value; Math.abs(toNumber(latest) - value) > 1e-9 * Math.abs(value);) {
    rest = 1 / (rest - Math.floor(rest));
    const term = Math.floor(rest);
    [before, latest] = [latest, { num: term * latest.num + before.num, den: term * latest.den + before.den }];
  }
  return rational(latest.num, latest.den);
}
