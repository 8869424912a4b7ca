// Lists of Trim calls in AviSynth scripts. They are picked out of scripts of which nothing else need be understood.
import { messageOf, UserError } from '../platform/errors.ts';
import { type Statement, statementsOf } from './avisynth-tokens.ts';
import { type Line, lineError } from './lines.ts';

/** Frames counted from 0, both ends included. With no `last`, it runs to the end of the video. */
export interface Trim {
  readonly first: number;
  readonly last?: number;
}

export interface TrimChoice {
  /** A spelling of "trim" that the line must use, such as `tRim`, or a pattern that its comment must match. */
  readonly label?: string;
  /** The line to read, from 1. It overrides `label`. */
  readonly line?: number;
  /** Takes only the trims of this clip. */
  readonly clip?: string;
  /** Searches from the bottom. */
  readonly reverse?: boolean;
}

/** An optional clip and a dot, the word itself, and its arguments. */
const CALL = /(?:\b(\w+)\s*\.\s*)?\b(trim)\s*\(([^()]*)(\)?)/gi;

function callsOf({ text }: Statement) {
  return [...text.matchAll(CALL)].map(({ 0: whole, 1: owner, 2: spelling, 3: list, 4: closed, index }) => {
    const args = list.split(',').map((arg) => arg.trim());
    const named = !owner && args.length > 2 && /^[a-z_]\w*$/i.test(args[0]);
    const clip = (named ? args.shift() : owner) ?? 'last';
    return { clip: clip.toLowerCase(), spelling, args: closed ? args : [], start: index, end: index + whole.length };
  });
}

/** As in AviSynth, a second number of 0 means the end, and a negative one is a length. */
function toTrim([start = '', end = '']: string[]): Trim | undefined {
  const [, key, digits] = /^(?:(end|length)\s*=\s*)?(-?\d{1,9})$/i.exec(end) ?? [];
  if (!/^\d{1,9}$/.test(start) || digits === undefined) return undefined;
  const [first, value] = [Number(start), Number(digits)];
  if (key) return { first, last: key.toLowerCase() === 'end' ? value : first + value - 1 };
  return value === 0 ? { first } : { first, last: value < 0 ? first - value - 1 : value };
}

function labelTest(label: string | undefined): (statement: Statement) => boolean {
  if (label === undefined) return () => true;
  if (label.toLowerCase() === 'trim') return (statement) => callsOf(statement).some((call) => call.spelling === label);
  try {
    const pattern = new RegExp(label, 'i');
    return ({ comment }) => pattern.test(comment);
  } catch (error) {
    throw new UserError(`The label is not a valid pattern. ${messageOf(error)}.`);
  }
}

/** The trims on the first line that has any and fits `choice`. */
export function parseTrims(name: string, script: string, { label, line, clip, reverse }: TrimChoice = {}): Trim[] {
  const wanted = (statement: Statement) =>
    callsOf(statement).filter((call) => !clip || call.clip === clip.toLowerCase());
  const fits = line ? ({ number, lastLine }: Statement) => number <= line && line <= lastLine : labelTest(label);
  const candidates = statementsOf(script).filter((statement) => wanted(statement).length > 0 && fits(statement));
  const chosen = candidates.at(reverse ? -1 : 0);
  if (!chosen) {
    const where = line ? ` on line ${line}` : label ? ` with the label "${label}"` : '';
    throw new UserError(`${name} has no Trim${clip ? ` of the clip "${clip}"` : ''}${where} outside comments.`);
  }
  return wanted(chosen).map((call, index, calls) => {
    const trim = toTrim(call.args);
    if (!trim) throw lineError(name, chosen, 'has a Trim whose frames are not plain numbers');
    const sinceLast = index > 0 ? chosen.text.slice(calls[index - 1].end, call.start) : '';
    if (/^\s*\.[^+]*$/.test(sinceLast)) throw lineError(name, chosen, 'trims a Trim; join them with ++ instead');
    if (trim.last !== undefined && trim.last < trim.first) {
      throw new UserError(`${name}, line ${chosen.number}: Trim(${call.args.join(',')}) ends before it starts.`);
    }
    return trim;
  });
}

/** The lines that hold trims. */
export const trimLines = (script: string): Line[] =>
  statementsOf(script)
    .filter((statement) => callsOf(statement).length > 0)
    .map(({ number, text, comment }) => ({ number, text: comment ? `${text} #${comment}` : text }));

/** One line of script. A last frame of 0 would mean the end, so frame 0 alone is written as a length. */
export const writeTrims = (trims: readonly Trim[]): string =>
  `${trims.map(({ first, last }) => `Trim(${first},${last === 0 ? -1 : (last ?? 0)})`).join('++')}\n`;
