import { quoted } from '../lines.ts';
import { activeLines, type LineContext, lineError, parseRangeLine, type RangeLine, repeatPattern } from './lines.ts';

/** The weaves that TFM chooses from, in the order of their numbers. */
export const MATCHES = ['p', 'c', 'n', 'b', 'u'] as const;
export type Match = (typeof MATCHES)[number];

/** `l` and `h` are a combed `c` that keeps its bottom or its top field. */
export type Letter = Match | 'l' | 'h';

export const MATCH_PATTERN = /^[pcnbulh]+$/;
export const FLAG_PATTERN = /^[+-]+$/;

const OTHER_FIELD: Record<Letter, Letter> = { p: 'b', b: 'p', n: 'u', u: 'n', c: 'c', l: 'l', h: 'h' };

/** What a weave that is `letter` when matching from field `from` is called when matching from `to`. */
export const renameMatch = <T extends Letter>(letter: T, from: number, to: number): T =>
  from === to ? letter : (OTHER_FIELD[letter] as T);

const SETTINGS = {
  f: { name: 'field', min: -1, max: 1 },
  o: { name: 'order', min: -1, max: 1 },
  m: { name: 'mode', min: 0, max: 7 },
  P: { name: 'PP', min: 0, max: 7 },
  i: { name: 'MI', min: 0, max: 2048 ** 2 },
  M: { name: 'mthresh', min: -1, max: 255 },
} as const;

export type Settings = Record<(typeof SETTINGS)[keyof typeof SETTINGS]['name'], number>;

/** What a file forces on a clip. The arrays are sparse, and indexed by frame. */
export interface TfmOverrides {
  /** The field that the letters match from, if the file says: 1 for the top. */
  field?: number;
  readonly letters: (Letter | undefined)[];
  readonly combed: (boolean | undefined)[];
  readonly settings: (Partial<Settings> | undefined)[];
  /** Settings that TFM does not have, which forks of it add. They are skipped. */
  readonly unknown: RangeLine[];
}

export const noOverrides = (): TfmOverrides => ({ letters: [], combed: [], settings: [], unknown: [] });

/** The value of a `field = top` or `field = bottom` line. */
export function fieldLineValue(content: string): number | undefined {
  const side = /^field\s*=\s*(top|bottom)$/i.exec(content)?.[1].toLowerCase();
  return side === undefined ? undefined : Number(side === 'top');
}

export const fieldLine = (field: number): string => `field = ${field === 1 ? 'top' : 'bottom'}`;

export function forceLetter({ letters, combed }: TfmOverrides, n: number, letter: Letter): void {
  letters[n] = letter;
  if (letter === 'l' || letter === 'h') combed[n] = true;
}

export function forceFlag({ letters, combed }: TfmOverrides, n: number, sign: string): void {
  combed[n] = sign === '+';
  if (sign === '-' && (letters[n] === 'l' || letters[n] === 'h')) letters[n] = 'c';
}

function applySetting(overrides: TfmOverrides, line: RangeLine, fileName: string): void {
  const [code, given] = line.words;
  const { name, min, max } = SETTINGS[code as keyof typeof SETTINGS];
  const value = Number(given);
  if (line.words.length !== 2 || !Number.isInteger(value) || value < min || value > max) {
    throw lineError(fileName, line.number, `must set ${name} to one whole number from ${min} to ${max}`);
  }
  for (let n = line.first; n <= line.last; n++) overrides.settings[n] = { ...overrides.settings[n], [name]: value };
}

/** Reads an `ovr` file. */
export function parseTfmOverrides(text: string, context: LineContext): TfmOverrides {
  const overrides = noOverrides();
  const lines = activeLines(text);
  overrides.field = lines.length > 0 ? fieldLineValue(lines[0].content) : undefined;
  let lastMatched = -1;
  for (const { number, content } of lines.slice(overrides.field === undefined ? 0 : 1)) {
    const fail = (problem: string) => lineError(context.name, number, problem);
    if (/^crc32/i.test(content)) throw fail('belongs in an output file of TFM: give that as input, not as ovr');
    if (fieldLineValue(content) !== undefined) throw fail('names the field, which only the first line may do');
    const line = parseRangeLine(context, number, content);
    const [code, ...values] = line.words;
    if (Object.hasOwn(SETTINGS, code)) applySetting(overrides, line, context.name);
    else if (values.length === 0 && FLAG_PATTERN.test(code)) {
      repeatPattern(line, code, (n, sign) => forceFlag(overrides, n, sign));
    } else if (values.length === 0 && MATCH_PATTERN.test(code)) {
      if (line.first <= lastMatched) throw fail(`must start after frame ${lastMatched}, where the last matches ended`);
      lastMatched = line.last;
      repeatPattern(line, code, (n, letter) => forceLetter(overrides, n, letter as Letter));
    } else if (/^[a-z] -?\d+$/i.test(line.words.join(' ')) && !MATCH_PATTERN.test(code)) overrides.unknown.push(line);
    else throw fail(`has ${quoted(line.words.join(' '))}, which is not a run of matches, a run of signs or a setting`);
  }
  return overrides;
}
