// Just enough of the WebAssembly binary format to write one function of vector code.

/** The bytes of some instructions. They nest, so that joining them copies nothing. */
export type Code = readonly (number | Code)[];

const I32 = 0x7f;
const V128 = 0x7b;
const SIMD_PREFIX = 0xfd;
const END = 0x0b;

function leb128(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...leb128(value >>> 7)];
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const part of code) {
    if (typeof part === 'number') bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [leb128(bytes.length), bytes];
}

const name = (text: string): Code => sized([...new TextEncoder().encode(text)]);

/** A vector instruction, as a function of the code for its operands. */
export const simd =
  (opcode: number) =>
  (...operands: Code[]): Code => [operands, SIMD_PREFIX, leb128(opcode)];

/** A load or store at a constant offset from its first operand, with no promise of alignment. */
export const access =
  (opcode: number) =>
  (offset: number, ...operands: Code[]): Code => [simd(opcode)(...operands), 0, leb128(offset)];

type LaneArray = Uint8ArrayConstructor | Uint16ArrayConstructor | Int32ArrayConstructor | Float32ArrayConstructor;

/** `constant` is a vector with one value in all its lanes, and `word` any 32 bits of that vector. */
export function splats(Lanes: LaneArray): { constant(value: number): Code; word(value: number): number } {
  const filled = (value: number) => new Lanes(16 / Lanes.BYTES_PER_ELEMENT).fill(value).buffer;
  return {
    constant: (value) => [simd(0x0c)(), ...new Uint8Array(filled(value))],
    word: (value) => new Int32Array(filled(value))[0],
  };
}

export const get = (local: number): Code => [0x20, leb128(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, leb128(local)];

export const scalar = {
  /** From 0 to 63, which is one byte in signed LEB128. */
  small: (value: number): Code => [0x41, value],
  add: (a: Code, b: Code): Code => [a, b, 0x6a],
  shiftLeft: (a: Code, b: Code): Code => [a, b, 0x74],
  isBelow: (a: Code, b: Code): Code => [a, b, 0x49],
};

export const doWhile = (body: Code[], condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, END];

export interface WasmFunction {
  readonly name: string;
  /** Locals are numbered in this order: 32-bit parameters, 32-bit variables, vectors. */
  readonly params: number;
  readonly scalars: number;
  readonly vectors: number;
  readonly body: Code;
}

/** A module that imports the engine's memory and exports one function. */
export function writeModule({ name: exported, params, scalars, vectors, body }: WasmFunction): Uint8Array<ArrayBuffer> {
  const header = [0, ...new TextEncoder().encode('asm'), 1, 0, 0, 0];
  const sectionOfOne = (id: number, entry: Code) => [id, sized([1, entry])];
  const sharedMemory = [0x02, 0x03, 0, leb128(65536)];
  return Uint8Array.from(
    flatten([
      header,
      sectionOfOne(1, [0x60, sized(Array<number>(params).fill(I32)), 0]),
      sectionOfOne(2, [name('env'), name('memory'), sharedMemory]),
      sectionOfOne(3, [0]),
      sectionOfOne(7, [name(exported), 0, 0]),
      sectionOfOne(10, sized([2, leb128(scalars), I32, leb128(vectors), V128, body, END])),
    ]),
  );
}
