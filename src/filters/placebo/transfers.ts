// libplacebo's transfer curves. Light is in multiples of SDR white.
import { type Curve, HLG_SCENE, power, powerWithToe, TRANSFERS } from '../resize/colour/transfers.ts';
import { UNSPECIFIED } from '../../engine/props.ts';

/** In cd/m², from ITU-R BT.2408. */
export const SDR_WHITE = 203;
/** What an SDR display's white is to its black. */
const SDR_CONTRAST = 1000;

/** The light at either end of a display's signal. */
export interface Levels {
  readonly black: number;
  readonly white: number;
}

export interface TransferKind {
  readonly label: string;
  /** The H.273 code points that mean it. The first is written. */
  readonly codes: readonly number[];
  /** For HDR: the light of a full signal. */
  readonly peak?: number;
  curve(levels: Levels): Curve;
}

/** `curve` with a straight line before it and after it. */
const between = (curve: Curve, signal: Levels, light: Levels): Curve => ({
  decode: (x) => stretch(curve.decode(stretch(x, signal)), light),
  encode: (x) => share(curve.encode(share(x, light)), signal),
});

/** Takes 0 to black and 1 to white. */
export const stretch = (x: number, { black, white }: Levels): number => black + x * (white - black);
/** Takes black to 0 and white to 1. */
export const share = (x: number, { black, white }: Levels): number => (x - black) / (white - black);

const upTo = (white: number): Levels => ({ black: 0, white });
const UNIT = upTo(1);

export function bt1886({ black, white }: Levels): Curve {
  const display = power(2.4);
  return between(display, { black: display.encode(black), white: display.encode(white) }, UNIT);
}

/** The power by which an HLG display of this peak raises luma. */
export const hlgGamma = (white: number): number => Math.max(1.2 + 0.42 * Math.log10((white * SDR_WHITE) / 1000), 1);

/** Gives the scene's light, before the display's gamma. */
function hlg({ black, white }: Levels): Curve {
  const lift = Math.sqrt(3 * (black / white) ** (1 / hlgGamma(white)));
  return between(HLG_SCENE, { black: lift, white: 1 }, upTo(white));
}

const PQ_PEAK = 10000 / SDR_WHITE;
export const PQ = between(TRANSFERS.st2084[1].curve, UNIT, upTo(PQ_PEAK));

/** A camera's curve: `slope * log10(gain * light + lift) + offset`, and straight below the signal `toe.end`. */
function cameraLog(
  label: string,
  [slope, gain, lift, offset]: number[],
  toe?: { end: number; zero: number; slope: number },
) {
  const curve: Curve = {
    decode: (x) => (toe && x < toe.end ? (x - toe.zero) / toe.slope : (10 ** ((x - offset) / slope) - lift) / gain),
    encode: (x) =>
      toe && x * toe.slope + toe.zero < toe.end
        ? x * toe.slope + toe.zero
        : slope * Math.log10(Math.max(gain * x + lift, 1e-9)) + offset,
  };
  return { label, codes: [], peak: curve.decode(1), curve: () => curve };
}

const sdr = (label: string, codes: number[], curve: Curve): TransferKind => ({
  label,
  codes,
  curve: (levels) => between(curve, UNIT, levels),
});

const gamma = (value: number, ...codes: number[]) => sdr(`Gamma ${value.toFixed(1)}`, codes, power(value));

export const CURVES = {
  bt1886: { label: 'BT.1886', codes: [1, 6, 7, 14, 15], curve: bt1886 },
  srgb: sdr('sRGB', [13], TRANSFERS.srgb[1].curve),
  linear: {
    label: 'Linear',
    codes: [8],
    curve: ({ white }) => ({ decode: (x) => x * white, encode: (x) => x / white }),
  },
  gamma18: gamma(1.8),
  gamma20: gamma(2),
  gamma22: gamma(2.2, 4),
  gamma24: gamma(2.4),
  gamma26: gamma(2.6),
  gamma28: gamma(2.8, 5),
  prophoto: sdr('ProPhoto', [], powerWithToe(1.8, 1, 1 / 512, 16)),
  pq: { label: 'PQ (HDR10)', codes: [16], peak: PQ_PEAK, curve: () => PQ },
  hlg: { label: 'HLG', codes: [18], peak: 1000 / SDR_WHITE, curve: hlg },
  vlog: cameraLog('V-Log', [0.241514, 1, 0.00873, 0.598206], { end: 0.181, zero: 0.125, slope: 5.6 }),
  slog1: cameraLog('S-Log1', [0.432699, 1, 0.037584, 0.646596]),
  slog2: cameraLog('S-Log2', [0.432699, 155 / 219, 0.037584, 0.646596], {
    end: 0.030001,
    zero: 0.030001,
    slope: 3.538813,
  }),
} satisfies Record<string, TransferKind>;

/** The curve that a tag stands for. */
export const taggedTransfer = (code: number): TransferKind =>
  Object.values<TransferKind>(CURVES).find(({ codes }) => codes.includes(code)) ?? CURVES.bt1886;

export const transferTag = ({ codes }: TransferKind): number => codes[0] ?? UNSPECIFIED;

/** The black that HDR masters are taken to have, in cd/m². */
const HDR_BLACK = 0.005;

/** A display for this curve, with the usual black. */
export function levelsOf(transfer: TransferKind, white = transfer.peak ?? 1): Levels {
  if (transfer.peak) return { black: HDR_BLACK / SDR_WHITE, white };
  return { black: transfer === CURVES.linear ? 0 : white / SDR_CONTRAST, white };
}
