import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/engine/engine.ts';
import { formatNamed, peakOf } from '../../src/engine/format.ts';
import { compileExpression } from '../../src/filters/std/expr/compile.ts';
import { expr } from '../../src/filters/std/expr/expr.ts';
import { crop } from '../../src/filters/std/crop.ts';
import type { Band } from '../../src/filters/map-planes.ts';
import { noiseClip, rawClip, shapeOf } from '../support/clips.ts';
import { clamp, gridsOf, mapGrid, roundHalfEven } from '../support/planes.ts';

const engine = new Engine({ threads: 3, checked: true });
afterAll(() => engine[Symbol.dispose]());

const UNARY: Record<string, (a: number) => number> = { abs: Math.abs, not: (a) => (a > 0 ? 0 : 1) };
const BINARY: Record<string, (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  min: Math.min,
  max: Math.max,
  '>': (a, b) => a > b,
  '<': (a, b) => a < b,
  '=': (a, b) => a === b,
  '>=': (a, b) => a >= b,
  '<=': (a, b) => a <= b,
  and: (a, b) => a > 0 && b > 0,
  or: (a, b) => a > 0 || b > 0,
  xor: (a, b) => a > 0 !== b > 0,
};

interface Formula {
  text: string;
  at(x: number, y: number): number;
}

const { formula } = fc.letrec<{ formula: Formula }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom<Formula>({ text: 'x', at: (x) => x }, { text: 'y', at: (_, y) => y }),
    fc.constantFrom(0, 1, -3, 0.5, 100, 255, 256, 32768).map((value) => ({ text: `${value}`, at: () => value })),
    fc
      .tuple(tie('formula'), fc.constantFrom(...Object.keys(UNARY)))
      .map(([a, name]): Formula => ({ text: `${a.text} ${name}`, at: (x, y) => UNARY[name](a.at(x, y)) })),
    {
      weight: 5,
      arbitrary: fc
        .tuple(tie('formula'), tie('formula'), fc.constantFrom(...Object.keys(BINARY)))
        .map(([a, b, name]): Formula => ({
          text: `${a.text} ${b.text} ${name}`,
          at: (x, y) => Math.fround(Number(BINARY[name](a.at(x, y), b.at(x, y)))),
        })),
    },
    fc.tuple(tie('formula'), tie('formula'), tie('formula')).map(([a, b, c]): Formula => ({
      text: `${a.text} ${b.text} ${c.text} ?`,
      at: (x, y) => (a.at(x, y) > 0 ? b : c).at(x, y),
    })),
  ),
}));

test('any formula gives what float arithmetic gives, whichever lanes it is compiled to', async () => {
  const depth = fc.constantFrom('GRAY8', 'GRAY8', 'GRAY8', 'GRAY10', 'GRAY16', 'GRAYS');
  const property = fc.asyncProperty(formula, depth, depth, depth, async ({ text, at }, first, second, format) => {
    const windowed = crop({ clip: noiseClip(shapeOf(second, 90, 5), 1, 2), left: 53 });
    const clips = [noiseClip(shapeOf(first, 37, 5), 1), windowed];
    const result = expr({ clips, expr: text, format });
    const [[xs], [ys], [actual]] = await Promise.all([...clips, result].map((clip) => gridsOf(engine, clip)));
    const stored = (value: number) =>
      format === 'GRAYS' ? value : clamp(roundHalfEven(value), 0, peakOf(result.format));
    // Adding 0 turns -0 into 0.
    const expected = mapGrid(xs, (x, y) => stored(at(xs[y][x], ys[y][x])) + 0);
    expect(mapGrid(actual, (x, y) => actual[y][x] + 0)).toEqual(expected);
  });
  await fc.assert(property, { numRuns: 500 });
});

async function applied(text: string, values: number[], format = 'GRAYS') {
  const clip = rawClip(shapeOf('GRAYS', values.length, 1), new Uint8Array(Float32Array.from(values).buffer));
  return (await gridsOf(engine, expr({ clips: clip, expr: text, format })))[0][0];
}

test.each<[string, (x: number) => number, number, number]>([
  ['x exp', Math.exp, -20, 20],
  ['x log', Math.log, 0.001, 70000],
  ['x sin', Math.sin, -100, 100],
  ['x cos', Math.cos, -100, 100],
  ['x sqrt', Math.sqrt, 0, 1000],
  ['x 7 /', (x) => x / 7, -50, 50],
  ['x 2.2 pow', (x) => x ** 2.2, 0, 2],
  ['x -3 pow', (x) => x ** -3, -9, -0.5],
  ['x 0.5 pow', Math.sqrt, 0, 9],
  ['2 x pow', (x) => 2 ** x, -8, 8],
])('%s is right to a part in a million', async (text, exact, from, to) => {
  const inputs = Array.from({ length: 1000 }, (_, index) => Math.fround(from + ((to - from) * index) / 999));
  const outputs = await applied(text, inputs);
  const errors = inputs.map((x, index) => Math.abs(outputs[index] - exact(x)) / Math.max(Math.abs(exact(x)), 1));
  expect(Math.max(...errors)).toBeLessThan(1e-6);
});

test('values outside a function’s domain or the format’s range have set results', async () => {
  expect(await applied('x log', [0, -1])).toEqual([-Infinity, NaN]);
  expect(await applied('x sqrt', [-4])).toEqual([0]);
  expect(await applied('x x pow', [0])).toEqual([1]);
  expect(await applied('x 1.5 pow', [0])).toEqual([0]);
  const wild = [NaN, Infinity, -Infinity, 3e38, -3e38, 2.5, 3.5];
  expect(await applied('x', wild, 'GRAY8')).toEqual([0, 255, 0, 255, 0, 2, 4]);
  expect(await applied('x', wild, 'GRAY10')).toEqual([0, 1023, 0, 1023, 0, 2, 4]);
});

test('dup and swap reach any depth', async () => {
  expect(await applied('x 10 100 dup2 * swap2 - swap /', [2])).toEqual([Math.fround(8 / 200)]);
});

test('every finite half float survives a round trip, and others round to the nearest', async () => {
  const bits = Uint16Array.from({ length: 0x7c00 * 2 }, (_, index) => (index >> 1) | ((index & 1) << 15));
  const clip = rawClip(shapeOf('GRAYH', 256, bits.length / 256), new Uint8Array(bits.buffer));
  const wide = expr({ clips: clip, expr: '', format: 'GRAYS' });
  const [back] = await gridsOf(engine, expr({ clips: wide, expr: '', format: 'GRAYH' }));
  expect(back.flat()).toEqual([...bits]);
  expect(await applied('x', [1, -2, 1 + 2 ** -11, 1 + 3 * 2 ** -11, 1e9], 'GRAYH')).toEqual([
    0x3c00, 0xc000, 0x3c00, 0x3c02, 0x7bff,
  ]);
});

test('an empty formula copies its plane, and the last one stands for the rest', async () => {
  const clip = noiseClip(shapeOf('YUV420P8', 9, 7), 1);
  const [luma, u, v] = await gridsOf(engine, expr({ clips: clip, expr: ['', '7'] }));
  expect(luma).toEqual((await gridsOf(engine, clip))[0]);
  expect(new Set([u, v].flat(2))).toEqual(new Set([7]));
});

test('formulas that differ only in their numbers share a module', () => {
  const format = formatNamed('GRAY8');
  const band = { target: {}, sources: [], top: 0, bottom: 1 } as unknown as Band;
  const moduleOf = (text: string) => compileExpression(text, [format], format).onCpu(band).module;
  expect(moduleOf(' x  1 + ')).toBe(moduleOf('x 1 +'));
  expect(new Set(Array.from({ length: 50 }, (_, n) => moduleOf(`x ${(n + 1) / 51} * ${n} +`))).size).toBe(1);
  expect(moduleOf('x 1 -')).not.toBe(moduleOf('x 1 +'));
});

test('a formula may have more numbers than are passed to its kernel', async () => {
  const terms = Array.from({ length: 100 }, (_, n) => `${n + 1} +`);
  expect(await applied(`x ${terms.join(' ')}`, [7])).toEqual([5057]);
});

test('the longest formula compiles, and a longer one is refused', async () => {
  const [value] = await applied(`x${' 1.5 +'.repeat(999)}`, [1]);
  expect(value).toBe(1 + 1.5 * 999);
  await expect(applied(`x${' 1 +'.repeat(1000)}`, [1])).rejects.toThrow('at most 2000 words');
});

test.each([
  ['x +', 'Expr: expr has too few values before "+", which is word 2.'],
  ['x dup3', 'too few values before "dup3"'],
  ['x x', 'expr must end with one value, but leaves 2.'],
  ['x y +', 'expr uses "y", which is clip 2, but clips has 1.'],
  ['x constructor', 'expr has the word "constructor"'],
])('"%s" is refused at creation', (text, message) => {
  expect(() => expr({ clips: noiseClip(shapeOf('GRAY8', 4, 4), 1), expr: text })).toThrow(message);
});
