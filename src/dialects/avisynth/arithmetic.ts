// Literals, operators, and the functions that give numbers and text.
import type { Clip } from '../../engine/clip.ts';
import { type Rational, toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import type { Token } from '../../sidecars/avisynth-tokens.ts';
import { Float, plain, type Value } from './call.ts';
import { ScriptClip } from './clips.ts';

const LONGEST_TEXT = 2 ** 16;

export const CONSTANTS = new Map<string, Value>([
  ['true', true],
  ['yes', true],
  ['false', false],
  ['no', false],
  ['undefined', undefined],
]);

export function literalOf({ kind, text }: Token): Value {
  if (kind === 'number') return text.includes('.') ? new Float(Number(text)) : Number(text.replace('$', '0x'));
  if (text.startsWith('"""')) return text.slice(3, -3);
  return text.startsWith('"') ? text.slice(1, -1) : text.slice(2, -1).replace(/\\([\\"])/g, '$1');
}

function numberOf(value: Value): number {
  const number = plain(value);
  if (typeof number === 'number') return number;
  throw new UserError(`It calculates with ${value instanceof ScriptClip ? 'a clip' : 'something that is no number'}.`);
}

export function truthOf(value: Value): boolean {
  if (typeof value === 'boolean') return value;
  throw new UserError('A condition must be true or false.');
}

/** A float if any of the operands is one. Adding 0 turns -0 into 0. */
const like = (operands: readonly Value[], result: number): Value =>
  operands.some((each) => each instanceof Float) ? new Float(result + 0) : Math.trunc(result) + 0;

export const unary = (sign: string, value: Value): Value =>
  sign === '!' ? !truthOf(value) : like([value], (sign === '-' ? -1 : 1) * numberOf(value));

const SUMS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '++': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

export function binary(sign: string, left: Value, right: Value): Value {
  if (sign === '&&' || sign === '||') return truthOf(right);
  const areText = typeof left === 'string' && typeof right === 'string';
  if (areText && sign === '+') {
    if (left.length + right.length > LONGEST_TEXT) throw new UserError('Its text is too long.');
    return left + right;
  }
  if (sign in SUMS) {
    const result = SUMS[sign](numberOf(left), numberOf(right));
    if (!Number.isFinite(result)) throw new UserError('It divides by zero, or its result is too large.');
    return like([left, right], result);
  }
  const areFlags = typeof left === 'boolean' && typeof right === 'boolean';
  const [a, b] = [left, right].map((each) => (areText || areFlags ? String(each).toLowerCase() : numberOf(each)));
  if (a === b) return ['==', '<=', '>='].includes(sign);
  return sign === '!=' || sign.includes(a < b ? '<' : '>');
}

const whole = (round: (value: number) => number) => (values: readonly Value[]) => round(numberOf(values[0])) + 0;
const real = (compute: (...values: number[]) => number) => (values: readonly Value[]) =>
  new Float(compute(...values.map(numberOf)));
const picked = (pick: (...values: number[]) => number) => (values: readonly Value[]) =>
  like(values, pick(...values.slice(0, 100).map(numberOf)));

/** By name in lower case. */
export const CALCULATIONS = new Map<string, (values: readonly Value[]) => Value>([
  ['int', whole(Math.trunc)],
  ['floor', whole(Math.floor)],
  ['ceil', whole(Math.ceil)],
  ['round', whole((value) => Math.sign(value) * Math.round(Math.abs(value)))],
  ['float', real(Number)],
  ['sqrt', real(Math.sqrt)],
  ['pow', real(Math.pow)],
  ['abs', picked(Math.abs)],
  ['min', picked(Math.min)],
  ['max', picked(Math.max)],
  ['default', ([value, otherwise]) => value ?? otherwise],
  // Paths count from the script's folder anyway.
  ['scriptdir', () => './'],
]);

export function rateOf({ timeline }: Clip): Rational {
  if (!timeline.fps) throw new UserError("It asks for the frame rate, and this video's varies.");
  return timeline.fps;
}

/** What a script may ask of a clip, by name in lower case. */
export const PROPERTIES = new Map<string, (clip: Clip) => Value>([
  ['width', (clip) => clip.width],
  ['height', (clip) => clip.height],
  ['framecount', (clip) => clip.numFrames],
  ['framerate', (clip) => new Float(toNumber(rateOf(clip)))],
  ['frameratenumerator', (clip) => rateOf(clip).num],
  ['frameratedenominator', (clip) => rateOf(clip).den],
  ['bitspercomponent', ({ format }) => format.bits],
  ['isrgb', ({ format }) => format.family === 'rgb'],
  ['isyuv', ({ format }) => format.family !== 'rgb'],
  ['isyv12', ({ format }) => format.name === 'YUV420P8'],
  ['isyuy2', ({ format }) => format.name === 'YUV422P8'],
]);
