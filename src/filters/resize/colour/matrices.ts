import type { Matrix } from './matrix3.ts';
import type { Primaries } from './primaries.ts';
import { CAMERA, type Curve, HLG_SCENE, type Transfer, TRANSFERS } from './transfers.ts';

/** A step of a colour conversion: a matrix, or a curve to encode with on each plane that has one. */
export type Step = { readonly matrix: Matrix } | { readonly curves: readonly (Curve | undefined)[] };

/** The steps from R'G'B' to a picture's three planes. */
export type Encoding = (primaries: Primaries, transfer: Transfer) => Step[];

export const reversed = ({ encode, decode }: Curve): Curve => ({ encode: decode, decode: encode });

export const onAllPlanes = (curve: Curve): Step => ({ curves: [curve, curve, curve] });

function lumaAndDifferences(red: number, blue: number): Step[] {
  const luma = [red, 1 - red - blue, blue];
  const difference = (plane: number) =>
    luma.map((weight, index) => (Number(index === plane) - weight) / (2 - 2 * luma[plane]));
  return [{ matrix: [luma, difference(2), difference(0)] }];
}

/** BT.2020's constant luminance: luma is summed in linear light, and each sign of a difference has its own scale. */
function constantLuminance(red: number, blue: number): Step[] {
  function difference(weight: number): Curve {
    const span = (sample: number) => 2 * (sample < 0 ? CAMERA.encode(1 - weight) : 1 - CAMERA.encode(weight));
    return { encode: (sample) => sample / span(sample), decode: (sample) => sample * span(sample) };
  }
  // prettier-ignore
  return [
    onAllPlanes(reversed(CAMERA)),
    { matrix: [[red, 1 - red - blue, blue], [0, 0, 1], [1, 0, 0]] },
    onAllPlanes(CAMERA),
    { matrix: [[1, 0, 0], [-1, 1, 0], [-1, 0, 1]] },
    { curves: [undefined, difference(blue), difference(red)] },
  ];
}

const over = (denominator: number, rows: Matrix): Step => ({
  matrix: rows.map((row) => row.map((value) => value / denominator)),
});

/** BT.2100 defines it for HLG and PQ. */
function ictcp(_: Primaries, transfer: Transfer): Step[] {
  const hlg = transfer === TRANSFERS['std-b67'][1];
  const curve = hlg ? HLG_SCENE : TRANSFERS.st2084[1].curve;
  // prettier-ignore
  return [
    onAllPlanes(reversed(curve)),
    over(4096, [[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]),
    onAllPlanes(curve),
    over(4096, hlg
      ? [[2048, 2048, 0], [3625, -7465, 3840], [9500, -9212, -288]]
      : [[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]]),
  ];
}

const bt601: Encoding = () => lumaAndDifferences(0.299, 0.114);

/** By VapourSynth's name, with the H.273 code point. */
// prettier-ignore
export const MATRICES = {
  rgb: [0, () => []],
  '709': [1, () => lumaAndDifferences(0.2126, 0.0722)],
  fcc: [4, () => lumaAndDifferences(0.3, 0.11)],
  '470bg': [5, bt601],
  '170m': [6, bt601],
  '240m': [7, () => lumaAndDifferences(0.212, 0.087)],
  ycgco: [8, () => [over(4, [[1, 2, 1], [-1, 2, -1], [2, 0, -2]])]],
  '2020ncl': [9, () => lumaAndDifferences(0.2627, 0.0593)],
  '2020cl': [10, () => constantLuminance(0.2627, 0.0593)],
  chromancl: [12, ([, luminance]) => lumaAndDifferences(luminance[0], luminance[2])],
  chromacl: [13, ([, luminance]) => constantLuminance(luminance[0], luminance[2])],
  ictcp: [14, ictcp],
} as const satisfies Record<string, readonly [number, Encoding]>;
