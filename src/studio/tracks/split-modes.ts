// The ways to split an export into several files, and what each one's box takes.
import type { Split } from '../../project/schema/files.ts';
import { bytesOf } from '../../project/sizes.ts';
import { clock, duration, fileSize, number, type Syntax } from '../ui/syntaxes.ts';

export interface SplitMode {
  readonly label: string;
  /** What choosing it sets. */
  readonly start?: Split;
  /** The key of a recipe's `split` that its box edits. */
  readonly key?: string;
  readonly field?: { readonly label: string; readonly syntax: Syntax<Split> };
}

type Parts = Extract<Split, { parts: unknown }>['parts'];

const seconds: Syntax<number> = {
  expected: clock.expected,
  parse(text) {
    const time = clock.parse(text);
    return time && time / 1e9;
  },
  format: duration.format,
};

function listOf<Item>(
  item: Syntax<Item>,
  expected: string,
  fits = (items: Item[]) => items.length > 0,
): Syntax<Item[]> {
  return {
    expected,
    parse(text) {
      // 1,500 could be one number or two.
      if (/\d,\d{3}(?!\d)/.test(text)) return undefined;
      const items = text.split(/[,;]/).map((each) => item.parse(each.trim()));
      return items.every((each) => each !== undefined) && fits(items) ? items : undefined;
    },
    format: (items) => items.map(item.format).join(', '),
  };
}

function rangesOf(point: Syntax<number>, expected: string): Syntax<Parts> {
  const range: Syntax<Parts[number]> = {
    expected,
    parse(text) {
      const [, plus, from, to] = /^(\+?)\s*([^-–]*?)\s*[-–]\s*([^-–]*)$/.exec(text) ?? [];
      if (plus === undefined) return undefined;
      const [start, end] = [from, to].map((each) => (each ? (point.parse(each) ?? NaN) : undefined));
      return Number.isNaN(start) || Number.isNaN(end) ? undefined : { start, end, joined: plus === '+' || undefined };
    },
    format: ({ start, end, joined }) =>
      (joined ? '+' : '') + [start, end].map((at) => (at === undefined ? '' : point.format(at))).join('-'),
  };
  function rise(parts: Parts): boolean {
    let reached = 0;
    return parts.every(({ start = reached, end = Infinity }) => start >= reached && (reached = end) > start);
  }
  return listOf(range, expected, rise);
}

function mode<Value>(label: string, key: string, field: string, syntax: Syntax<Value>, example: Value): SplitMode {
  const splitOf = (value: Value) => Object.fromEntries([[key, value]]) as object as Split;
  return {
    ...{ label, key, start: splitOf(example) },
    field: {
      label: field,
      syntax: {
        expected: syntax.expected,
        parse(text) {
          const value = syntax.parse(text);
          return value === undefined ? undefined : splitOf(value);
        },
        format: (split) => (typeof split === 'object' && key in split ? syntax.format(Reflect.get(split, key)) : ''),
      },
    },
  };
}

const size: Syntax<number | string> = { ...fileSize, format: (written) => fileSize.format(bytesOf(written)) };
const counted = number({ whole: true, min: 1 });
const rising = (syntax: Syntax<number[]>): Syntax<number[]> => ({
  ...syntax,
  parse: (text) => syntax.parse(text)?.sort((a, b) => a - b),
});

export const SPLIT_MODES: readonly SplitMode[] = [
  { label: 'Do not split' },
  { label: 'A file for each range', start: 'ranges' },
  { label: 'A file for each chapter', start: 'chapters' },
  { label: 'A file for each jump of the date', start: 'dates' },
  { label: 'A file between blank stretches', start: 'blanks' },
  { label: 'A file for each change of format', start: 'changes' },
  mode('By size', 'size', 'Size', size, 4e9),
  mode('By size, as mkvmerge does', 'afterSize', 'Size', size, 700 * 2 ** 20),
  mode('By length', 'duration', 'Length', duration, 1800),
  mode(
    'At times',
    'times',
    'Times',
    rising(listOf(seconds, 'times with commas between them, such as 10:00, 25:30')),
    [600],
  ),
  mode(
    'At frames',
    'frames',
    'Frames',
    rising(listOf(counted, 'frame numbers from 1 with a comma and a space between them, such as 1000, 5000')),
    [1000],
  ),
  mode('Before chapters', 'chapters', 'Chapters', rising(listOf(counted, 'chapter numbers from 1, such as 2, 5')), [2]),
  mode(
    'Keep parts, by time',
    'parts',
    'Parts',
    rangesOf(seconds, 'rising ranges of time, such as 1:00-2:00, +5:00-, where + joins one to the one before'),
    [{ start: 60, end: 120 }],
  ),
  mode(
    'Keep parts, by frame',
    'frameParts',
    'Parts',
    rangesOf(
      number({ whole: true, min: 0 }),
      'rising ranges of frames, such as 100-500, +900-, where + joins one to the one before',
    ),
    [{ start: 100, end: 500 }],
  ),
];

export function modeOf(split: Split | undefined): SplitMode {
  // No chapters at all means every one.
  const plain = typeof split === 'object' && 'chapters' in split && split.chapters.length === 0 ? 'chapters' : split;
  const fits = ({ key, start }: SplitMode) =>
    typeof plain === 'object' ? key !== undefined && key in plain : start === plain;
  return SPLIT_MODES.find(fits) ?? SPLIT_MODES[0];
}
