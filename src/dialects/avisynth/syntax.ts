// The grammar of a linear script: assignments and expressions, with no functions of its own and no blocks.
import { UserError } from '../../platform/errors.ts';
import { type Statement, statementsOf, type Token } from '../../sidecars/avisynth-tokens.ts';
import { quoted } from '../../sidecars/lines.ts';

/** Says why a line cannot be translated. */
export class LineError extends UserError {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Invocation {
  readonly kind: 'call';
  readonly name: string;
  readonly line: number;
  /** Absent without brackets, where the name may be a variable's. */
  readonly args?: readonly { readonly name?: string; readonly value: Expression }[];
}

/** Chains are lists, so that a thousand joined Trims are no deeper than two. */
export type Expression =
  | Invocation
  | { readonly kind: 'literal'; readonly token: Token }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'dots'; readonly first: Expression; readonly calls: readonly Invocation[] }
  | { readonly kind: 'unary'; readonly sign: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly signs: readonly string[]; readonly operands: readonly Expression[] }
  | { readonly kind: 'choice'; readonly test: Expression; readonly yes: Expression; readonly no: Expression };

export interface Command {
  readonly line: number;
  readonly value: Expression;
  /** The variable that it sets, in lower case. */
  readonly target?: string;
  readonly returns: boolean;
}

export interface ParsedScript {
  readonly commands: readonly Command[];
  /** Every name that it calls or reads. */
  readonly calls: readonly Invocation[];
  /** One for each statement that is not among the commands. */
  readonly problems: readonly LineError[];
}

/** From the loosest to the tightest. */
const PRECEDENCE = [['||'], ['&&'], ['==', '!=', '<>', '<', '>', '<=', '>='], ['+', '-', '++'], ['*', '/', '%']];
const MOST_NESTED = 50;
const BLOCK_WORDS = ['function', 'if', 'else', 'for', 'while', 'try', 'catch'];

class Parser {
  readonly calls: Invocation[] = [];
  private at = 0;
  private depth = 0;

  constructor(private readonly statement: Statement) {}

  /** Several may stand on one line. */
  commands(): Command[] {
    const commands: Command[] = [];
    for (let first = this.peek(); first; first = this.peek()) {
      if (BLOCK_WORDS.includes(first.text.toLowerCase()))
        this.fail(`Only a linear script opens as steps, and "${first.text}" starts a block.`);
      this.take('global');
      const returns = this.take('return');
      const target = returns ? undefined : this.label()?.toLowerCase();
      commands.push({ line: first.line, target, returns, value: this.expression() });
    }
    return commands;
  }

  private peek(ahead = 0): Token | undefined {
    return this.statement.tokens.at(this.at + ahead);
  }

  private take(text: string): boolean {
    const found = this.peek()?.text.toLowerCase() === text;
    if (found) this.at++;
    return found;
  }

  private fail(message: string): never {
    throw new LineError(this.peek()?.line ?? this.statement.lastLine, message);
  }

  private missing(wanted: string): never {
    const found = this.peek()?.text;
    if (found === '"') this.fail('A quotation mark is not closed.');
    this.fail(found ? `It has ${quoted(found)} where ${wanted} belongs.` : `It ends where ${wanted} belongs.`);
  }

  /** Takes a name and an equals sign, if they come next. */
  private label(): string | undefined {
    const name = this.peek();
    if (name?.kind !== 'name' || this.peek(1)?.text !== '=') return undefined;
    this.at += 2;
    return name.text;
  }

  private nested(parse: () => Expression): Expression {
    if (++this.depth > MOST_NESTED) this.fail('It is nested too deeply.');
    const result = parse();
    this.depth--;
    return result;
  }

  private expression(): Expression {
    return this.nested(() => {
      const test = this.binary(0);
      if (!this.take('?')) return test;
      const yes = this.expression();
      if (!this.take(':')) this.missing('a colon');
      return { kind: 'choice', test, yes, no: this.expression() };
    });
  }

  private binary(level: number): Expression {
    if (level === PRECEDENCE.length) return this.unary();
    const [signs, operands] = [[] as string[], [this.binary(level + 1)]];
    for (let sign; (sign = PRECEDENCE[level].find((each) => this.take(each)));) {
      signs.push(sign);
      operands.push(this.binary(level + 1));
    }
    return signs.length > 0 ? { kind: 'binary', signs, operands } : operands[0];
  }

  private unary(): Expression {
    const sign = ['-', '+', '!'].find((each) => this.take(each));
    if (sign) return { kind: 'unary', sign, operand: this.nested(() => this.unary()) };
    const first = this.atom();
    const calls: Invocation[] = [];
    while (this.take('.')) calls.push(this.call());
    return calls.length > 0 ? { kind: 'dots', first, calls } : first;
  }

  private atom(): Expression {
    const token = this.peek();
    if (token?.kind === 'name') return this.call();
    if (token && token.kind !== 'sign') {
      this.at++;
      return { kind: 'literal', token };
    }
    if (this.take('[')) return { kind: 'list', items: this.listUntil(']', () => this.expression()) };
    if (!this.take('(')) this.missing('a value');
    const inner = this.expression();
    return this.take(')') ? inner : this.missing('a closing bracket');
  }

  private listUntil<Item>(end: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.take(end)) {
      if (items.length > 0 && !this.take(',')) this.missing('a comma or a closing bracket');
      items.push(item());
    }
    return items;
  }

  private call(): Invocation {
    const token = this.peek();
    if (token?.kind !== 'name') return this.missing("a function's name");
    this.at++;
    const argument = () => ({ name: this.label(), value: this.expression() });
    const args = this.take('(') ? this.listUntil(')', argument) : undefined;
    const call = { kind: 'call', name: token.text, line: token.line, args } as const;
    this.calls.push(call);
    return call;
  }
}

export function parseScript(script: string): ParsedScript {
  const parsed: Omit<ParsedScript, 'problems'>[] = [];
  const problems: LineError[] = [];
  let braces = 0;
  for (const statement of statementsOf(script)) {
    const count = (sign: string) => statement.tokens.filter(({ text }) => text === sign).length;
    // A block has been named by its first line.
    const isInBlock = braces > 0 || (statement.tokens.at(0)?.text === '{' && problems.length > 0);
    braces = Math.max(0, braces + count('{') - count('}'));
    const parser = new Parser(statement);
    try {
      if (!isInBlock) parsed.push({ commands: parser.commands(), calls: parser.calls });
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      problems.push(error);
    }
  }
  return { commands: parsed.flatMap((each) => each.commands), calls: parsed.flatMap((each) => each.calls), problems };
}
