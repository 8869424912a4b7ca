import type { VideoFormat } from '../../../engine/format.ts';
import { f32x4, i32x4, v128 } from './instructions.ts';
import { chooseLanes, type Lanes } from './lanes.ts';
import { exp, type Keep, log, pow, sine } from './maths.ts';
import type { Operator, Term } from './parse.ts';
import { type Code, doWhile, get, scalar, set, writeModule } from './wasm-writer.ts';

/** A term's code in both of its uses. The one that nothing reads costs nothing. */
interface Value {
  readonly number: Code;
  /** All ones in the lanes where the number is above 0. */
  readonly truth: Code;
  readonly fixed?: number;
}

const RUN = 16;
/** Any more constants than this are written into the code. */
const MOST_ARGUMENTS = 64;

export const KERNEL_NAME = 'expr';

function condition(lanes: Lanes, operator: Operator, [a, b]: Value[]): Code | undefined {
  const conditions: Partial<Record<Operator, () => Code>> = {
    '>': () => lanes.gt(a.number, b.number),
    '<': () => lanes.gt(b.number, a.number),
    '>=': () => lanes.ge(a.number, b.number),
    '<=': () => lanes.ge(b.number, a.number),
    '=': () => lanes.eq(a.number, b.number),
    and: () => v128.and(a.truth, b.truth),
    or: () => v128.or(a.truth, b.truth),
    xor: () => v128.xor(a.truth, b.truth),
    not: () => v128.not(a.truth),
  };
  return conditions[operator]?.();
}

function arithmetic(lanes: Lanes, operator: Operator, operands: Value[], keep: Keep): Code {
  const [a, b, c] = operands.map(({ number }) => number);
  const fixed = operands[1]?.fixed;
  const operations: Partial<Record<Operator, () => Code | undefined>> = {
    '+': () => lanes.add(a, b),
    '-': () => lanes.sub(a, b),
    '*': () => lanes.mul?.(a, b),
    min: () => lanes.min(a, b),
    max: () => lanes.max(a, b),
    abs: () => lanes.abs?.(a) ?? a,
    '?': () => v128.select(b, c, operands[0].truth),
    // Only a power of two has an exact reciprocal.
    '/': () =>
      fixed && Number.isInteger(Math.log2(fixed)) ? f32x4.mul(a, f32x4.constant(1 / fixed)) : f32x4.div(a, b),
    sqrt: () => f32x4.sqrt(f32x4.max(f32x4.constant(0), a)),
    exp: () => exp(a, keep),
    log: () => log(a, keep),
    pow: () => pow(a, b, fixed, keep),
    sin: () => sine(a, 0, keep),
    cos: () => sine(a, 0.5, keep),
  };
  return operations[operator]?.() as Code;
}

/** The code for one vector of the result. `load` gives that vector of a clip, and `passed` holds constants. */
function compute(
  terms: readonly Term[],
  lanes: Lanes,
  load: (clip: number) => Code,
  passed: Map<Term, Code>,
  keep: Keep,
): Code {
  const values = new Map<Term, Value>();
  const ofNumber = (number: Code): Value => ({ number, truth: lanes.gt(number, lanes.constant(0)) });
  const ofTruth = (truth: Code): Value => ({ truth, number: v128.and(truth, lanes.constant(1)) });
  const valueOf = (term: Term): Value => {
    if (term.kind === 'constant')
      return { ...ofNumber(passed.get(term) ?? lanes.constant(term.value)), fixed: term.value };
    if (term.kind === 'clip') return ofNumber(keep(load(term.index)));
    const operands = term.operands.map((operand) => values.get(operand) as Value);
    const truth = condition(lanes, term.operator, operands);
    return truth ? ofTruth(keep(truth)) : ofNumber(keep(arithmetic(lanes, term.operator, operands, keep)));
  };
  for (const term of terms) values.set(term, valueOf(term));
  return (values.get(terms[terms.length - 1]) as Value).number;
}

/**
 * A module whose kernel takes the width, the number of rows, an address and a stride for the output and for each
 * input, and then `constants`. It works in runs of 16 samples, which a new plane's stride always has room for.
 */
export function emitModule(
  terms: readonly Term[],
  inputs: readonly VideoFormat[],
  output: VideoFormat,
): { bytes: Uint8Array<ArrayBuffer>; constants: number[] } {
  const lanes = chooseLanes(terms, inputs, output);
  const planes = [output, ...inputs].map((format, index) => ({ format, row: 2 + 2 * index, stride: 3 + 2 * index }));
  const constants = terms.filter((term) => term.kind === 'constant').slice(0, MOST_ARGUMENTS);
  const firstWord = 2 + 2 * planes.length;
  const params = firstWord + constants.length;
  const [width, rows, x, y, firstConstant] = [0, 1, params, params + 1, params + 2];
  const firstVector = firstConstant + constants.length;
  const passed = new Map<Term, Code>(constants.map((term, index) => [term, get(firstConstant + index)]));
  const [target, ...sources] = planes.map(({ format, row }) =>
    scalar.add(get(row), scalar.shiftLeft(get(x), scalar.small(Math.log2(format.bytes)))),
  );

  const run: Code[] = [];
  let vectors = 0;
  const keep: Keep = (value) => {
    run.push(set(firstVector + vectors, value));
    return get(firstVector + vectors++);
  };
  const parts = Array.from({ length: lanes.parts }, (_, part) => {
    // The first locals hold the parts' results. Every part reuses the others.
    vectors = lanes.parts;
    const result = compute(terms, lanes, (clip) => lanes.load(inputs[clip], sources[clip], part, keep), passed, keep);
    run.push(set(firstVector + part, result));
    return get(firstVector + part);
  });
  lanes.pack(output, parts).forEach((vector, index) => run.push(v128.store(16 * index, target, vector)));

  const advance = (local: number, step: Code) => set(local, scalar.add(get(local), step));
  const start = constants.map((_, index) => set(firstConstant + index, i32x4.ofWord(get(firstWord + index))));
  const loop = doWhile(
    [
      set(x, scalar.small(0)),
      doWhile([...run, advance(x, scalar.small(RUN))], scalar.isBelow(get(x), get(width))),
      ...planes.map(({ row, stride }) => advance(row, get(stride))),
      advance(y, scalar.small(1)),
    ],
    scalar.isBelow(get(y), get(rows)),
  );
  return {
    bytes: writeModule({
      name: KERNEL_NAME,
      params,
      scalars: 2,
      vectors: constants.length + vectors,
      body: [start, loop],
    }),
    constants: constants.map(({ value }) => lanes.word(value)),
  };
}
