// Rewrites what GLSL has and WGSL lacks, between the two compilers. The numbers are those of the SPIR-V specification.

const HEADER_WORDS = 5;
const ID_BOUND = 3;
const OP = {
  typeFloat: 22,
  typeSampler: 26,
  typeSampledImage: 27,
  typePointer: 32,
  typeFunction: 33,
  constant: 43,
  functionParameter: 55,
  functionCall: 57,
  variable: 59,
  load: 61,
  decorate: 71,
  sampledImage: 86,
};
const UNIFORM_CONSTANT = 0;
const BINDING = 33;
const DESCRIPTOR_SET = 34;
const SIGN = 2 ** 31;
const INFINITY = 0x7f800000;
/** One short of the largest float, whose decimal form rounds up and out of WGSL's range. */
const LARGEST = INFINITY - 2;

/** An operation and its operands. */
type Instruction = readonly number[];

function decode(words: Uint32Array): Instruction[] {
  const instructions: Instruction[] = [];
  for (let at = HEADER_WORDS; at < words.length; at += words[at] >>> 16) {
    instructions.push([words[at] & 0xffff, ...words.subarray(at + 1, at + (words[at] >>> 16))]);
  }
  return instructions;
}

/** GLSL folds `1.0 / 0.0` to infinity, which WGSL cannot write. The largest number stands in, and zero for no number. */
function withFiniteConstants(instructions: Instruction[]): Instruction[] {
  const float = instructions.find(([op, , bits]) => op === OP.typeFloat && bits === 32)?.[1];
  return instructions.map((instruction) => {
    const [op, type, id, bits] = instruction;
    const size = bits % SIGN;
    if (op !== OP.constant || type !== float || size <= LARGEST) return instruction;
    return [op, type, id, size > INFINITY ? 0 : bits - size + LARGEST];
  });
}

/** Parts each `sampler2D`, be it a uniform or a function's parameter, into a texture and a sampler at the next binding. */
function withSeparateSamplers(instructions: Instruction[], newId: () => number): Instruction[] {
  const [samplerType, samplerPointer] = [newId(), newId()];
  const imageOf = new Map<number, number>();
  const pointers = new Set<number>();
  const samplerOf = new Map<number, number>();
  for (const [op, first, second, third] of instructions) {
    if (op === OP.typeSampledImage) imageOf.set(first, second);
    else if (op === OP.typePointer && imageOf.has(third)) pointers.add(first);
    else if ((op === OP.variable || op === OP.functionParameter) && pointers.has(first)) samplerOf.set(second, newId());
  }
  const [firstCombined] = imageOf.keys();

  return instructions.flatMap((instruction): Instruction[] => {
    const [op, first, second, third] = instruction;
    if (op === OP.typeSampledImage && first === firstCombined) {
      return [
        instruction,
        [OP.typeSampler, samplerType],
        [OP.typePointer, samplerPointer, UNIFORM_CONSTANT, samplerType],
      ];
    }
    if (op === OP.typePointer && pointers.has(first)) return [[op, first, second, imageOf.get(third) as number]];
    if (op === OP.typeFunction)
      return [[op, ...instruction.slice(1).flatMap((id) => (pointers.has(id) ? [id, samplerPointer] : id))]];
    if (op === OP.functionCall)
      return [[op, ...instruction.slice(1).flatMap((id) => [id, samplerOf.get(id) ?? []].flat())]];

    const sampler = samplerOf.get(op === OP.decorate ? first : op === OP.load ? third : second);
    if (sampler === undefined) return [instruction];
    if (op === OP.variable) return [instruction, [op, samplerPointer, sampler, UNIFORM_CONSTANT]];
    if (op === OP.functionParameter) return [instruction, [op, samplerPointer, sampler]];
    if (op === OP.decorate && second === DESCRIPTOR_SET) return [instruction, [op, sampler, second, third]];
    if (op === OP.decorate && second === BINDING) return [instruction, [op, sampler, second, third + 1]];
    if (op !== OP.load) return [instruction];
    const [loadedImage, loadedSampler] = [newId(), newId()];
    return [
      [op, imageOf.get(first) as number, loadedImage, third],
      [op, samplerType, loadedSampler, sampler],
      [OP.sampledImage, first, second, loadedImage, loadedSampler],
    ];
  });
}

export function adaptSpirv(words: Uint32Array): Uint32Array {
  const header = [...words.subarray(0, HEADER_WORDS)];
  const instructions = withSeparateSamplers(withFiniteConstants(decode(words)), () => header[ID_BOUND]++);
  return Uint32Array.from(
    header.concat(instructions.flatMap(([op, ...operands]) => [((operands.length + 1) << 16) | op, ...operands])),
  );
}
