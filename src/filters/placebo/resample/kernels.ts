// A kind of kernel and its settings become a table of weights.
import { UserError } from '../../../platform/errors.ts';
import type { Scaler } from '../../resize/scalers.ts';
import { BOX, type KernelKind, type KernelName, KINDS, type Shape } from './kinds.ts';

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
  const kernel = { ...form, polar, profile, spacing, edges: 'repeated' as const };
  checkCoverage(kernel, settings.filter);
  return kernel;
}
