// Tone curves: each takes the light of a source's range into a display's.
import { UserError } from '../../../platform/errors.ts';
import { bt1886, type Levels, PQ, share, stretch } from '../transfers.ts';

type Tone = (light: number) => number;
type MakeTone = (from: Levels, to: Levels, param: number) => Tone;

/** For a curve that is defined on PQ signals, whose steps look even. */
function inPq(make: MakeTone): MakeTone {
  const encoded = ({ black, white }: Levels) => ({ black: PQ.encode(black), white: PQ.encode(white) });
  return (from, to, param) => {
    const tone = make(encoded(from), encoded(to), param);
    return (light) => PQ.decode(tone(PQ.encode(light)));
  };
}

/** For a curve that takes 0 to `peak` into 0 to 1, where 1 is the display's whole range. */
function relative(make: (peak: number, param: number) => Tone): MakeTone {
  return (from, to, param) => {
    const peak = (from.white - from.black) / (to.white - to.black);
    const tone = make(peak, param);
    return (light) => stretch(tone(peak * share(light, from)), to);
  };
}

/** The EETF of ITU-R BT.2390, whose knee has an offset of 0.5. A larger one leaves highlights more room. */
const bt2390: MakeTone = (from, to, offset) => {
  const [floor, ceiling] = [share(to.black, from), share(to.white, from)];
  const knee = ceiling - offset * (1 - ceiling);
  const lifted = (x: number) => x + floor * (1 - x) ** (floor > 0.25 ? 1 / floor : 4);
  // Lifting black lifts white a little too, which this takes back.
  const gain = ceiling / lifted(ceiling);
  function shoulder(x: number): number {
    const t = (x - knee) / (1 - knee);
    return knee + (1 - knee) * t * (1 - t) ** 2 + (ceiling - knee) * t * t * (3 - 2 * t);
  }
  return (signal) => {
    const x = share(signal, from);
    return stretch(floor + gain * (lifted(x > knee ? shoulder(x) : x) - floor), from);
  };
};

/** A parabola up to `pivot`, which stays as it is, and a cubic after it that straightens towards the peak. */
const spline: MakeTone = (from, to, wanted) => {
  const pivot = stretch(Math.max(0.1, Math.min(share(wanted, to), 0.9)), to);
  return (signal) => {
    if (signal < pivot) return signal + (to.black - from.black) * ((pivot - signal) / (pivot - from.black)) ** 2;
    const t = (signal - pivot) / (from.white - pivot);
    return signal - ((from.white - to.white) * t * t * (3 - t)) / 2;
  };
};

/** John Hable's filmic curve, with the constants that he published. */
const filmic = (x: number) => (x * (0.15 * x + 0.05) + 0.004) / (x * (0.15 * x + 0.5) + 0.06) - 1 / 15;

/** The curve runs from true black, so BT.1886 takes each range's black off and puts it back. */
const hable: MakeTone = (from, to) => {
  const peak = from.white / to.white;
  const [input, output, plain] = [from, to, { black: 0, white: 1 }].map(bt1886);
  return (light) => output.decode(plain.encode(filmic(peak * plain.decode(input.encode(light))) / filmic(peak)));
};

/** Straight up to `knee`, and then the hyperbola that leaves it at the same slope and reaches 1 at the peak. */
const mobius = relative((peak, knee) => {
  const bend = 1 / (1 - knee) - 1 / (peak - knee);
  return (x) => (x <= knee ? x : knee + (x - knee) / (1 + bend * (x - knee)));
});

const reinhard = relative((peak, contrast) => {
  const squeezed = (x: number) => x / (x + 1 / contrast - 1);
  return (x) => squeezed(x) / squeezed(peak);
});

const gamma = relative((peak, knee) => {
  const exponent = Math.log(knee) / Math.log(knee / peak);
  return (x) => (x <= knee ? x : (x / peak) ** exponent);
});

const linear: MakeTone = (from, to, gain) => (signal) => stretch(gain * share(signal, from), to);

interface ToneKind {
  readonly name: string;
  readonly label: string;
  /** Of `tone_mapping_param`. */
  readonly param?: { readonly usual: number; readonly min: number; readonly max: number };
  readonly make: MakeTone;
}

const fraction = (usual: number) => ({ usual, min: 0.01, max: 0.99 });
const GAIN = { usual: 1, min: 0.01, max: 10 };

/** By their numbers in `tone_mapping_algo`. */
export const TONE_CURVES: readonly ToneKind[] = [
  { name: 'clip', label: 'Clip', param: GAIN, make: (_, __, gain) => (light) => gain * light },
  { name: 'mobius', label: 'Mobius', param: fraction(0.3), make: mobius },
  { name: 'reinhard', label: 'Reinhard', param: fraction(0.5), make: reinhard },
  { name: 'hable', label: 'Hable', make: hable },
  { name: 'gamma', label: 'Gamma', param: fraction(0.3), make: gamma },
  { name: 'linear', label: 'Linear', param: GAIN, make: inPq(linear) },
  { name: 'bt2390', label: 'BT.2390', param: { usual: 1, min: 0.5, max: 2 }, make: inPq(bt2390) },
  { name: 'spline', label: 'Spline', param: { usual: 0.3, min: 0.15, max: 0.5 }, make: inPq(spline) },
];

const nearly = (a: number, b: number): boolean => Math.abs(a - b) < 1e-6;

/** Checks the parameter, of which 0 means the usual, and gives the curve for any two ranges. Nothing is brightened. */
export function toneCurve(algorithm: number, given: number): (from: Levels, to: Levels) => Tone {
  const { label, param, make } = TONE_CURVES[algorithm];
  if (given !== 0 && !param) throw new UserError(`tone_mapping_param means nothing to the ${label} curve.`);
  if (given !== 0 && param && (given < param.min || given > param.max)) {
    throw new UserError(`tone_mapping_param must be from ${param.min} to ${param.max} for ${label}, got ${given}.`);
  }
  return (source, display) => {
    // A source that never rises above the display's black would leave the curves no range to work in.
    const from = { black: source.black, white: Math.max(source.white, 10 * display.black) };
    const to = { black: display.black, white: Math.min(display.white, from.white) };
    const fits = nearly(from.black, to.black) && nearly(from.white, to.white) && param !== GAIN;
    const tone: Tone = fits ? (light) => light : make(from, to, given || (param?.usual ?? 0));
    const held = (light: number, { black, white }: Levels) => Math.max(black, Math.min(light, white));
    const ends = [from.black, from.white].map((light) => held(tone(light), to));
    return (light) => (light <= from.black ? ends[0] : light >= from.white ? ends[1] : held(tone(light), to));
  };
}

const DIMMED_TO = 0.7;
const splineCurve = toneCurve(
  TONE_CURVES.findIndex(({ name }) => name === 'spline'),
  0,
);

/** A curve that leaves mid-tones alone has no room for a bright sky. This one dims them, and is still steep at white. */
export function brightSceneCurve(source: Levels, display: Levels): Tone {
  const gain = Math.min(1, Math.max(DIMMED_TO, display.white / source.white));
  const tone = splineCurve({ black: gain * source.black, white: gain * source.white }, display);
  return (light) => tone(gain * light);
}
