// The SIMD instructions that expressions compile to, with their opcodes from the WebAssembly specification.
import { access, type Code, scalar, simd, splats } from './wasm-writer.ts';

const shift = (opcode: number) => (value: Code, bits: number) => simd(opcode)(value, scalar.small(bits));

export const v128 = {
  load: access(0x00),
  load8x8: access(0x02),
  load16x4: access(0x04),
  store: access(0x0b),
  not: simd(0x4d),
  and: simd(0x4e),
  andNot: simd(0x4f),
  or: simd(0x50),
  xor: simd(0x51),
  select: simd(0x52),
};

export const u8x16 = {
  ...splats(Uint8Array),
  add: simd(0x6e),
  sub: simd(0x71),
  min: simd(0x77),
  max: simd(0x79),
  eq: simd(0x23),
  gt: simd(0x28),
  ge: simd(0x2c),
  narrow: simd(0x66),
};

export const u16x8 = {
  ...splats(Uint16Array),
  add: simd(0x8e),
  sub: simd(0x91),
  mul: simd(0x95),
  min: simd(0x97),
  max: simd(0x99),
  eq: simd(0x2d),
  gt: simd(0x32),
  ge: simd(0x36),
  narrow: simd(0x86),
};

export const i16x8 = {
  ...u16x8,
  abs: simd(0x80),
  min: simd(0x96),
  max: simd(0x98),
  gt: simd(0x31),
  ge: simd(0x35),
  narrow: simd(0x85),
};

export const i32x4 = {
  ...splats(Int32Array),
  ofWord: simd(0x11),
  add: simd(0xae),
  sub: simd(0xb1),
  shiftLeft: shift(0xab),
  shiftRight: shift(0xac),
  fromLowHalf: simd(0xa9),
  fromHighHalf: simd(0xaa),
};

export const f32x4 = {
  ...splats(Float32Array),
  add: simd(0xe4),
  sub: simd(0xe5),
  mul: simd(0xe6),
  div: simd(0xe7),
  abs: simd(0xe0),
  sqrt: simd(0xe3),
  /** These two give their first operand when either is NaN, and are one instruction on x86. */
  min: simd(0xea),
  max: simd(0xeb),
  eq: simd(0x41),
  gt: simd(0x44),
  ge: simd(0x46),
  nearest: simd(0x6a),
  fromInteger: simd(0xfa),
};
