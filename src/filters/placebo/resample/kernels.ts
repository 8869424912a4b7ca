// libplacebo's scaling kernels, as data.
import { UserError } from '../../../platform/errors.ts';
import { makeScaler, type Scaler, sinc } from '../../resize/scalers.ts';

/** A kernel or a window: a function from its centre out to `radius`. */
interface Shape {
  readonly radius: number;
  readonly resizable?: boolean;
  /** The defaults of `param1` and `param2`, as far as it has them. */
  readonly params?: readonly number[];
  weight(distance: number, params: readonly number[], radius: number): number;
}

const BESSEL_STEPS = 64;

/** The round counterpart of sinc, 2 J1(πx) / πx, with J1 from Bessel's integral. */
function jinc(distance: number): number {
  const x = Math.PI * distance;
  if (x < 1e-8) return 1;
  let sum = 0;
  for (let step = 0.5; step < BESSEL_STEPS; step++) {
    const angle = (Math.PI * step) / BESSEL_STEPS;
    sum += Math.cos(angle - x * Math.sin(angle));
  }
  return (2 * sum) / BESSEL_STEPS / x;
}

/** The first and third zeros of jinc. */
const JINC_LOBE = 1.2196698912665045;
const JINC_THREE_LOBES = 3.238315484166236;

const SINC_WINDOW: Scaler = { support: 1, weight: sinc };
const JINC_WINDOW: Scaler = { support: JINC_LOBE, weight: jinc };
const HANN_WINDOW: Scaler = { support: 1, weight: (x) => 0.5 + 0.5 * Math.cos(Math.PI * x) };

const SINC: Shape = { radius: 3, resizable: true, weight: sinc };
const JINC: Shape = { radius: JINC_THREE_LOBES, resizable: true, weight: jinc };
const BOX: Shape = { radius: 0.5, resizable: true, weight: () => 1 };
const TRIANGLE: Shape = { radius: 1, resizable: true, weight: (x, _, radius) => 1 - x / radius };
const GAUSSIAN: Shape = {
  radius: 2,
  resizable: true,
  params: [1],
  weight: (x, [width]) => Math.exp((-2 * x * x) / width),
};

function spline(name: 'spline16' | 'spline36' | 'spline64'): Shape {
  const { support, weight } = makeScaler(name);
  return { radius: support, weight: (x) => (x < support ? weight(x) : 0) };
}

const cubic = (...params: number[]): Shape => ({
  radius: 2,
  params,
  weight: (x, [b, c]) => makeScaler('bicubic', b, c).weight(x),
});

const ROBIDOUX = cubic(12 / (19 + 9 * Math.SQRT2), 113 / (58 + 216 * Math.SQRT2));
const ROBIDOUX_SHARP = cubic(6 / (13 + 7 * Math.SQRT2), 7 / (2 + 12 * Math.SQRT2));

interface KernelKind {
  readonly shape: Shape;
  readonly window?: Scaler;
  readonly polar?: boolean;
  readonly blur?: number;
}

const KINDS = {
  ewa_lanczos: { shape: JINC, window: JINC_WINDOW, polar: true },
  ewa_ginseng: { shape: JINC, window: SINC_WINDOW, polar: true },
  ewa_hann: { shape: JINC, window: HANN_WINDOW, polar: true },
  haasnsoft: { shape: JINC, window: HANN_WINDOW, polar: true, blur: 1.11 },
  ewa_jinc: { shape: JINC, polar: true },
  ewa_robidoux: { shape: ROBIDOUX, polar: true },
  ewa_robidouxsharp: { shape: ROBIDOUX_SHARP, polar: true },
  spline16: { shape: spline('spline16') },
  spline36: { shape: spline('spline36') },
  spline64: { shape: spline('spline64') },
  lanczos: { shape: SINC, window: SINC_WINDOW },
  ginseng: { shape: SINC, window: JINC_WINDOW },
  sinc: { shape: SINC },
  bicubic: { shape: cubic(1, 0) },
  catmull_rom: { shape: cubic(0, 0.5) },
  mitchell: { shape: cubic(1 / 3, 1 / 3) },
  robidoux: { shape: ROBIDOUX },
  robidouxsharp: { shape: ROBIDOUX_SHARP },
  gaussian: { shape: GAUSSIAN },
  triangle: { shape: TRIANGLE },
  bilinear: { shape: TRIANGLE },
  box: { shape: BOX },
  nearest: { shape: BOX },
} satisfies Record<string, KernelKind>;

export type KernelName = keyof typeof KINDS;

export const KERNEL_NAMES = Object.keys(KINDS) as KernelName[];

export interface KernelSettings {
  readonly filter: KernelName;
  readonly radius?: number;
  readonly clamp: number;
  readonly taper: number;
  readonly blur: number;
  readonly param1?: number;
  readonly param2?: number;
  readonly lut_entries: number;
  readonly cutoff: number;
}

/** The weight of a sample by its distance: along each axis in turn, or in a straight line if `polar`. */
export interface Kernel extends Scaler {
  readonly polar: boolean;
  /** The weights, `spacing` apart, between which `weight` draws straight lines. The last two are zero. */
  readonly profile: Float32Array;
  readonly spacing: number;
}

function paramsOf({ params = [] }: Shape, { filter, param1, param2 }: KernelSettings): number[] {
  const given = [param1, param2];
  const extra = given.findIndex((value, index) => value !== undefined && index >= params.length);
  if (extra >= 0) throw new UserError(`param${extra + 1} means nothing to the ${filter} kernel.`);
  if (filter === 'gaussian' && param1 !== undefined && param1 <= 0) {
    throw new UserError(`param1 must be above 0 for the gaussian kernel, got ${param1}.`);
  }
  return params.map((usual, index) => given[index] ?? usual);
}

function exactKernel(settings: KernelSettings): Scaler {
  const { shape, window, blur: usualBlur = 1 }: KernelKind = KINDS[settings.filter];
  const { filter, radius = shape.radius, taper, clamp } = settings;
  if (radius !== shape.radius && !shape.resizable) {
    throw new UserError(`radius is always ${shape.radius} for the ${filter} kernel, got ${radius}.`);
  }
  if (taper >= radius) throw new UserError(`taper must be less than the kernel's radius of ${radius}, got ${taper}.`);
  const params = paramsOf(shape, settings);
  const blur = settings.blur || usualBlur;
  return {
    support: radius,
    weight(distance) {
      const x = Math.max(distance / blur - taper, 0) / (1 - taper / radius);
      if (x > radius + 1e-9) return 0;
      const weight = shape.weight(x, params, radius) * (window?.weight((distance / radius) * window.support) ?? 1);
      return weight < 0 ? weight * (1 - clamp) : weight;
    },
  };
}

const PHASES = [0, 0.125, 0.25, 0.375, 0.5];
/** Weights are divided by their sum, which must stay well above zero wherever an output falls. */
const LEAST_SUM = 0.02;

function checkCoverage({ polar, support, weight }: Kernel, filter: string): void {
  const reach = Math.ceil(support);
  const around = (phase: number) => Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach - phase);
  for (const rows of polar ? PHASES.map(around) : [[0]]) {
    for (const columns of PHASES.map(around)) {
      const distances = rows.flatMap((dy) => columns.map((dx) => Math.hypot(dx, dy)));
      if (distances.reduce((sum, distance) => sum + (distance < support ? weight(distance) : 0), 0) < LEAST_SUM) {
        throw new UserError(`these settings leave gaps between the pixels of ${filter}. Raise blur or radius.`);
      }
    }
  }
}

export function makeKernel(settings: KernelSettings): Kernel {
  const { shape, polar = false }: KernelKind = KINDS[settings.filter];
  const exact = exactKernel(settings);
  // The entries span a round kernel's radius, and one sample of any other.
  const spacing = (polar ? exact.support : 1) / (settings.lut_entries - 1);
  const all = Array.from({ length: Math.floor(exact.support / spacing + 1e-9) + 1 }, (_, i) =>
    exact.weight(i * spacing),
  );
  const count = all.findLastIndex((weight) => Math.abs(weight) > (polar ? settings.cutoff : 0)) + 1;
  const profile = Float32Array.of(...all.slice(0, count), 0, 0);
  function tabulated(distance: number): number {
    const place = Math.min(distance / spacing, count);
    const index = Math.floor(place);
    return profile[index] + (profile[index + 1] - profile[index]) * (place - index);
  }
  // Straight lines would slope a box's sides. It takes in the samples on its very edge, so that it is never empty.
  const form =
    shape === BOX ? { ...exact, support: exact.support + 1e-9 } : { support: count * spacing, weight: tabulated };
  const kernel = { ...form, polar, profile, spacing, repeatsEdges: true };
  checkCoverage(kernel, settings.filter);
  return kernel;
}
