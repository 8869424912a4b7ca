// Single 16-bit floats, which JavaScript has no type for.

export const LARGEST_HALF = 65504;
const MANTISSA = 1024;
const LOWEST_EXPONENT = -14;

export function halfBits(value: number): number {
  const size = Math.abs(value);
  const exponent = Math.max(Math.floor(Math.log2(size)), LOWEST_EXPONENT);
  const bits = (exponent - LOWEST_EXPONENT) * MANTISSA + Math.round((size / 2 ** exponent) * MANTISSA);
  return value < 0 ? bits | 0x8000 : bits;
}

export function halfValue(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits % MANTISSA) / MANTISSA];
  const size =
    exponent === 0 ? fraction * 2 ** LOWEST_EXPONENT : (1 + fraction) * 2 ** (exponent - 1 + LOWEST_EXPONENT);
  return bits & 0x8000 ? -size : size;
}
