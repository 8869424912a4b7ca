import { UserError } from '../../platform/errors.ts';

/** An interpolation kernel: the weight of a sample at a distance, which is below `support`. */
export interface Scaler {
  readonly support: number;
  /** What lies beyond the picture's edges: by default its mirror image, or else its last sample, or zeros. */
  readonly edges?: 'mirrored' | 'repeated' | 'zero';
  weight(distance: number): number;
}

function bicubic(b = 0, c = 0.5): Scaler {
  // Mitchell and Netravali's family of cubics.
  const inner = (x: number) => ((12 - 9 * b - 6 * c) * x - 18 + 12 * b + 6 * c) * x * x + 6 - 2 * b;
  const outer = (x: number) => (((-b - 6 * c) * x + 6 * b + 30 * c) * x - 12 * b - 48 * c) * x + 8 * b + 24 * c;
  return { support: 2, weight: (x) => (x < 1 ? inner(x) : outer(x)) / 6 };
}

/** Helmut Dersch's splines: for each unit of distance, the cubic, square and linear terms over one denominator. */
function spline(denominator: number, pieces: readonly (readonly number[])[]): Scaler {
  return {
    support: pieces.length,
    weight(distance) {
      const [cubic, square, linear] = pieces[Math.floor(distance)];
      const x = distance % 1;
      return (((cubic * x + square) * x + linear) * x) / denominator + (distance < 1 ? 1 : 0);
    },
  };
}

export const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const lanczos = (taps = 3): Scaler => ({ support: taps, weight: (x) => sinc(x) * sinc(x / taps) });

/** A Gaussian ends where its weight falls to 2^-14, which integer weights cannot hold. */
const GAUSS_BITS = 14;

const gauss = (sharpness = 30): Scaler => ({
  support: Math.sqrt((10 * GAUSS_BITS) / sharpness),
  weight: (x) => 2 ** (-0.1 * sharpness * x * x),
});

export const CUBIC_RANGE = { min: -1, max: 2 };
export const LANCZOS_RANGE = { min: 1, max: 16 };
export const GAUSS_RANGE = { min: 1, max: 100 };

interface ScalerKind {
  /** The ranges of `filter_param_a` and `filter_param_b`, as far as it has them. */
  readonly ranges: readonly { readonly min: number; readonly max: number; readonly whole?: boolean }[];
  make(a?: number, b?: number): Scaler;
}

const fixed = (scaler: Scaler): ScalerKind => ({ ranges: [], make: () => scaler });

// prettier-ignore
const KINDS = {
  point: fixed({ support: 0, weight: () => 1 }),
  bilinear: fixed({ support: 1, weight: (x) => 1 - x }),
  bicubic: { ranges: [CUBIC_RANGE, CUBIC_RANGE], make: bicubic },
  spline16: fixed(spline(15, [[15, -27, -3], [-5, 12, -7]])),
  spline36: fixed(spline(209, [[247, -453, -3], [-114, 270, -156], [19, -45, 26]])),
  spline64: fixed(spline(2911, [[3479, -6387, -3], [-1704, 4032, -2328], [426, -1008, 582], [-71, 168, -97]])),
  lanczos: { ranges: [{ ...LANCZOS_RANGE, whole: true }], make: lanczos },
  gauss: { ranges: [GAUSS_RANGE], make: gauss },
} satisfies Record<string, ScalerKind>;

export type ScalerName = keyof typeof KINDS;

export const SCALER_NAMES = Object.keys(KINDS) as ScalerName[];

/** `suffix` completes the arguments' names in an error. */
export function makeScaler(name: ScalerName, a?: number, b?: number, suffix = ''): Scaler {
  const { ranges, make }: ScalerKind = KINDS[name];
  [a, b].forEach((value, index) => {
    if (value === undefined) return;
    const argument = `filter_param_${'ab'[index]}${suffix}`;
    if (index >= ranges.length) throw new UserError(`${argument} means nothing to the ${name} kernel.`);
    const { min, max, whole } = ranges[index];
    if (value < min || value > max || (whole && !Number.isInteger(value))) {
      const range = `a ${whole ? 'whole ' : ''}number from ${min} to ${max}`;
      throw new UserError(`${argument} must be ${range} for the ${name} kernel, got ${value}.`);
    }
  });
  return make(a, b);
}
