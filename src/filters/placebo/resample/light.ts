import type { Curve } from '../../resize/colour/transfers.ts';
import { levelsOf, share, stretch, type TransferKind } from '../transfers.ts';

const unit = (x: number): number => Math.max(0, Math.min(x, 1));

/** Light from 0 to 1 is a logistic function of the values that are scaled. */
export function sigmoid(centre: number, slope: number): Curve {
  const logistic = (x: number) => 1 / (1 + Math.exp(slope * (centre - x)));
  const ends = { black: logistic(0), white: logistic(1) };
  return {
    decode: (x) => share(logistic(unit(x)), ends),
    encode: (light) => centre - Math.log(1 / stretch(unit(light), ends) - 1) / slope,
  };
}

/** Light as a share of the curve's peak, so that the sigmoid clips no HDR. */
export function relativeLight(transfer: TransferKind): Curve {
  const { decode, encode } = transfer.curve(levelsOf(transfer));
  // The cameras' curves start below zero.
  const ends = { black: Math.min(decode(0), 0), white: decode(1) };
  return { decode: (x) => share(decode(Math.min(x, 2)), ends), encode: (light) => encode(stretch(light, ends)) };
}

/** Encodes a signal as the values that are scaled. There is none if those are the signal itself. */
export function workingCurve(light: Curve | undefined, shape: Curve | undefined): Curve | undefined {
  if (!light) return shape;
  if (!shape) return { encode: light.decode, decode: light.encode };
  return { encode: (x) => shape.encode(light.decode(x)), decode: (x) => light.encode(shape.decode(x)) };
}
