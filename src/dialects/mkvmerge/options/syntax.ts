// The kinds of value that mkvmerge's options take, each read from text and written back.
import { toBcp47 } from '../../../matroska/language.ts';
import { formatTimestamp } from '../../../matroska/timestamp.ts';
import { MAX_DELAY } from '../../../project/limits.ts';

export interface Syntax<T> {
  /** Completes "it must be ...". */
  readonly expected: string;
  parse(text: string): T | undefined;
  format(value: T): string;
}

export const anyText: Syntax<string> = { expected: 'text', parse: (text) => text, format: (text) => text };

export const fileName: Syntax<string> = { ...anyText, expected: 'a file name', parse: (text) => text || undefined };

export const language: Syntax<string> = {
  ...anyText,
  expected: 'a language code, such as en, ger or pt-BR',
  parse: toBcp47,
};

export const yesOrNo: Syntax<boolean> = {
  expected: 'yes or no',
  parse: (text) => (/^(1|yes|true|)$/i.test(text) ? true : /^(0|no|false)$/i.test(text) ? false : undefined),
  format: (value) => (value ? 'yes' : 'no'),
};

export function oneOf<const T extends string>(...words: T[]): Syntax<T> {
  return {
    expected: words.join(' or '),
    parse: (text) => words.find((word) => word === text.toLowerCase()),
    format: (word) => word,
  };
}

function bounded(kind: string, pattern: RegExp, min: number, max: number): Syntax<number> {
  return {
    expected: max < Number.MAX_SAFE_INTEGER ? `${kind} from ${min} to ${max}` : `${kind} of ${min} or more`,
    parse: (text) => (pattern.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined),
    format: String,
  };
}

export const whole = (min = 0, max = Number.MAX_SAFE_INTEGER): Syntax<number> =>
  bounded('a whole number', /^[-+]?\d+$/, min, max);

export const decimal = (min = 0, max = Number.MAX_SAFE_INTEGER): Syntax<number> =>
  bounded('a number', /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/, min, max);

export function listOf<T>(item: Syntax<T>, { separator = ',', length = 0, expected = '' } = {}): Syntax<T[]> {
  return {
    expected: expected || `values separated by "${separator}", each ${item.expected}`,
    parse(text) {
      const items = text.split(separator).map((part) => item.parse(part.trim()));
      const complete = items.every((value) => value !== undefined) && (!length || items.length === length);
      return complete ? (items as T[]) : undefined;
    },
    format: (items) => items.map(item.format).join(separator),
  };
}

export const ratio: Syntax<number> = {
  expected: 'a positive number or a fraction, such as 16/9',
  parse(text) {
    const [top, bottom = 1, ...more] = listOf(decimal(), { separator: '/' }).parse(text.replace(':', '/')) ?? [];
    return top > 0 && bottom > 0 && more.length === 0 ? top / bottom : undefined;
  },
  format: String,
};

const NANOSECONDS = new Map([
  ['h', 3600e9],
  ['m', 60e9],
  ['min', 60e9],
  ['s', 1e9],
  ['ms', 1e6],
  ['msec', 1e6],
  ['us', 1e3],
  ['µs', 1e3],
  ['ns', 1],
  ['nsec', 1],
]);
const FRAMES_PER_UNIT = new Map([
  ['fps', 1],
  ['p', 1],
  ['i', 0.5],
]);

function numberAndUnit(text: string): [amount: number, unit: string] {
  const [, amount = '', unit = ''] = /^([\d./]+)\s*([a-zµ]+)$/.exec(text.toLowerCase()) ?? [];
  return [decimal().parse(amount) ?? ratio.parse(amount) ?? NaN, unit];
}

/** In nanoseconds. */
export const time: Syntax<number> = {
  expected: 'a time, such as 00:01:30.5 or 90s',
  parse(text) {
    const clock = /^(?:(\d+):)?([0-5]?\d):([0-5]?\d(?:\.\d{1,9})?)$/.exec(text);
    if (clock) return Math.round((Number(clock[1] ?? 0) * 60 + Number(clock[2])) * 60e9 + Number(clock[3]) * 1e9);
    const [amount, unit] = numberAndUnit(text);
    const value = Math.round(amount * (NANOSECONDS.get(unit) ?? NaN));
    return Number.isSafeInteger(value) ? value : undefined;
  },
  format: (value) => formatTimestamp(value).replace(/\.0+$|0+$/, ''),
};

/** These rates stand for whole numbers slowed by 1000/1001. */
const NTSC_RATES = new Map([
  [23.976, 24],
  [23.98, 24],
  [29.97, 30],
  [59.94, 60],
]);

/** In nanoseconds, not rounded. */
export const frameDuration: Syntax<number> = {
  expected: 'a duration or a rate, such as 40ms, 25fps, 24000/1001p or 50i',
  parse(text) {
    const [amount, unit] = numberAndUnit(text);
    const nominal = NTSC_RATES.get(amount);
    const rate = (nominal ? nominal / 1.001 : amount) * (FRAMES_PER_UNIT.get(unit) ?? NaN);
    const value = FRAMES_PER_UNIT.has(unit) ? 1e9 / rate : amount * (NANOSECONDS.get(unit) ?? NaN);
    return value >= 1 && value < Number.MAX_SAFE_INTEGER ? value : undefined;
  },
  format(value) {
    const ntsc = Math.round(1.001e9 / value);
    return Math.abs(1.001e9 / ntsc - value) < 1
      ? `${ntsc * 1000}/1001fps`
      : `${Number((1e9 / value).toPrecision(12))}fps`;
  },
};

/** Every time is multiplied by `factor`, then `delay` milliseconds are added. */
export interface Sync {
  delay: number;
  factor: number;
}

export const sync: Syntax<Sync> = {
  expected: 'a delay in milliseconds with an optional factor, such as -200 or 0,25/24',
  parse(text) {
    const [first, second = '1', ...more] = text.split(',');
    const delay = whole(-MAX_DELAY, MAX_DELAY).parse(first);
    const factor = ratio.parse(second);
    return delay !== undefined && factor && more.length === 0 ? { delay, factor } : undefined;
  },
  format: ({ delay, factor }) => (factor === 1 ? String(delay) : `${delay},${factor}`),
};

/** 32 hexadecimal digits, or `=` and the name of the file whose UID is meant. */
export const segmentUid: Syntax<string> = {
  ...anyText,
  expected: '32 hexadecimal digits, or "=" and the name of a Matroska file',
  parse(text) {
    if (/^=./.test(text)) return text;
    const digits = text.toLowerCase().replace(/0x|\s/g, '');
    return /^[0-9a-f]{32}$/.test(digits) ? digits : undefined;
  },
};

/** Tracks by id (-1 is all) or by language. With `except`, all the others. */
export interface Selection {
  except?: boolean;
  items: (number | string)[];
}

export const ALL_TRACKS = -1;

function selectionOf(item: Syntax<number | string>): Syntax<Selection> {
  const items = listOf(item);
  return {
    expected: items.expected,
    parse(text) {
      const parsed = items.parse(text.replace(/^!/, ''));
      return parsed && (text.startsWith('!') ? { except: true, items: parsed } : { items: parsed });
    },
    format: (selection) => (selection.except ? '!' : '') + items.format(selection.items),
  };
}

export const trackSelection = selectionOf({
  expected: 'a track ID or a language',
  parse: (text) => whole(ALL_TRACKS).parse(text) ?? toBcp47(text),
  format: String,
});

export const attachmentSelection = selectionOf({
  expected: 'an attachment ID, with or without ":all" or ":first"',
  parse: (text) => (/^\d+:first$/.test(text) ? text : whole(ALL_TRACKS).parse(text.replace(/:all$/, ''))),
  format: String,
});
