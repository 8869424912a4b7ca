// libplacebo's scaling kernels, as data.
import { makeScaler, type Scaler, sinc } from '../../resize/scalers.ts';

/** A kernel or a window: a function from its centre out to `radius`. */
export interface Shape {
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
export const BOX: Shape = { radius: 0.5, resizable: true, weight: () => 1 };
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

export interface KernelKind {
  readonly shape: Shape;
  readonly window?: Scaler;
  readonly polar?: boolean;
  readonly blur?: number;
}

export const KINDS = {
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
