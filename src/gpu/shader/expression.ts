// The arithmetic of WIDTH, HEIGHT and WHEN, in reverse Polish notation.
import type { Size } from '../../engine/format.ts';
import { suggestion } from '../../engine/suggest.ts';
import { decimal, type Directive, errorAt, quote } from './blocks.ts';

export interface Scope {
  sizeOf(texture: string): Size | undefined;
  readonly values: ReadonlyMap<string, number>;
}

/** Gives undefined if it needs the size of a texture that does not exist at that point. */
export type Expression = (scope: Scope) => number | undefined;

const EQUAL_WITHIN = 1e-6;
const SIDE = /^(\w+)\.(w|width|h|height)$/;

const OPERATORS = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['>', (a, b) => Number(a > b)],
  ['<', (a, b) => Number(a < b)],
  ['=', (a, b) => Number(Math.abs(a - b) <= EQUAL_WITHIN * Math.max(Math.abs(a), Math.abs(b)))],
]);

function operand(word: string, { sizeOf, values }: Scope): number | undefined {
  const [, texture, side] = SIDE.exec(word) ?? [];
  if (texture === undefined) return decimal(word) ?? values.get(word);
  return sizeOf(texture)?.[side.startsWith('w') ? 'width' : 'height'];
}

/** `names` are those of the shader's parameters and their choices. */
export function parseExpression(directive: Directive, names: readonly string[]): Expression {
  const { name, words } = directive;
  let depth = 0;
  for (const word of words) {
    const takes = OPERATORS.has(word) ? 2 : word === '!' ? 1 : 0;
    if (takes === 0 && decimal(word) === undefined && !SIDE.test(word) && !names.includes(word)) {
      throw errorAt(directive, `${quote(word)} is not a number, a size or a parameter${suggestion(word, names)}`);
    }
    if (depth < takes) throw errorAt(directive, `"${word}" must come after its values, as in "HOOKED.w 2 *".`);
    depth += 1 - takes;
  }
  if (depth !== 1) throw errorAt(directive, `${name} must come to one value, but it comes to ${depth}.`);

  return (scope) => {
    const stack: number[] = [];
    for (const word of words) {
      const operator = OPERATORS.get(word);
      const value = operator
        ? operator(...(stack.splice(-2) as [number, number]))
        : word === '!'
          ? Number(stack.pop() === 0)
          : operand(word, scope);
      if (value === undefined) return undefined;
      if (!Number.isFinite(value)) throw errorAt(directive, `${name} divides by zero.`);
      // Players work in single precision, which decides a comparison at an exact ratio such as 1.2.
      stack.push(Math.fround(value));
    }
    return stack[0];
  };
}
