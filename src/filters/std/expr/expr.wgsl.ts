import type { GpuCall, GpuPlane } from '../../../engine/gpu-path.ts';
import { type ArgumentKind, type GpuKernel, gpuKernel } from '../../../gpu/kernel.ts';
import { LARGEST_MULTIPLIED_POWER } from './maths.ts';
import type { Operator, Term } from './parse.ts';

/** The textures that every WebGPU device lets a shader read. */
const MOST_CLIPS = 16;

/** WGSL leaves open what its own functions give outside their domains, and has no words for infinity and NaN. */
const FUNCTIONS = /* wgsl */ `
fn logOf(x: f32) -> f32 {
  return select(select(args.nan, -args.infinity, x == 0), log(x), x > 0);
}

fn expOf(x: f32) -> f32 {
  return select(exp(select(x, 88.3, x > 88.3)), 0, x < -87.3);
}

fn wholePower(x: f32, exponent: i32) -> f32 {
  var product = 1.0;
  var square = x;
  for (var rest = abs(exponent); rest > 0; rest >>= 1) {
    if ((rest & 1) == 1) { product *= square; }
    square *= square;
  }
  return select(product, 1 / product, exponent < 0);
}

// The built-in sine and cosine are accurate only within one turn.
fn withinTurn(x: f32) -> f32 {
  let turns = round(x * 0.15915494);
  return x - turns * 6.28125 - turns * 0.0019353072;
}`;

function power(a: string, b: string, exponent: Term): string {
  const fixed = exponent.kind === 'constant' ? exponent.value : NaN;
  if (fixed === 0.5) return `sqrt(${a})`;
  if (Number.isInteger(fixed) && Math.abs(fixed) <= LARGEST_MULTIPLIED_POWER) return `wholePower(${a}, ${fixed})`;
  return `select(expOf(logOf(${a}) * ${b}), 1, ${b} == 0)`;
}

const OPERATIONS: Record<Operator, (names: string[], operands: readonly Term[]) => string> = {
  '+': ([a, b]) => `${a} + ${b}`,
  '-': ([a, b]) => `${a} - ${b}`,
  '*': ([a, b]) => `${a} * ${b}`,
  '/': ([a, b]) => `${a} / ${b}`,
  min: ([a, b]) => `select(${a}, ${b}, ${b} < ${a})`,
  max: ([a, b]) => `select(${a}, ${b}, ${b} > ${a})`,
  abs: ([a]) => `abs(${a})`,
  sqrt: ([a]) => `sqrt(select(0, ${a}, ${a} > 0))`,
  exp: ([a]) => `expOf(${a})`,
  log: ([a]) => `logOf(${a})`,
  pow: ([a, b], operands) => power(a, b, operands[1]),
  sin: ([a]) => `sin(withinTurn(${a}))`,
  cos: ([a]) => `cos(withinTurn(${a}))`,
  '>': ([a, b]) => `f32(${a} > ${b})`,
  '<': ([a, b]) => `f32(${a} < ${b})`,
  '=': ([a, b]) => `f32(${a} == ${b})`,
  '>=': ([a, b]) => `f32(${a} >= ${b})`,
  '<=': ([a, b]) => `f32(${a} <= ${b})`,
  and: ([a, b]) => `f32(${a} > 0 && ${b} > 0)`,
  or: ([a, b]) => `f32(${a} > 0 || ${b} > 0)`,
  xor: ([a, b]) => `f32((${a} > 0) != (${b} > 0))`,
  not: ([a]) => `f32(!(${a} > 0))`,
  '?': ([a, b, c]) => `select(${c}, ${b}, ${a} > 0)`,
};

function literal(value: number): string {
  if (Number.isFinite(value)) return `${value.toExponential(8)}f`;
  return Number.isNaN(value) ? 'args.nan' : `${value < 0 ? '-' : ''}args.infinity`;
}

function emit(terms: readonly Term[]): string {
  const names = new Map(terms.map((term, index) => [term, `t${index}`]));
  const valueOf = (term: Term): string => {
    if (term.kind === 'constant') return literal(term.value);
    if (term.kind === 'clip') return `read(clip${term.index}, at)`;
    return OPERATIONS[term.operator](
      term.operands.map((operand) => names.get(operand) as string),
      term.operands,
    );
  };
  const lines = terms.map((term) => `let ${names.get(term)} = ${valueOf(term)};`);
  return `fn pixel(at: vec2i) {\n${lines.join('\n')}\nwrite_result(at, t${terms.length - 1});\n}`;
}

/** By their code, since the studio rebuilds its steps after every edit. */
const kernels = new Map<string, GpuKernel<Record<string, ArgumentKind>>>();

export type GpuFormula = (result: GpuPlane, sources: readonly GpuPlane[]) => GpuCall;

/** The call that computes a formula on the GPU, or the reason why there is none. */
export function compileForGpu(terms: readonly Term[]): GpuFormula | string {
  const used = terms.flatMap((term) => (term.kind === 'clip' ? [term.index] : []));
  if (used.length > MOST_CLIPS) return `On the GPU, a formula can read at most ${MOST_CLIPS} clips.`;
  const named = <T>(value: (index: number) => T) =>
    Object.fromEntries(used.map((index) => [`clip${index}`, value(index)]));
  function compile() {
    const code = emit(terms);
    const kinds = { result: 'output', infinity: 'f32', nan: 'f32', ...named(() => 'plane' as const) } as const;
    const found = kernels.get(code) ?? gpuKernel<Record<string, ArgumentKind>>('expr', kinds, code + FUNCTIONS);
    kernels.set(code, found);
    return found;
  }
  let kernel: ReturnType<typeof compile> | undefined;
  return (result, sources) =>
    (kernel ??= compile())({ result, infinity: Infinity, nan: NaN, ...named((index) => sources[index]) });
}
