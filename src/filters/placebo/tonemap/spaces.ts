// What the arguments and the tags say of the colours on either side.
import type { ClipInfo } from '../../../engine/clip.ts';
import { type FrameProps, UNSPECIFIED } from '../../../engine/props.ts';
import { MATRICES } from '../../resize/colour/matrices.ts';
import { D65, gamut, PRIMARIES, type Primaries } from '../../resize/colour/primaries.ts';
import { type ColourTags, completeTags, isSpecified } from '../../resize/colour/space.ts';
import { CAMERA, type Curve, power } from '../../resize/colour/transfers.ts';
import { CURVES, type Levels, levelsOf, SDR_WHITE, taggedTransfer, type TransferKind } from '../transfers.ts';

export interface Gamut {
  readonly label: string;
  readonly code: number;
  readonly toXyz: Primaries;
}

const known = (label: string, [code, toXyz]: readonly [number, Primaries]): Gamut => ({ label, code, toXyz });
const other = (label: string, toXyz: Primaries): Gamut => ({ label, code: UNSPECIFIED, toXyz });

/** By their numbers in `srcp` and `dstp`, which start at 1. */
// prettier-ignore
export const GAMUTS: readonly Gamut[] = [
  known('BT.601, 525 lines', PRIMARIES['170m']),
  known('BT.601, 625 lines', PRIMARIES['470bg']),
  known('BT.709', PRIMARIES['709']),
  known('BT.470 M', PRIMARIES['470m']),
  known('BT.2020', PRIMARIES['2020']),
  other('Apple RGB', gamut(D65, [0.625, 0.34], [0.28, 0.595], [0.155, 0.07])),
  other('Adobe RGB', gamut(D65, [0.64, 0.33], [0.21, 0.71], [0.15, 0.06])),
  other('ProPhoto', gamut([0.34567, 0.3585], [0.7347, 0.2653], [0.1596, 0.8404], [0.0366, 0.0001])),
  other('CIE 1931', gamut([1 / 3, 1 / 3], [0.7347, 0.2653], [0.2738, 0.7174], [0.1666, 0.0089])),
  known('DCI-P3', PRIMARIES['st431-2']),
  known('Display P3', PRIMARIES['st432-1']),
  other('V-Gamut', gamut(D65, [0.73, 0.28], [0.165, 0.84], [0.1, -0.03])),
  other('S-Gamut', gamut(D65, [0.73, 0.28], [0.14, 0.855], [0.1, -0.05])),
];

/** By their numbers in `srct` and `dstt`, which start at 1 and are older than those of `trc`. */
export const NUMBERED_TRANSFERS: readonly TransferKind[] = (
  [
    'bt1886',
    'srgb',
    'linear',
    'gamma18',
    'gamma22',
    'gamma28',
    'prophoto',
    'pq',
    'hlg',
    'vlog',
    'slog1',
    'slog2',
  ] as const
).map((name) => CURVES[name]);

/** What `srcl` and `dstl` say the light is that of. */
export const LIGHTS = ['By the transfer', 'Display', 'Scene, HLG', 'Scene, BT.709 to BT.1886', 'Scene, gamma 1.2'];
const [DISPLAY, SCENE_HLG, SCENE_709, SCENE_GAMMA] = [1, 2, 3, 4];

const DISPLAY_GAMMA = power(2.4);
/** Each decodes a scene's light to a display's. */
const RENDERINGS: Record<number, Curve | undefined> = {
  [SCENE_709]: {
    decode: (x) => DISPLAY_GAMMA.decode(CAMERA.encode(x)),
    encode: (x) => CAMERA.decode(DISPLAY_GAMMA.encode(x)),
  },
  [SCENE_GAMMA]: power(1.2),
};

const CAMERA_LOGS: readonly TransferKind[] = [CURVES.vlog, CURVES.slog1, CURVES.slog2];

export interface Space {
  readonly gamut: Gamut;
  readonly transfer: TransferKind;
  /** The display that the signal is meant for. */
  readonly levels: Levels;
  /** Between one channel's signal and its light. */
  readonly curve: Curve;
  /** True if the light is then scaled by a power of its luma. */
  readonly byLuma: boolean;
}

export function spaceOf(colours: Gamut, transfer: TransferKind, light: number, peak: number | undefined): Space {
  const kind = light || (transfer === CURVES.hlg ? SCENE_HLG : CAMERA_LOGS.includes(transfer) ? SCENE_GAMMA : DISPLAY);
  const rendering = RENDERINGS[kind];
  const own = transfer.curve(levelsOf(transfer, peak));
  const curve: Curve = rendering
    ? { decode: (x) => rendering.decode(own.decode(x)), encode: (x) => own.encode(rendering.encode(x)) }
    : own;
  const levels = levelsOf(transfer, rendering ? Math.min(curve.decode(1), peak ?? Infinity) : peak);
  return { gamut: colours, transfer, levels, curve, byLuma: kind === SCENE_HLG };
}

/** The clip's tags, with what is stated in their place, and guesses for the rest. HDR is taken to be BT.2020. */
export function sourceColours(
  clip: ClipInfo,
  srcp: number,
  srct: number,
): { tags: ColourTags; colours: Gamut; transfer: TransferKind } {
  const { props } = clip;
  const transfer = NUMBERED_TRANSFERS[srct - 1] ?? taggedTransfer(completeTags(clip, props).transfer);
  const stated: Gamut | undefined = GAMUTS[srcp - 1];
  const [wide] = PRIMARIES['2020'];
  const primaries = stated?.code ?? (transfer.peak && !isSpecified(props.primaries) ? wide : props.primaries);
  const matrix = primaries === wide && !isSpecified(props.matrix) ? MATRICES['2020ncl'][0] : props.matrix;
  const tags = completeTags(clip, { matrix, primaries, transfer: transfer.codes[0] ?? UNSPECIFIED });
  const tagged = Object.values(PRIMARIES).find(([code]) => code === tags.primaries) ?? PRIMARIES['709'];
  return { tags, colours: stated ?? known('', tagged), transfer };
}

/** Tags as the arguments that tell a resizer what its input is. */
export const asInput = ({ matrix, transfer, primaries }: ColourTags): Record<`${keyof ColourTags}_in`, number> => ({
  matrix_in: matrix,
  transfer_in: transfer,
  primaries_in: primaries,
});

/** Smaller peaks in HDR10 metadata are mistakes, most often of the unit. */
const LEAST_STATED_PEAK = 100;

/** The peak that HDR10 metadata gives: that of the content, unless the mastering display's is lower. */
export function statedPeak({ maxCll, mastering }: FrameProps): number | undefined {
  const peaks = [maxCll ?? 0, mastering?.luminanceMax ?? 0].filter((peak) => peak >= LEAST_STATED_PEAK);
  return peaks.length > 0 ? Math.min(...peaks, 10000) / SDR_WHITE : undefined;
}
