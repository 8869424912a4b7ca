// A user shader is a row of blocks, each some `//!` directives and then a body.
import { suggestion } from '../../engine/suggest.ts';
import { UserError } from '../../platform/errors.ts';

/** A line of the user's file, counted from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

export interface Directive extends Place {
  readonly name: string;
  readonly words: readonly string[];
}

export interface Body extends Place {
  readonly text: string;
}

export interface Block {
  readonly directives: readonly Directive[];
  readonly body: Body;
}

const MAX_QUOTED = 40;
const DIRECTIVE = /^\s*\/\/!(.*)$/s;
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const OPENERS = ['PARAM', 'TEXTURE', 'BUFFER'];

export const errorAt = ({ file, line }: Place, problem: string): UserError =>
  new UserError(`${file}, line ${line}: ${problem}`);

export const quote = (text: string): string => `"${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text}"`;

export const decimal = (word: string): number | undefined =>
  DECIMAL.test(word) && Number.isFinite(Number(word)) ? Number(word) : undefined;

export const withoutComment = (line: string): string => line.split('//')[0].trim();

/** What stands before the first directive is a comment, as in mpv. */
export function splitBlocks(file: string, text: string): Block[] {
  const blocks: { directives: Directive[]; lines: string[]; end: number }[] = [];
  for (const [index, content] of text.split('\n').entries()) {
    const [name, ...words] = DIRECTIVE.exec(content)?.[1].trim().split(/\s+/) ?? [];
    const last = blocks.at(-1);
    if (name === undefined) {
      last?.lines.push(content);
      continue;
    }
    const directive = { file, line: index + 1, name, words };
    if (last?.lines.length === 0 && !OPENERS.includes(name)) {
      last.directives.push(directive);
      last.end = directive.line;
    } else blocks.push({ directives: [directive], lines: [], end: directive.line });
  }
  return blocks.map(({ directives, lines, end }) => ({
    directives,
    body: { file, line: end + 1, text: lines.join('\n') },
  }));
}

/** Checks a block against the directives that its kind has, and gives the last of each. */
export function directivesOf<Name extends string>(
  { directives }: Block,
  known: readonly Name[],
): Partial<Record<Name, Directive>> {
  const unknown = directives.find(({ name }) => !known.includes(name as Name));
  if (unknown)
    throw errorAt(unknown, `this block has no directive ${quote(unknown.name)}${suggestion(unknown.name, known)}`);
  return Object.fromEntries(directives.map((each) => [each.name, each])) as Partial<Record<Name, Directive>>;
}

/** `expected` completes "takes ...". */
export const misuse = (directive: Directive, expected: string): UserError =>
  errorAt(directive, `${directive.name} takes ${expected}, got ${quote(directive.words.join(' '))}.`);

export function nameIn(directive: Directive): string {
  const name = directive.words.join(' ');
  if (!/^[a-z_]\w*$/i.test(name)) throw misuse(directive, 'one name');
  return name;
}

export function wordIn<Word extends string>(directive: Directive, choices: readonly Word[]): Word {
  const word = directive.words.join(' ') as Word;
  if (!choices.includes(word)) throw misuse(directive, choices.join(' or '));
  return word;
}

/** Whole numbers from 1 up. `counts` says how many there may be. */
export function countsIn(directive: Directive, counts: readonly number[], expected: string): number[] {
  const numbers = directive.words.map((word) => decimal(word) ?? NaN);
  if (!counts.includes(numbers.length) || !numbers.every((each) => Number.isInteger(each) && each > 0)) {
    throw misuse(directive, expected);
  }
  return numbers;
}
