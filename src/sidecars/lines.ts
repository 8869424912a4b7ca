import { UserError } from '../platform/errors.ts';

const MAX_QUOTED = 60;

export interface Line {
  /** From 1. */
  readonly number: number;
  /** Without blanks at either end. */
  readonly text: string;
}

/** The lines that are neither blank nor, where the format has them, comments. */
export const filledLines = (text: string, comment?: RegExp): Line[] =>
  text
    .split('\n')
    .map((line, index) => ({ number: index + 1, text: line.trim() }))
    .filter((line) => line.text !== '' && !comment?.test(line.text));

/** A piece of a user's file, short enough to stand in a message. */
export function quoted(text: string): string {
  const shown = text
    .trim()
    .slice(0, MAX_QUOTED)
    .replace(/\p{Cc}/gu, ' ');
  return `"${shown}${text.trim().length > MAX_QUOTED ? '…' : ''}"`;
}

/** An error such as `a.srt, line 4: "x" is not a time.` */
export const lineError = (name: string, line: Line, problem: string): UserError =>
  new UserError(`${name}, line ${line.number}: ${quoted(line.text)} ${problem}.`);

/** Splits `key = value` at the first separator. The key is in lower case, and empty if there is no separator. */
export function keyAndValue(text: string, separator: string): [key: string, value: string] {
  const at = text.indexOf(separator);
  return [text.slice(0, Math.max(at, 0)).trim().toLowerCase(), text.slice(at + 1).trim()];
}
