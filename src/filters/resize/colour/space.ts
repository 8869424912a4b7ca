import type { Shape, Size } from '../../../engine/format.ts';
import { type FrameProps, UNSPECIFIED } from '../../../engine/props.ts';
import { type Encoding, MATRICES, onAllPlanes, reversed, type Step } from './matrices.ts';
import { diagonal, inverse, type Matrix } from './matrix3.ts';
import { gamutMatrix, PRIMARIES, type Primaries } from './primaries.ts';
import { type Transfer, TRANSFERS } from './transfers.ts';

/** H.273 code points. */
export type ColourTags = Pick<FrameProps, 'matrix' | 'transfer' | 'primaries'>;

const byCode = <T>(named: Record<string, readonly [number, T]>) => new Map(Object.values(named));

const encodings = byCode<Encoding>(MATRICES);
const transfers = byCode<Transfer>(TRANSFERS);
const gamuts = byCode<Primaries>(PRIMARIES);

export const RGB_MATRIX = MATRICES.rgb[0];
const WIDE_MATRICES: number[] = [MATRICES['2020ncl'][0], MATRICES['2020cl'][0], MATRICES.ictcp[0]];

const isHighDefinition = ({ width, height }: Size): boolean => width >= 1280 || height > 576;

/** The matrix that players assume for an untagged picture of this size. */
export const guessMatrix = (size: Size): number => MATRICES[isHighDefinition(size) ? '709' : '170m'][0];

function guessPrimaries(size: Size, matrix: number): number {
  if (WIDE_MATRICES.includes(matrix)) return PRIMARIES['2020'][0];
  if (isHighDefinition(size) || matrix === MATRICES['709'][0] || matrix === RGB_MATRIX) return PRIMARIES['709'][0];
  return PRIMARIES[size.height === 576 || size.height === 288 ? '470bg' : '170m'][0];
}

/** A picture's tags, with guesses in place of those that are unspecified, unknown or impossible for its format. */
export function completeTags(shape: Shape, tags: ColourTags): ColourTags {
  const usable = tags.matrix !== RGB_MATRIX && encodings.has(tags.matrix);
  const matrix = shape.format.family === 'rgb' ? RGB_MATRIX : usable ? tags.matrix : guessMatrix(shape);
  const usualTransfer = TRANSFERS[matrix === MATRICES.ictcp[0] ? 'st2084' : '709'][0];
  return {
    matrix,
    transfer: transfers.has(tags.transfer) ? tags.transfer : usualTransfer,
    primaries: gamuts.has(tags.primaries) ? tags.primaries : guessPrimaries(shape, matrix),
  };
}

export const isSpecified = (code: number | undefined): code is number => code !== undefined && code !== UNSPECIFIED;

function spaceOf(tags: ColourTags) {
  const transfer = transfers.get(tags.transfer) as Transfer;
  const primaries = gamuts.get(tags.primaries) as Primaries;
  return { transfer, primaries, encoding: encodings.get(tags.matrix) as Encoding };
}

/** A YUV or grey picture's matrix from R'G'B'. Those that are not one matrix get BT.2020's, which they resemble. */
export function linearMatrix(shape: Shape, tags: ColourTags): Matrix {
  const { encoding, primaries, transfer } = spaceOf(completeTags(shape, tags));
  const [step] = encoding(primaries, transfer);
  return 'matrix' in step ? step.matrix : linearMatrix(shape, { ...tags, matrix: MATRICES['2020ncl'][0] });
}

const undone = (steps: readonly Step[]): Step[] =>
  steps
    .toReversed()
    .map((step) =>
      'matrix' in step
        ? { matrix: inverse(step.matrix) }
        : { curves: step.curves.map((curve) => curve && reversed(curve)) },
    );

/** From linear light, where 1 is `white` cd/m², to R'G'B'. */
function fromLight({ curve, peak }: Transfer, white: number): Step[] {
  const gain = peak ? white / peak : 1;
  return [{ matrix: diagonal([gain, gain, gain]) }, ...(curve ? [onAllPlanes(curve)] : [])];
}

/** The steps between two sets of complete tags. There are none if they mean the same. */
export function conversionSteps(fromTags: ColourTags, toTags: ColourTags, white: number): Step[] {
  const [from, to] = [spaceOf(fromTags), spaceOf(toTags)];
  const sameLight = from.transfer === to.transfer && from.primaries === to.primaries;
  if (sameLight && from.encoding === to.encoding) return [];
  const gamut = from.primaries === to.primaries ? [] : [{ matrix: gamutMatrix(from.primaries, to.primaries) }];
  return [
    ...undone(from.encoding(from.primaries, from.transfer)),
    ...(sameLight ? [] : [...undone(fromLight(from.transfer, white)), ...gamut, ...fromLight(to.transfer, white)]),
    ...to.encoding(to.primaries, to.transfer),
  ];
}
