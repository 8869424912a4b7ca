/** A function of one sample, and its inverse. */
export interface Curve {
  readonly encode: (light: number) => number;
  readonly decode: (signal: number) => number;
}

export interface Transfer {
  /** Absent for linear light. */
  readonly curve?: Curve;
  /** For HDR: the brightness of the curve's 1, in cd/m². */
  readonly peak?: number;
}

export const power = (gamma: number): Curve => ({
  encode: (light) => Math.max(light, 0) ** (1 / gamma),
  decode: (signal) => Math.max(signal, 0) ** gamma,
});

/** A power curve with a straight piece from zero to `knee`. */
export const powerWithToe = (gamma: number, alpha: number, knee: number, slope: number): Curve => ({
  encode: (light) => (light < knee ? light * slope : alpha * light ** (1 / gamma) - (alpha - 1)),
  decode: (signal) => (signal < knee * slope ? signal / slope : ((signal + alpha - 1) / alpha) ** gamma),
});

const logarithmic = (decades: number): Curve => ({
  encode: (light) => (light > 10 ** -decades ? 1 + Math.log10(light) / decades : 0),
  decode: (signal) => 10 ** ((Math.max(0, Math.min(signal, 2)) - 1) * decades),
});

/** What BT.601, BT.709 and BT.2020 cameras apply, and what BT.1886 displays undo. */
export const CAMERA = powerWithToe(1 / 0.45, 1.09929682680944, 0.018053968510807, 4.5);
const DISPLAY = power(2.4);

const SRGB = powerWithToe(2.4, 1.055010718947587, 0.003041282560128, 12.92);

/** xvYCC follows the camera's curve, mirrored about zero, beyond black and white. */
const extended = (way: keyof Curve) => (x: number) =>
  x >= 0 && x <= 1 ? DISPLAY[way](x) : Math.sign(x) * CAMERA[way](Math.abs(x));

// SMPTE ST 2084.
const [M1, M2] = [2610 / 16384, 2523 / 32];
const [C1, C2, C3] = [3424 / 4096, 2413 / 128, 2392 / 128];

const PQ: Curve = {
  encode(light) {
    const raised = Math.max(light, 0) ** M1;
    return light > 0 ? ((C1 + C2 * raised) / (1 + C3 * raised)) ** M2 : 0;
  },
  decode(signal) {
    const root = Math.max(0, Math.min(signal, 1.5)) ** (1 / M2);
    return (Math.max(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1);
  },
};

// ARIB STD-B67.
const [A, B, C] = [0.17883277, 0.28466892, 0.55991073];
const HLG_SYSTEM = power(1.2);

export const HLG_SCENE: Curve = {
  encode: (light) => (light <= 1 / 12 ? Math.sqrt(3 * Math.max(light, 0)) : A * Math.log(12 * light - B) + C),
  decode: (signal) =>
    signal <= 0.5 ? Math.max(signal, 0) ** 2 / 3 : (Math.exp((Math.min(signal, 2) - C) / A) + B) / 12,
};

const HLG: Curve = {
  encode: (light) => HLG_SCENE.encode(HLG_SYSTEM.encode(light)),
  decode: (signal) => HLG_SYSTEM.decode(HLG_SCENE.decode(signal)),
};

const VIDEO: Transfer = { curve: DISPLAY };

/** By VapourSynth's name, with the H.273 code point. Light is that of the display, as in zimg. */
export const TRANSFERS = {
  '709': [1, VIDEO],
  '470m': [4, { curve: power(2.2) }],
  '470bg': [5, { curve: power(2.8) }],
  '601': [6, VIDEO],
  '240m': [7, VIDEO],
  linear: [8, {}],
  log100: [9, { curve: logarithmic(2) }],
  log316: [10, { curve: logarithmic(2.5) }],
  xvycc: [11, { curve: { encode: extended('encode'), decode: extended('decode') } }],
  srgb: [13, { curve: SRGB }],
  '2020_10': [14, VIDEO],
  '2020_12': [15, VIDEO],
  st2084: [16, { curve: PQ, peak: 10000 }],
  'std-b67': [18, { curve: HLG, peak: 1000 }],
} as const satisfies Record<string, readonly [number, Transfer]>;
