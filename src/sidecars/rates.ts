import { divide, rational, type Rational, toNumber } from '../engine/rational.ts';

const DECIMAL = /^(\d{1,6})(?:[.,](\d*))?$/;
const MAX_DECIMALS = 9;

/** The rates of the NTSC family, which no decimal can state exactly. */
export const NTSC_RATES = [12, 18, 24, 30, 48, 60, 120].map((whole) => rational(whole * 1000, 1001));

function parseDecimal(text: string): Rational | undefined {
  const [, whole, fraction = ''] = DECIMAL.exec(text.trim()) ?? [];
  const decimals = fraction.slice(0, MAX_DECIMALS);
  const digits = Number(whole + decimals);
  return digits > 0 ? rational(digits, 10 ** decimals.length) : undefined;
}

/** Reads `25`, `23.976`, `24000/1001`, `30000:1001` or `24/1.001`, exactly as written. */
export function parseRate(text: string): Rational | undefined {
  const parts = text.split(/[/:]/).map(parseDecimal);
  if (parts.length === 1) return parts[0];
  return parts.length === 2 && parts[0] && parts[1] ? divide(parts[0], parts[1]) : undefined;
}

/** The same, but a decimal that is an NTSC rate as far as its digits go (23.976, 29.97) stands for that rate. */
export function parseRoundedRate(text: string): Rational | undefined {
  const rate = parseRate(text);
  const decimals = DECIMAL.exec(text.trim())?.[2]?.slice(0, 6).replace(/0+$/, '').length ?? 0;
  if (!rate || decimals < 2) return rate;
  return NTSC_RATES.find((ntsc) => Math.abs(toNumber(ntsc) - toNumber(rate)) < 10 ** -decimals) ?? rate;
}
