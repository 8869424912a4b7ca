import { UserError } from '../../platform/errors.ts';
import { quoted } from '../lines.ts';

/** Frames from `first` to `last`, both included. */
export interface FrameRange {
  readonly first: number;
  readonly last: number;
}

/** A line of a TFM or TDecimate file: frames, and what it says about them. */
export interface RangeLine extends FrameRange {
  /** Counted from 1. */
  readonly number: number;
  readonly words: readonly string[];
}

/** The file that lines come from, and the length of the clip that it is for. */
export interface LineContext {
  readonly name: string;
  readonly numFrames: number;
}

export const lineError = (name: string, number: number, problem: string): UserError =>
  new UserError(`line ${number} of ${name} ${problem}.`);

export const withoutComment = (line: string): string => line.replace(/[#;].*/s, '').trim();

/** The lines that are more than a comment. */
export const activeLines = (text: string): { number: number; content: string }[] =>
  text
    .split('\n')
    .map((line, index) => ({ number: index + 1, content: withoutComment(line) }))
    .filter(({ content }) => content !== '');

/** Reads `12 ...` or `12,40 ...`. A range that ends in 0 runs to the clip's last frame. */
export function parseRangeLine({ name, numFrames }: LineContext, number: number, content: string): RangeLine {
  const [, start, end, rest] = /^(\d+)(?:\s*,\s*(\d+))?\s+([^\s,].*)$/.exec(content) ?? [];
  if (rest === undefined) {
    throw lineError(
      name,
      number,
      `must be a frame or a range and then a code, as in "12,40 c", got ${quoted(content)}`,
    );
  }
  const first = Number(start);
  const last = end === undefined ? first : Number(end) || numFrames - 1;
  if (Math.max(first, last) >= numFrames) {
    throw lineError(name, number, `names frame ${Math.max(first, last)}, but the clip's last is ${numFrames - 1}`);
  }
  if (last < first) throw lineError(name, number, 'has a range that ends before it starts');
  return { number, first, last, words: rest.split(/\s+/) };
}

/** Calls `visit` with each frame of a range and its letter of a repeating pattern. */
export function repeatPattern(range: FrameRange, pattern: string, visit: (n: number, letter: string) => void): void {
  for (let n = range.first; n <= range.last; n++) visit(n, pattern[(n - range.first) % pattern.length]);
}
