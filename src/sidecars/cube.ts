// .cube look-up tables, as Adobe specifies them and as DaVinci Resolve writes them.
import { UserError } from '../platform/errors.ts';
import { decodeText } from './text.ts';

export interface ColourTable {
  /** A curve for each channel, or a cube in which red changes fastest. */
  readonly dimensions: 1 | 3;
  readonly size: number;
  /** The inputs at the table's two ends, for red, green and blue. */
  readonly from: readonly number[];
  readonly to: readonly number[];
  /** Red, green and blue for each entry. */
  readonly entries: Float32Array;
}

const MOST_BYTES = 2 ** 26;
const LARGEST = { 1: 65536, 3: 129 };
/** How many numbers each keyword takes. */
const KEYWORDS = new Map([
  ['LUT_1D_SIZE', 1],
  ['LUT_3D_SIZE', 1],
  ['DOMAIN_MIN', 3],
  ['DOMAIN_MAX', 3],
  ['LUT_1D_INPUT_RANGE', 2],
  ['LUT_3D_INPUT_RANGE', 2],
  ['LUT_IN_VIDEO_RANGE', 0],
  ['LUT_OUT_VIDEO_RANGE', 0],
]);
/** Programs on a German or French computer write a decimal comma. */
const NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
/** Beyond this, a value is a mistake and not a colour. */
const LARGEST_VALUE = 1e9;

const fromVideoRange = (level: number): number => (1023 * level - 64) / 876;

function readLines(name: string, text: string) {
  const [stated, values] = [new Map<string, number[]>(), [] as number[]];
  for (const [index, line] of text.split('\n').entries()) {
    const words = line.split('#', 1)[0].trim().split(/\s+/);
    const keyword = words[0].toUpperCase();
    if (keyword === '' || keyword === 'TITLE') continue;
    const count = KEYWORDS.get(keyword);
    const numbers = words
      .slice(count === undefined ? 0 : 1)
      .map((word) => (NUMBER.test(word) ? Number(word.replace(',', '.')) : NaN));
    if (numbers.length !== (count ?? 3) || !numbers.every((each) => Math.abs(each) < LARGEST_VALUE)) {
      const expected =
        count === undefined
          ? 'three numbers'
          : `${keyword} and ${['no number', 'a number', 'two numbers', 'three numbers'][count]}`;
      throw new UserError(`${name}, line ${index + 1}: expected ${expected}, got "${line.trim().slice(0, 40)}".`);
    }
    if (stated.has(keyword)) throw new UserError(`${name}, line ${index + 1}: ${keyword} is given twice.`);
    if (count === undefined) values.push(...numbers);
    else stated.set(keyword, numbers);
  }
  return { stated, values };
}

/** The file's tables, in the order in which they apply: a curve, a cube, or both. */
export function parseCube(name: string, bytes: Uint8Array): ColourTable[] {
  const { stated, values } = readLines(name, decodeText(name, bytes, { maxBytes: MOST_BYTES, roughly: true }).text);
  const kinds = ([1, 3] as const).filter((dimensions) => stated.has(`LUT_${dimensions}D_SIZE`));
  if (kinds.length === 0) throw new UserError(`${name} is not a .cube table: it has no LUT_3D_SIZE or LUT_1D_SIZE.`);
  let used = 0;
  const tables = kinds.map((dimensions, place): ColourTable => {
    const [size] = stated.get(`LUT_${dimensions}D_SIZE`) as number[];
    if (!Number.isInteger(size) || size < 2 || size > LARGEST[dimensions]) {
      throw new UserError(`${name}: LUT_${dimensions}D_SIZE must be from 2 to ${LARGEST[dimensions]}, got ${size}.`);
    }
    const range = stated.get(`LUT_${dimensions}D_INPUT_RANGE`) ?? [0, 1];
    const [from, to] = ['DOMAIN_MIN', 'DOMAIN_MAX'].map((keyword, end) => {
      const levels = (place === 0 && stated.get(keyword)) || [range[end], range[end], range[end]];
      return place === 0 && stated.has('LUT_IN_VIDEO_RANGE') ? levels.map(fromVideoRange) : levels;
    });
    if (from.some((low, channel) => low >= to[channel])) throw new UserError(`${name}: its range of inputs is empty.`);
    const entries = Float32Array.from(values.slice(used, (used += 3 * size ** dimensions)));
    const isVideo = place === kinds.length - 1 && stated.has('LUT_OUT_VIDEO_RANGE');
    return { dimensions, size, from, to, entries: isVideo ? entries.map(fromVideoRange) : entries };
  });
  if (used !== values.length)
    throw new UserError(`${name} should have ${used / 3} rows of colours, but has ${values.length / 3}.`);
  return tables;
}
