// Cuts an AviSynth script into statements and those into tokens. It takes any text, and leaves judging it to its readers.
import type { Line } from './lines.ts';

export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'sign';
  /** As it is written. */
  readonly text: string;
  readonly line: number;
}

/** One or more lines joined by backslashes. `text` has no comments, and its strings are emptied. */
export interface Statement extends Line {
  readonly lastLine: number;
  /** What follows its number signs. */
  readonly comment: string;
  readonly tokens: readonly Token[];
}

const PATTERNS = {
  end: /__END__\b[^]*/,
  comment: /#.*/,
  block: /\/\*[^]*?(?:\*\/|$)/,
  nested: /\[\*/,
  newline: /\n/,
  blank: /[^\S\n]+/,
  string: /"""[^]*?(?:"""(?!")|$)|e"(?:\\.|[^"\\\n])*"|"[^"\n]*"/,
  number: /\$[\da-f]+|\d+\.\d*(?![a-z_])|\.\d+|\d+/,
  name: /[a-z_\xc0-\uffff][\w\xc0-\uffff]*/,
  sign: /\+\+|&&|\|\||[=!<>]=|<>|[^]/,
};

type Kind = keyof typeof PATTERNS;

const KINDS = Object.keys(PATTERNS) as Kind[];
const ANY = KINDS.map((kind) => `(${PATTERNS[kind].source})`).join('|');

/** Where a comment in square brackets ends. These may hold one another. */
function nestedEnd(script: string, start: number): number {
  const marks = /\[\*|\*\]/g;
  marks.lastIndex = start;
  for (let depth = 0, mark = marks.exec(script); mark; mark = marks.exec(script)) {
    depth += mark[0] === '[*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return script.length;
}

function* piecesOf(script: string): Generator<Omit<Token, 'kind'> & { kind: Kind }> {
  const pattern = new RegExp(ANY, 'iy');
  for (let line = 1, found = pattern.exec(script); found; found = pattern.exec(script)) {
    const kind = KINDS[found.slice(1).findIndex((group) => group !== undefined)];
    if (kind === 'nested') pattern.lastIndex = nestedEnd(script, found.index);
    const text = script.slice(found.index, pattern.lastIndex);
    yield { kind, text, line };
    line += text.split('\n').length - 1;
  }
}

const emptyLine = (number: number) => ({ number, lastLine: number, text: '', comment: '', tokens: [] as Token[] });

const isToken = (piece: { kind: Kind }): piece is Token => ['name', 'number', 'string', 'sign'].includes(piece.kind);

/** Those that hold more than comments. A backslash at the end of a line, or at the start of the next, joins the two. */
export function statementsOf(script: string): Statement[] {
  const lines = [emptyLine(1)];
  for (const piece of piecesOf(script)) {
    const { kind, text, line } = piece;
    const current = lines[lines.length - 1];
    if (kind === 'newline') lines.push(emptyLine(line + 1));
    else if (kind === 'comment') current.comment += text.slice(1);
    else if (isToken(piece)) {
      if (current.tokens.push(piece) === 1) current.number = line;
      current.lastLine = line;
      current.text += kind === 'string' || text === '\\' ? ' ' : text;
    } else current.text += kind === 'blank' ? text : ' ';
  }

  const statements: typeof lines = [];
  let continued = false;
  for (const line of lines.filter(({ tokens }) => tokens.length > 0)) {
    const leads = line.tokens[0].text === '\\';
    const earlier = leads || continued ? statements.at(-1) : undefined;
    continued = line.tokens.at(-1)?.text === '\\';
    const tokens = line.tokens.slice(Number(leads), continued ? -1 : undefined);
    if (earlier) {
      for (const token of tokens) earlier.tokens.push(token);
      earlier.text += ` ${line.text.trim()}`;
      earlier.comment += line.comment;
      earlier.lastLine = line.lastLine;
    } else statements.push({ ...line, text: line.text.trim(), tokens });
  }
  return statements;
}
