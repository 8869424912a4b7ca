import { UserError } from '../../../platform/errors.ts';

/** The names of the clips, in order. */
export const EXPR_VARS = 'xyzabcdefghijklmnopqrstuvw';

/** Keeps the compiled function within what browsers accept. */
const MAX_WORDS = 2000;

/** What each operator means. Its number of parameters is the number of values that it takes from the stack. */
export const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  abs: (a) => Math.abs(a),
  sqrt: (a) => Math.sqrt(Math.max(a, 0)),
  exp: (a) => Math.exp(a),
  log: (a) => Math.log(a),
  pow: (a, b) => a ** b,
  sin: (a) => Math.sin(a),
  cos: (a) => Math.cos(a),
  '>': (a, b) => Number(a > b),
  '<': (a, b) => Number(a < b),
  '=': (a, b) => Number(a === b),
  '>=': (a, b) => Number(a >= b),
  '<=': (a, b) => Number(a <= b),
  and: (a, b) => Number(a > 0 && b > 0),
  or: (a, b) => Number(a > 0 || b > 0),
  xor: (a, b) => Number(a > 0 !== b > 0),
  not: (a) => Number(!(a > 0)),
  '?': (a, b, c) => (a > 0 ? b : c),
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operator = keyof typeof OPERATORS;

export type Term =
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'clip'; readonly index: number }
  | { readonly kind: 'operation'; readonly operator: Operator; readonly operands: readonly Term[] };

export const evaluate = (operator: Operator, [a, b, c]: readonly number[]): number => OPERATORS[operator](a, b, c);

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SHUFFLE = /^(dup|swap)(\d*)$/;

function operation(operator: Operator, operands: Term[]): Term {
  const values = operands.flatMap((operand) => (operand.kind === 'constant' ? [operand.value] : []));
  if (values.length < operands.length) return { kind: 'operation', operator, operands };
  return { kind: 'constant', value: Math.fround(evaluate(operator, values)) };
}

function leaf(word: string, clips: number): Term {
  if (NUMBER.test(word)) return { kind: 'constant', value: Math.fround(Number(word)) };
  const index = word.length === 1 ? EXPR_VARS.indexOf(word) : -1;
  if (index < 0) throw new UserError(`expr has the word "${word}", which is no number, clip or operator.`);
  if (index >= clips) throw new UserError(`expr uses "${word}", which is clip ${index + 1}, but clips has ${clips}.`);
  return { kind: 'clip', index };
}

/** The terms that `result` depends on, and itself, in their order in `terms`. */
function neededFor(result: Term, terms: Term[]): Term[] {
  const needed = new Set([result]);
  for (const term of needed) if (term.kind === 'operation') term.operands.forEach((operand) => needed.add(operand));
  return terms.filter((term) => needed.has(term));
}

/**
 * Reads an expression in reverse Polish notation. Each term comes after its operands, and the last is the result.
 * Constant parts are worked out, and a part that is written twice is one term.
 */
export function parseExpression(text: string, clips: number): Term[] {
  const words = text.trim().split(/\s+/);
  if (words.length > MAX_WORDS) throw new UserError(`expr must have at most ${MAX_WORDS} words, got ${words.length}.`);
  const terms: Term[] = [];
  const known = new Map<string, Term>();
  const stack: Term[] = [];

  function push(term: Term): void {
    const key =
      term.kind === 'operation'
        ? [term.operator, ...term.operands.map((operand) => terms.indexOf(operand))].join()
        : Object.values(term).join();
    if (!known.has(key)) {
      known.set(key, term);
      terms.push(term);
    }
    stack.push(known.get(key) as Term);
  }

  words.forEach((word, position) => {
    const indexFromTop = (depth: number) => {
      if (depth < stack.length) return stack.length - 1 - depth;
      throw new UserError(`expr has too few values before "${word}", which is word ${position + 1}.`);
    };
    const [, shuffle, depth] = SHUFFLE.exec(word) ?? [];
    if (shuffle === 'dup') stack.push(stack[indexFromTop(Number(depth || 0))]);
    else if (shuffle === 'swap') {
      const [top, other] = [indexFromTop(0), indexFromTop(Number(depth || 1))];
      [stack[top], stack[other]] = [stack[other], stack[top]];
    } else if (Object.hasOwn(OPERATORS, word)) {
      const operator = word as Operator;
      push(operation(operator, stack.splice(indexFromTop(OPERATORS[operator].length - 1))));
    } else push(leaf(word, clips));
  });
  if (stack.length > 1) throw new UserError(`expr must end with one value, but leaves ${stack.length}.`);
  return neededFor(stack[0], terms);
}
