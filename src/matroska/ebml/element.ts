// EBML's framing (RFC 8794): every element is an id, a size and that many bytes.
import { concat, totalLength } from '../bytes.ts';

const VOID = 0xec;
const CRC_32 = 0xbf;
export const MAX_HEADER_BYTES = 12;

/** Bytes that break the format or a limit. The message is a clause, which the reader puts after the file's name. */
export class EbmlError extends Error {}

export interface Header {
  id: number;
  /** Of the content. Infinity where the writer did not know it. */
  size: number;
  headerLength: number;
}

export interface Child {
  id: number;
  data: Uint8Array;
}

/** Padding and checksums, which describe a layout that a remux does not keep. */
export const isFiller = (id: number): boolean => id === VOID || id === CRC_32;

/** The length of the variable-size integer that starts with this byte; 9 if none does. */
export const vintLength = (first: number): number => Math.clz32(first) - 23;

export function readUnsigned(bytes: Uint8Array, at = 0, length = bytes.length): number {
  let value = 0;
  for (let i = 0; i < length; i++) value = value * 256 + bytes[at + i];
  return value;
}

export function readVint(bytes: Uint8Array, at: number, length: number): number {
  return (bytes[at] & (0xff >> length)) * 256 ** (length - 1) + readUnsigned(bytes, at + 1, length - 1);
}

function isUnknownSize(bytes: Uint8Array, at: number, length: number): boolean {
  if (bytes[at] !== 0xff >> (length - 1)) return false;
  for (let i = 1; i < length; i++) if (bytes[at + i] !== 0xff) return false;
  return true;
}

/** Undefined if the bytes at `at` are not a header, or end within it. */
export function readHeader(bytes: Uint8Array, at: number): Header | undefined {
  const idLength = vintLength(bytes[at]);
  const sizeAt = at + idLength;
  const sizeLength = vintLength(bytes[sizeAt]);
  if (idLength > 4 || sizeLength > 8 || sizeAt + sizeLength > bytes.length) return undefined;
  return {
    id: readUnsigned(bytes, at, idLength),
    size: isUnknownSize(bytes, sizeAt, sizeLength) ? Infinity : readVint(bytes, sizeAt, sizeLength),
    headerLength: idLength + sizeLength,
  };
}

export function* childrenOf(parent: Uint8Array): Generator<Child> {
  for (let at = 0; at < parent.length;) {
    const header = readHeader(parent, at);
    if (!header) throw new EbmlError('it has an element with a broken header');
    const start = at + header.headerLength;
    at = start + header.size;
    if (at > parent.length) throw new EbmlError('it has an element that is larger than its parent');
    if (!isFiller(header.id)) yield { id: header.id, data: parent.subarray(start, at) };
  }
}

function unsignedLength(value: number): number {
  let length = 1;
  while (value >= 256 ** length) length++;
  return length;
}

export function unsigned(value: number, length = unsignedLength(value)): Uint8Array {
  const bytes = new Uint8Array(length);
  for (let i = length - 1, rest = value; i >= 0; i--, rest = Math.floor(rest / 256)) bytes[i] = rest % 256;
  return bytes;
}

function shortestVint(value: number): number {
  let length = 1;
  // All ones would mean "unknown".
  while (value >= 128 ** length - 1) length++;
  return length;
}

export function vint(value: number, length = shortestVint(value)): Uint8Array {
  const bytes = unsigned(value, length);
  bytes[0] |= 0x100 >> length;
  return bytes;
}

/** The length of a size that is filled in later. */
export const OPEN_SIZE_BYTES = 8;

export const header = (id: number, size: number): Uint8Array => concat([unsigned(id), vint(size)]);

/** The header of an element of unknown size. It stays valid if the size is never filled in. */
export const openHeader = (id: number): Uint8Array =>
  concat([unsigned(id), Uint8Array.of(1, 255, 255, 255, 255, 255, 255, 255)]);

export const element = (id: number, parts: readonly Uint8Array[]): Uint8Array =>
  concat([unsigned(id), vint(totalLength(parts)), ...parts]);

/** Follows `bytes` with a Void element, to `length` in all. At least nine bytes must be spare. */
export function padded(bytes: Uint8Array, length: number): Uint8Array {
  const size = length - bytes.length - 1 - OPEN_SIZE_BYTES;
  return concat([bytes, unsigned(VOID), vint(size, OPEN_SIZE_BYTES), new Uint8Array(size)]);
}
