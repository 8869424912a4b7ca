// What the studio's boxes take: values as people type them. Each reads all of the text, or none of it.
import type { Syntax as OptionSyntax } from '../../dialects/mkvmerge/options/syntax.ts';
import { lastWhere } from '../../engine/timeline.ts';
import { formatTimestamp } from '../../matroska/timestamp.ts';
import { formatTime } from './format.ts';

export interface Syntax<Value> extends OptionSyntax<Value> {
  /** Offered below the box. */
  suggestions?(): readonly string[];
}

const tidy = (text: string): string => text.normalize('NFKC').replace(/[−–]/g, '-').trim().toLowerCase();

/** Thousands set apart, as in 1,500.5 and 1 500,5 and 1.500,5. One point alone is always a decimal point. */
const GROUPED = /^([1-9]\d{0,2}([,. '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const PLAIN = /^(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/;

/** The numbers that a text can mean, the likelier first: "1,500" is 1500 or 1.5, and "1,5" is only 1.5. */
function readingsOf(text: string): number[] {
  const digits = text.replace(/^[-+] ?/, '');
  const [, grouped, , fraction = '0'] = (/^\d+\.\d+$/.test(digits) ? null : GROUPED.exec(digits)) ?? [];
  const readings = [
    grouped ? Number(`${grouped.replace(/\D/g, '')}.${fraction}`) : NaN,
    PLAIN.test(digits) ? Number(digits.replace(',', '.')) : NaN,
  ];
  return readings.filter(Number.isFinite).map((value) => (text.startsWith('-') && value !== 0 ? -value : value));
}

/** A number with a decimal point or comma, and with or without marks between its thousands. */
export const readNumber = (text: string): number | undefined => readingsOf(tidy(text)).at(0);

interface NumberRules {
  min?: number;
  max?: number;
  whole?: boolean;
  /** May be typed after the number. */
  unit?: string;
}

export function number({
  min = -Infinity,
  max = Infinity,
  whole = false,
  unit = '',
}: NumberRules = {}): Syntax<number> {
  const upTo = max < Infinity ? ` of ${max} or less` : '';
  const limits = min === -Infinity ? upTo : upTo ? ` from ${min} to ${max}` : ` of ${min} or more`;
  const fits = (value: number) => value >= min && value <= max && (!whole || Number.isSafeInteger(value));
  return {
    expected: `a ${whole ? 'whole ' : ''}number${limits}`,
    parse(typed) {
      const text = tidy(typed);
      const digits = unit && text.endsWith(tidy(unit)) ? text.slice(0, -tidy(unit).length).trim() : text;
      if (!whole) return readingsOf(digits).find(fits);
      // 1.000 is one to some and a thousand to others.
      return /^[-+]?[1-9]\d{0,2}\.\d{3}$/.test(digits) ? undefined : readingsOf(digits).slice(0, 1).find(fits);
    },
    format: String,
  };
}

const NANOSECONDS: [unit: RegExp, size: number][] = [
  [/^(h|hrs?|hours?)$/, 3600e9],
  [/^(m|mins?|minutes?)$/, 60e9],
  [/^(s|secs?|seconds?)$/, 1e9],
  [/^(ms|msecs?|milliseconds?)$/, 1e6],
];
const CLOCK = /^(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]?\d(?:[.,]\d{1,9})?)$/;

/** The nanoseconds in "1:30", "00:01:30,5", "90s" or "1 min 30 s". A number alone is not a time. */
function readTime(text: string): number | undefined {
  const [, hours = '0', minutes, seconds] = CLOCK.exec(text) ?? [];
  const terms = (seconds ? `${hours}h${minutes}m${seconds.replace(',', '.')}s` : text).split(/([a-z]+)/);
  if (terms.pop() !== '' || terms.length === 0) return undefined;
  let [total, larger] = [0, Infinity];
  for (let at = 0; at < terms.length; at += 2) {
    const size = NANOSECONDS.find(([unit]) => unit.test(terms[at + 1]))?.[1];
    const readings = /[-+]/.test(terms[at]) ? [] : readingsOf(terms[at].trim());
    // "1,500 s" could as well be 25 minutes as a second and a half.
    if (!size || size >= larger || readings.length === 0 || (readings.length > 1 && size > 1e6)) return undefined;
    [total, larger] = [total + Math.round(readings[0] * size), size];
  }
  return Number.isSafeInteger(total) ? total : undefined;
}

/** In nanoseconds. A number alone counts seconds. */
export const clock: Syntax<number> = {
  expected: 'a time, such as 1:30, 90s or 00:01:30.500',
  parse: (text) => readTime(tidy(text).replace(/^[^a-z:]+$/, '$&s')),
  format: (value) => formatTimestamp(value).replace(/0{6}$/, ''),
};

/** A length of time in seconds. */
export const duration: Syntax<number> = {
  expected: 'a length of time, such as 10 min, 90s or 1:30:00',
  parse: (text) => (clock.parse(text) ?? 0) / 1e9 || undefined,
  format: (seconds) => clock.format(Math.round(seconds * 1e9)).replace(/\.000$/, ''),
};

const LONGEST_DELAY = 86_400_000;

/** In whole milliseconds, which a number alone counts. */
export const delay: Syntax<number> = {
  expected: 'a delay in whole milliseconds or with its unit, such as 200, -80 ms or 1.5s',
  parse(typed) {
    const text = tidy(typed);
    const length = text.replace(/^[-+] ?/, '');
    const plain = /^\d/.test(length) ? number({ whole: true, unit: 'ms' }).parse(length) : undefined;
    const value = plain ?? (/^[^a-z:]*ms$/.test(length) ? NaN : (readTime(length) ?? NaN) / 1e6);
    if (!Number.isInteger(value) || value > LONGEST_DELAY) return undefined;
    return text.startsWith('-') && value > 0 ? -value : value;
  },
  format: String,
};

/** Times are shown to the millisecond, so one that is copied may lie this far before its frame. */
const ROUNDING = 0.000_501;

/** A frame by its number or its time. `times` has the start of each frame in seconds, and then the end of the last. */
export function frameIn(times: ArrayLike<number>): Syntax<number> {
  const frames = times.length - 1;
  const byNumber = number({ whole: true, min: 0, max: frames - 1 });
  return {
    expected: `a frame from 0 to ${frames - 1}, or a time up to ${formatTime(times[frames])}`,
    parse(text) {
      const time = readTime(tidy(text));
      if (time === undefined) return byNumber.parse(text);
      if (time / 1e9 > times[frames] + ROUNDING) return undefined;
      return lastWhere(frames, (n) => times[n] <= time / 1e9 + ROUNDING);
    },
    format: String,
  };
}

const BYTE_UNITS = Object.entries({ TB: 1e12, GB: 1e9, MB: 1e6, kB: 1e3 });
const BINARY_UNITS = Object.entries({ TiB: 2 ** 40, GiB: 2 ** 30, MiB: 2 ** 20, KiB: 2 ** 10, B: 1 });

/** In bytes. It needs its unit, since "700" alone could mean any. */
export const fileSize: Syntax<number> = {
  expected: 'a size with its unit, such as 25 MB, 4.7 GB or 700 MiB',
  parse(text) {
    const [, amount = '', unit = ''] = /^([^a-z]+)([kmgt]i?|(?=b))(?:b|bytes?)?$/.exec(tidy(text)) ?? [];
    const [, size = NaN] = [...BYTE_UNITS, ...BINARY_UNITS].find(([name]) => name.toLowerCase() === `${unit}b`) ?? [];
    const bytes = Math.round((readNumber(amount) ?? NaN) * size);
    return bytes > 0 && Number.isSafeInteger(bytes) ? bytes : undefined;
  },
  format(bytes) {
    const exact = [
      ...BYTE_UNITS.filter(([, size]) => bytes >= size && bytes % (size / 100) === 0),
      ...BINARY_UNITS.filter(([, size]) => bytes % size === 0),
    ];
    const [name, size] = exact.reduce((best, each) => (each[1] > best[1] ? each : best), ['B', 1]);
    return `${bytes / size} ${name}`;
  },
};
