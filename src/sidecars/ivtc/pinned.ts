// Overrides count the frames that are left after the cuts, as TIVTC does. A last line of comment says which source frames
// those were, so that each override stays on its picture when the cuts change.
import { isUserError } from '../../platform/errors.ts';
import { rotatePattern } from './edit.ts';
import { type FrameRange, parseRangeLine, withoutComment } from './lines.ts';
import { FLAG_PATTERN, MATCH_PATTERN } from './tfm-overrides.ts';

/** The source frames that a clip is made of, in its order. Both ends are included. */
export type Kept = readonly (readonly [first: number, last: number])[];

export interface Overrides {
  /** A plain overrides file. */
  readonly text: string;
  /** Lines for source frames that are cut. They come back with their frames. */
  readonly cut: readonly string[];
}

interface Pin extends Pick<Overrides, 'cut'> {
  readonly kept: Kept;
}

interface Line extends FrameRange {
  readonly code: string;
  readonly comment: string;
}

const MARK = '\n#reweave ';

export const pinOverrides = ({ text, cut }: Overrides, kept: Kept): string =>
  text + MARK + JSON.stringify({ kept, cut } satisfies Pin);

function pinOf(file: string): Pin | undefined {
  const at = file.lastIndexOf(MARK);
  if (at < 0) return undefined;
  try {
    const { kept, cut } = JSON.parse(file.slice(at + MARK.length)) as Pin;
    const isSound = kept.every(([first, last]) => [first, last].every(Number.isSafeInteger) && first <= last);
    return isSound && cut.every((line) => typeof line === 'string') ? { kept, cut } : undefined;
  } catch {
    // Then it is a comment like any other.
    return undefined;
  }
}

export const isPinned = (file: string): boolean => pinOf(file) !== undefined;

/** Undefined for a line that names no frames, or is faulty. The filter says what is wrong with it. */
function parse(text: string, numFrames: number): Line | undefined {
  try {
    const { first, last, words } = parseRangeLine({ name: '', numFrames }, 0, withoutComment(text));
    return { first, last, code: words.join(' '), comment: /[#;].*/.exec(text)?.[0] ?? '' };
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}

const format = ({ first, last, code, comment }: Line): string =>
  `${first === last ? first : `${first},${last}`} ${code}${comment && ` ${comment}`}`;

/** What a line says about frames `from` to `to`, with their numbers raised by `shift`. */
function partOf(line: Line, from: number, to: number, shift = 0): Line[] {
  const [first, last] = [Math.max(line.first, from), Math.min(line.last, to)];
  if (first > last) return [];
  const repeats = MATCH_PATTERN.test(line.code) || FLAG_PATTERN.test(line.code);
  const code = repeats ? rotatePattern(line.code, first - line.first).slice(0, last - first + 1) : line.code;
  return [{ ...line, first: first + shift, last: last + shift, code }];
}

/** Each kept range, with what to add to its source frames to get the clip's. */
function runsOf(kept: Kept) {
  let length = 0;
  const runs = kept.map(([first, last]) => ({ first, last, shift: (length += last + 1 - first) - last - 1 }));
  return { runs, length };
}

/** TFM wants its matches in rising order, and each frame's only once. */
function withMatchesInOrder(lines: readonly (Line | string)[]): (Line | string)[] {
  const isMatch = (line: Line | string): line is Line => typeof line !== 'string' && MATCH_PATTERN.test(line.code);
  const matches = lines.filter(isMatch).sort((a, b) => a.first - b.first);
  let [next, free] = [0, 0];
  return lines.flatMap((line): (Line | string)[] => {
    if (!isMatch(line)) return [line];
    const rest = partOf(matches[next++], free, Infinity);
    free = (rest.at(0)?.last ?? free - 1) + 1;
    return rest;
  });
}

/** A file's overrides, numbered for these cuts. One with no pin is taken to be so already. */
export function overridesFor(file: string, kept: Kept): Overrides {
  const pin = pinOf(file);
  if (!pin) return { text: file, cut: [] };
  const text = file.slice(0, file.lastIndexOf(MARK));
  if (JSON.stringify(pin.kept) === JSON.stringify(kept)) return { text, cut: pin.cut };

  const [then, now] = [runsOf(pin.kept), runsOf(kept)];
  const written = text.trim() === '' ? [] : text.trimEnd().split('\n');
  const inSource = [
    ...written.flatMap((source): (Line | string)[] => {
      const line = parse(source, then.length);
      if (!line) return [source];
      return then.runs.flatMap(({ first, last, shift }) => partOf(line, first + shift, last + shift, -shift));
    }),
    ...pin.cut.flatMap((source) => parse(source, Infinity) ?? []),
  ];
  const lines = inSource.flatMap((line): (Line | string)[] =>
    typeof line === 'string' ? [line] : now.runs.flatMap(({ first, last, shift }) => partOf(line, first, last, shift)),
  );
  const outside = (line: Line) =>
    kept.reduce(
      (parts, [first, last]) =>
        parts.flatMap((part) => [...partOf(part, 0, first - 1), ...partOf(part, last + 1, Infinity)]),
      [line],
    );
  return {
    text: withMatchesInOrder(lines)
      .map((line) => `${typeof line === 'string' ? line : format(line)}\n`)
      .join(''),
    cut: inSource.flatMap((line) => (typeof line === 'string' ? [] : outside(line).map(format))),
  };
}

/** Source frames that get other numbers, with what is added to them. */
export type Shift = FrameRange & { readonly shift: number };

/** For a source whose parts have moved. Lines for frames that are in none of them any more are dropped. */
export function shiftedOverrides(file: string, shifts: readonly Shift[]): string {
  if (!isPinned(file)) return file;
  const { text, cut } = overridesFor(file, []);
  const lines = cut.flatMap((source) => parse(source, Infinity) ?? []);
  const moved = shifts.flatMap(({ first, last, shift }) => lines.flatMap((line) => partOf(line, first, last, shift)));
  return pinOverrides({ text, cut: moved.map(format) }, []);
}
