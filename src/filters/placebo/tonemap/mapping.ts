// The tables that say what becomes of each colour. Between decoding and encoding, 0 is black and 1 the output's white.
import type { Table } from '../../../engine/kernel.ts';
import { IDENTITY, inverse, type Matrix, product } from '../../resize/colour/matrix3.ts';
import { gamutMatrix } from '../../resize/colour/primaries.ts';
import { CURVES, hlgGamma, type Levels } from '../transfers.ts';
import { brightSceneCurve, toneCurve } from './curves.ts';
import type { TonemapArguments } from './params.ts';
import { COARSE, FINE, segments } from './segments.ts';
import type { Space } from './spaces.ts';

const [PERCEPTUAL, SATURATION, ABSOLUTE] = [0, 2, 3];
const [CLIP, WARN, DESATURATE] = [0, 1, 3];
/** Beyond the whitest white of limited range, a signal means nothing. */
const HIGHEST_SIGNAL = 1.1;

/** How much of the curve for bright scenes is mixed in, and the light at which that curve ends. */
interface BrightScene {
  readonly share: number;
  readonly peak: number;
}

export interface Mapping {
  readonly decode: Table;
  /** For HLG: the gain at each luma. */
  readonly sourceGain?: Table;
  /** The tone curve of a frame whose light reaches `peak`, and is first multiplied by `exposure`. */
  tone(peak: number, exposure: number, bright?: BrightScene): Table;
  /** At each mapped level, the share of a colour that is mapped channel by channel. */
  readonly paleness: Table;
  readonly gamut: Matrix;
  readonly gamutMode: number;
  readonly targetGain?: Table;
  readonly encode: Table;
  /** The weights of luma before and after. */
  readonly lumas: readonly number[];
}

/** The light of a grey signal. */
export function greyLight({ curve, byLuma, levels: { white } }: Space, signal: number): number {
  const light = Math.max(curve.decode(Math.min(signal, HIGHEST_SIGNAL)), 0);
  return byLuma ? white * (light / white) ** hlgGamma(white) : light;
}

/** The black that a signal of 0 stands for. Colours are measured from it, so that dark ones keep their hue. */
const floorOf = ({ transfer, byLuma, levels }: Space): number => (transfer.peak || byLuma ? 0 : levels.black);

function gamutFor(from: Space, to: Space, intent: number): Matrix {
  if (intent === SATURATION) return IDENTITY;
  const [before, after] = [from.gamut.toXyz, to.gamut.toXyz];
  return intent === ABSOLUTE ? product(inverse(after), before) : gamutMatrix(before, after);
}

export function planMapping(args: TonemapArguments, from: Space, to: Space): Mapping {
  const { src_scale, dst_scale, desaturation_strength, desaturation_base, desaturation_exponent } = args;
  const curveFor = toneCurve(args.tone_mapping_algo, args.tone_mapping_param);
  const [sourceFloor, targetFloor] = [floorOf(from), floorOf(to)];
  const span = to.levels.white - targetFloor;
  /** The source's light that the kernels call 1. The knee of a clip then falls between two pieces. */
  const unit = (span * dst_scale) / src_scale;
  const scaled = ({ black, white }: Levels, gain: number): Levels => ({ black: black * gain, white: white * gain });
  const highest = from.transfer === CURVES.linear ? Infinity : HIGHEST_SIGNAL;
  const [sourceGamma, targetGamma] = [from, to].map(({ levels }) => hlgGamma(levels.white));

  let last: { key: string; table: Table } | undefined;
  function tone(peak: number, exposure: number, bright: BrightScene = { share: 0, peak }): Table {
    const gain = src_scale * exposure;
    const key = `${peak} ${gain} ${bright.share && [bright.share, bright.peak]}`;
    if (last?.key === key) return last.table;
    const [upTo, display] = [(white: number) => scaled({ ...from.levels, white }, gain), scaled(to.levels, dst_scale)];
    const [usual, roomy] = [curveFor(upTo(peak), display), brightSceneCurve(upTo(bright.peak), display)];
    const curve = bright.share
      ? (light: number) => (1 - bright.share) * usual(light) + bright.share * roomy(light)
      : usual;
    // The brightest channel must stay the brightest, though a curve may dip at settings that it was not made for.
    let most = 0;
    const mapped = (x: number) => (curve((x * unit + sourceFloor) * gain) / dst_scale - targetFloor) / span;
    last = { key, table: segments(COARSE, (x) => (most = Math.max(most, mapped(x)))) };
    return last.table;
  }

  return {
    decode: segments(FINE, (signal) => Math.max(from.curve.decode(Math.min(signal, highest)) - sourceFloor, 0) / unit),
    sourceGain: from.byLuma
      ? segments(COARSE, (x) => ((x * unit) / from.levels.white) ** (sourceGamma - 1))
      : undefined,
    tone,
    paleness: segments(
      COARSE,
      (x) => desaturation_strength * Math.max(Math.min(x, 1) - desaturation_base, 0) ** desaturation_exponent,
    ),
    gamut: gamutFor(from, to, args.intent),
    gamutMode: args.gamut_warning ? WARN : (args.gamut_mode ?? (args.intent === PERCEPTUAL ? DESATURATE : CLIP)),
    targetGain: to.byLuma ? segments(COARSE, (x) => Math.max(x, 1e-8) ** (1 / targetGamma - 1)) : undefined,
    encode: segments(FINE, (x) => Math.max(to.curve.encode(targetFloor + Math.min(x, 1) * span), 0)),
    lumas: [...from.gamut.toXyz[1], 0, ...to.gamut.toXyz[1], 0],
  };
}
