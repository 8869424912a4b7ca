// Streams are made of units (headers and slices), which either follow start codes or are prefixed by their lengths.
import { concat } from '../../matroska/bytes.ts';

/** Start codes, the size of a length prefix in bytes, or one unit for each packet. */
export type Framing = 'start-codes' | number | 'whole';

export type UnitHandler = (unit: Uint8Array, position: number) => void;

const START_CODE = Uint8Array.of(0, 0, 0, 1);
const CODE_BYTES = 3;
/** No header is longer than this. */
const HEAD_BYTES = 8192;

/** The place of the next 00 00 01, or -1. */
export function findStartCode(bytes: Uint8Array, from: number): number {
  for (let last = from + 2; last < bytes.length;) {
    const byte = bytes[last];
    if (byte === 0) last++;
    else if (byte === 1 && bytes[last - 1] === 0 && bytes[last - 2] === 0) return last - 2;
    else last += CODE_BYTES;
  }
  return -1;
}

/** Gives false if the lengths do not add up. A few stray bytes at the end do no harm. */
function lengthPrefixedUnits(bytes: Uint8Array, prefix: number, base: number, handle: UnitHandler): boolean {
  let at = 0;
  while (at + prefix < bytes.length) {
    let length = 0;
    for (let i = 0; i < prefix; i++) length = length * 256 + bytes[at + i];
    if (length > 0) handle(bytes.subarray(at + prefix, at + prefix + length), base + at);
    at += prefix + length;
  }
  return at <= bytes.length;
}

/** Whether a whole packet is framed as it should be. */
export function isWellFramed(packet: Uint8Array, framing: Framing): boolean {
  if (typeof framing === 'number') return lengthPrefixedUnits(packet, framing, 0, () => undefined);
  return framing === 'whole' || findStartCode(packet.subarray(0, HEAD_BYTES), 0) >= 0;
}

/** Some muxers promise lengths, and leave start codes in their place or within the units. FFmpeg forgives both. */
export function looseUnits(packet: Uint8Array, prefix: number): Uint8Array[] {
  const isUnframed = findStartCode(packet.subarray(0, START_CODE.length), 0) >= 0 && !isWellFramed(packet, prefix);
  const outer = isUnframed ? [packet] : unitsOf(packet, prefix);
  return outer
    .flatMap((unit) => unitsOf(concat([START_CODE, unit]), 'start-codes'))
    .map((unit) => unit.subarray(0, unit.findLastIndex(Boolean) + 1))
    .filter(({ length }) => length > 0);
}

export function unitsOf(packet: Uint8Array, framing: Framing): Uint8Array[] {
  const units: Uint8Array[] = [];
  unitSplitter(framing, (unit) => units.push(unit))(packet, true);
  return units;
}

/**
 * Gives a function that takes a stream piece by piece and hands on its units, with their places in the stream.
 * `complete` says that the piece ends where a unit does.
 */
export function unitSplitter(framing: Framing, handle: UnitHandler): (piece: Uint8Array, complete: boolean) => void {
  let carried: Uint8Array = new Uint8Array();
  let taken = 0;
  return (piece, complete) => {
    const base = taken - carried.length;
    taken += piece.length;
    if (framing === 'whole') return piece.length > 0 ? handle(piece, base) : undefined;
    if (framing !== 'start-codes') return void lengthPrefixedUnits(piece, framing, base, handle);
    const bytes = carried.length > 0 ? concat([carried, piece]) : piece;
    let code = findStartCode(bytes, 0);
    while (code >= 0) {
      const next = findStartCode(bytes, code + CODE_BYTES);
      if (next < 0 && !complete && bytes.length - code < HEAD_BYTES) break;
      const unit = bytes.subarray(code + CODE_BYTES, next < 0 ? undefined : next);
      if (unit.length > 0) handle(unit, base + code);
      code = next;
    }
    carried = complete ? new Uint8Array() : bytes.slice(code >= 0 ? code : 1 - CODE_BYTES);
  };
}

/** Puts units back into a stream. */
export function joinUnits(units: readonly Uint8Array[], framing: Framing, longCodes: boolean): Uint8Array {
  const prefixOf = ({ length }: Uint8Array) =>
    typeof framing === 'number'
      ? Uint8Array.from({ length: framing }, (_, i) => length >> (8 * (framing - 1 - i)))
      : START_CODE.subarray(longCodes ? 0 : 1);
  return concat(units.flatMap((unit) => [prefixOf(unit), unit]));
}
