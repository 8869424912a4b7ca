// EBML's value types.
import { viewOf } from '../bytes.ts';
import { EbmlError, readUnsigned, unsigned } from './element.ts';

/** How far one read has gone, for the limits on nesting and on the number of elements. */
export interface Budget {
  depth: number;
  readonly used: { elements: number };
}

/** Turns an element's content into a value, and back. */
export interface Value<T> {
  read(data: Uint8Array, budget: Budget): T;
  write(value: T): Uint8Array;
}

function checkedInteger(data: Uint8Array): Uint8Array {
  if (data.length > 8) throw new EbmlError('it has an integer of more than eight bytes');
  return data;
}

const readBig = (data: Uint8Array): bigint =>
  checkedInteger(data).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
const readSigned = (data: Uint8Array): bigint => BigInt.asIntN(data.length * 8, readBig(data));

function writeBig(value: bigint, length = 8): Uint8Array {
  const bytes = new Uint8Array(8);
  viewOf(bytes).setBigUint64(0, value);
  return bytes.subarray(8 - length);
}

/** The largest double below 2⁶⁴. */
const MAX_UINT = 2 ** 64 - 2048;

export const uint: Value<number> = {
  read: (data) => readUnsigned(checkedInteger(data)),
  write: (value) => unsigned(Math.min(Math.max(Math.round(value), 0), MAX_UINT)),
};

export const int: Value<number> = {
  read: (data) => Number(readSigned(data)),
  write(value) {
    const whole = Math.round(value);
    let length = 1;
    while (length < 8 && Math.abs(whole) >= 2 ** (length * 8 - 1)) length++;
    return writeBig(BigInt(whole), length);
  },
};

export const uid: Value<bigint> = { read: readBig, write: (value) => writeBig(value) };

export const flag: Value<boolean> = {
  read: (data) => data.some((byte) => byte !== 0),
  write: (value) => Uint8Array.of(Number(value)),
};

export const float: Value<number> = {
  read(data) {
    if (data.length === 0) return 0;
    if (data.length !== 4 && data.length !== 8) throw new EbmlError('it has a float of neither four nor eight bytes');
    const value = data.length === 4 ? viewOf(data).getFloat32(0) : viewOf(data).getFloat64(0);
    return Number.isFinite(value) ? value : 0;
  },
  write(value) {
    const bytes = new Uint8Array(8);
    viewOf(bytes).setFloat64(0, value);
    return bytes;
  },
};

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const encoder = new TextEncoder();

export const text: Value<string> = {
  read: (data) => decoder.decode(data.includes(0) ? data.subarray(0, data.indexOf(0)) : data),
  write: (value) => encoder.encode(value),
};

/** Copies, so that a few bytes of metadata do not keep a whole read buffer alive. */
export const binary: Value<Uint8Array> = { read: (data) => new Uint8Array(data), write: (value) => value };

const EPOCH = Date.UTC(2001, 0, 1);

export const date: Value<Date> = {
  read: (data) => new Date(EPOCH + Number(readSigned(data) / 1_000_000n)),
  write: (value) => writeBig(BigInt(value.getTime() - EPOCH) * 1_000_000n),
};
