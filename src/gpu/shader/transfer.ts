// The functions `linearize` and `delinearize` that a pass may call. One table serves for any curve.
import type { Lookup } from './lookup.ts';

export interface Transfer {
  readonly decode: (signal: number) => number;
  readonly encode: (light: number) => number;
}

/** Points are evenly spaced in the fourth root, which crowds them near black, from 0 to 4^4. */
const POINTS_PER_UNIT = 2047;
const POINTS = 4 * POINTS_PER_UNIT + 1;
const LARGEST = 1e30;
const FUNCTIONS = { linearize: 'r', delinearize: 'g' };

const READ_CURVES = `
vec2 rw_curves(float x) {
  float at = min(sqrt(sqrt(max(x, 0.0))) * ${POINTS_PER_UNIT}.0, ${POINTS - 1.01});
  return mix(texelFetch(rw_transfer, int(at), 0).rg, texelFetch(rw_transfer, int(at) + 1, 0).rg, fract(at));
}`;

const tables = new WeakMap<Transfer, Lookup>();

function tableOf(transfer: Transfer): Lookup {
  const sample = (index: number) => {
    const value = transfer[index % 2 ? 'encode' : 'decode'](((index >> 1) / POINTS_PER_UNIT) ** 4);
    return value < LARGEST ? value : LARGEST;
  };
  const lookup = tables.get(transfer) ?? {
    size: [POINTS],
    channels: 2,
    samples: Float32Array.from({ length: 2 * POINTS }, (_, index) => sample(index)),
    filter: 'nearest',
    border: 'clamp-to-edge',
  };
  tables.set(transfer, lookup);
  return lookup;
}

/** Only for a pass that calls one of them without having its own. */
export function transferFunctions(
  code: string,
  transfer: Transfer,
): { lines: string[]; bound: { names: string[]; texture: Lookup } } | undefined {
  const needed = Object.entries(FUNCTIONS).filter(
    ([name]) =>
      new RegExp(`\\b${name}\\s*\\(`).test(code) && !new RegExp(`(vec\\d|float|define)\\s+${name}\\b`).test(code),
  );
  if (needed.length === 0) return undefined;
  const lines = needed.map(
    ([name, at]) =>
      `vec4 ${name}(vec4 c) { return vec4(rw_curves(c.r).${at}, rw_curves(c.g).${at}, rw_curves(c.b).${at}, c.a); }`,
  );
  return { lines: [READ_CURVES, ...lines], bound: { names: ['rw_transfer'], texture: tableOf(transfer) } };
}
