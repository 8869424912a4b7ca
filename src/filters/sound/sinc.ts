// The filter that gives a wave's value between its samples.

/** The modified Bessel function I0, by its series. */
function bessel(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/**
 * A Kaiser-windowed sinc for the place `fraction` of the way from sample `taps / 2 - 1` to the next. `cutoff` is a share
 * of half the sample rate, and a larger `beta` trades a sharp edge for a deeper stop band.
 */
export function sincRow(taps: number, fraction: number, cutoff: number, beta: number): number[] {
  const row = Array.from({ length: taps }, (_, tap) => {
    const distance = tap - (taps / 2 - 1) - fraction;
    const angle = Math.PI * cutoff * distance;
    const window = bessel(beta * Math.sqrt(Math.max(1 - ((2 * distance) / taps) ** 2, 0)));
    return window * (angle === 0 ? 1 : Math.sin(angle) / angle);
  });
  const sum = row.reduce((total, each) => total + each);
  return row.map((each) => each / sum);
}
