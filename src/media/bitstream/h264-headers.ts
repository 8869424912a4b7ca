// The parts of H.264's parameter sets and slice headers that decide picture boundaries and order (ITU-T H.264, 7.3).
import { rational, type Rational } from '../../engine/rational.ts';
import type { Bits } from './bits.ts';

const PROFILES_WITH_CHROMA_FORMAT = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 144, 244];
const EXTENDED_SAR = 255;

interface Timing {
  /** The code of the pixel aspect, and its value if that follows. */
  readonly aspect?: string;
  readonly rate?: Rational;
  /** The bits before `pic_struct` in a picture timing message. Undefined if it has no `pic_struct`. */
  readonly structureOffset?: number;
  /** The bit at which the tags of shape, colour and rate end. */
  readonly tagsEnd?: number;
  /** The most frames that a decoder is told to hold back. */
  readonly reorderDepth?: number;
}

type OrderCoding =
  | { readonly type: 0; readonly bits: number }
  | {
      readonly type: 1;
      readonly hasDeltas: boolean;
      readonly disposableOffset: number;
      readonly bottomOffset: number;
      readonly cycle: readonly number[];
    }
  | { readonly type: 2 };

export interface Sps extends Timing {
  readonly id: number;
  readonly profile: number;
  readonly level: number;
  /** Blocks with a quantiser of zero skip the transform. */
  readonly lossless: boolean;
  /** The bit that says whether the usability information follows. */
  readonly tagsStart: number;
  readonly hasChroma: boolean;
  readonly separatePlanes: boolean;
  readonly frameNumberBits: number;
  readonly order: OrderCoding;
  readonly maxReferences: number;
  readonly framesOnly: boolean;
  readonly mbaff: boolean;
  /** The numbers that give the size, the shape and the format of the pictures. */
  readonly layout: string;
}

export interface Pps {
  readonly id: number;
  readonly sps: number;
  readonly cabac: boolean;
  readonly hasBottomOrder: boolean;
  readonly references: readonly number[];
  readonly weightedP: boolean;
  readonly weightedB: boolean;
  readonly hasDeblocking: boolean;
  readonly hasRedundantCount: boolean;
}

export interface ReferenceList {
  readonly length: number;
  /** What is moved to its front: the kind of each change, and its number. */
  readonly changes: readonly (readonly [kind: number, value: number])[];
}

type Span = readonly [from: number, to: number];

export interface Slice {
  readonly sps: Sps;
  readonly pps: Pps;
  readonly type: number;
  readonly first: boolean;
  readonly intra: boolean;
  readonly frameNumber: number;
  readonly field: 'top' | 'bottom' | undefined;
  /** The low bits of the order count, or its difference from the expected one. */
  readonly order: number;
  readonly bottomDelta: number;
  /** It has memory management operation 5, which starts all counts again. */
  readonly resets: boolean;
  readonly lists: readonly ReferenceList[];
  /** Each memory management operation and its first number. Absent where the oldest frame just makes room. */
  readonly operations?: readonly (readonly [kind: number, value: number])[];
  /** Where its parts are, in bits. */
  readonly at: {
    readonly frameNumber: number;
    readonly idrId: number;
    readonly order: number;
    readonly changes: Span;
    readonly marking: Span;
  };
}

function skipScalingLists(bits: Bits, count: number): void {
  for (let list = 0; list < count; list++) {
    if (!bits.flag()) continue;
    for (let i = 0, scale = 8; i < (list < 6 ? 16 : 64) && scale !== 0; i++) scale = (scale + bits.se()) & 255;
  }
}

function readOrderCoding(bits: Bits): OrderCoding {
  const type = bits.ue();
  if (type === 0) return { type, bits: bits.ue() + 4 };
  if (type !== 1) return { type: 2 };
  const offsets = { hasDeltas: !bits.flag(), disposableOffset: bits.se(), bottomOffset: bits.se() };
  return { type, ...offsets, cycle: Array.from({ length: bits.ue() & 255 }, () => bits.se()) };
}

/** Gives the length of the two delays that these buffer parameters add to each picture timing message. */
function readDelayBits(bits: Bits): number {
  const buffers = bits.ue() + 1;
  bits.skip(8);
  for (let i = 0; i < buffers; i++) bits.skipNumbers(2).skip(1);
  const length = bits.skip(5).read(5) + bits.read(5) + 2;
  bits.skip(5);
  return length;
}

function readReorderDepth(bits: Bits): number | undefined {
  try {
    return bits.flag() ? bits.skip(1).skipNumbers(4).ue() : undefined;
  } catch {
    return undefined;
  }
}

function readTiming(bits: Bits): Timing {
  const aspectCode = bits.flag() ? bits.read(8) : 0;
  const aspect = `${aspectCode}:${aspectCode === EXTENDED_SAR ? bits.read(32) : ''}`;
  if (bits.flag()) bits.skip(1);
  if (bits.flag() && bits.skip(4).flag()) bits.skip(24);
  if (bits.flag()) bits.skipNumbers(2);
  const [tick, scale] = bits.flag() ? [bits.read(32), bits.read(32), bits.flag()].map(Number) : [];
  const tagsEnd = bits.position;
  const delays = [0, 1].map(() => (bits.flag() ? readDelayBits(bits) : 0));
  const delayBits = Math.max(...delays);
  if (delayBits > 0) bits.skip(1);
  return {
    aspect,
    rate: tick && scale ? rational(scale, 2 * tick) : undefined,
    structureOffset: bits.flag() ? delayBits : undefined,
    tagsEnd,
    reorderDepth: readReorderDepth(bits),
  };
}

/** Some encoders cut this part short, and decoders forgive them. */
function readOptionalTiming(bits: Bits): Timing {
  try {
    return bits.flag() ? readTiming(bits) : {};
  } catch {
    return {};
  }
}

export function readSps(bits: Bits): Sps {
  const profile = bits.read(8);
  const level = bits.skip(8).read(8);
  const id = bits.ue();
  let chromaFormat = 1;
  let separatePlanes = false;
  let extraBits = 0;
  let lossless = false;
  if (PROFILES_WITH_CHROMA_FORMAT.includes(profile)) {
    chromaFormat = bits.ue();
    separatePlanes = chromaFormat === 3 && bits.flag();
    extraBits = bits.ue();
    lossless = bits.skipNumbers(1).flag();
    if (bits.flag()) skipScalingLists(bits, chromaFormat === 3 ? 12 : 8);
  }
  const frameNumberBits = bits.ue() + 4;
  const order = readOrderCoding(bits);
  const maxReferences = bits.ue();
  const blocks = [bits.skip(1).ue(), bits.ue()];
  const framesOnly = bits.flag();
  const mbaff = !framesOnly && bits.flag();
  const crop = bits.skip(1).flag() ? [bits.ue(), bits.ue(), bits.ue(), bits.ue()] : [];
  const hasChroma = chromaFormat !== 0 && !separatePlanes;
  const tagsStart = bits.position;
  const timing = readOptionalTiming(bits);
  const layout = [chromaFormat, extraBits, blocks, framesOnly, crop, timing.aspect].join();
  const coding = { hasChroma, separatePlanes, frameNumberBits, order, maxReferences, framesOnly, mbaff };
  return { id, profile, level, lossless, layout, tagsStart, ...coding, ...timing };
}

export function readPps(bits: Bits): Pps {
  const [id, sps] = [bits.ue(), bits.ue()];
  const [cabac, hasBottomOrder] = [bits.flag(), bits.flag()];
  if (bits.ue() > 0) throw new RangeError('FFmpeg does not decode slice groups.');
  const references = [bits.ue() + 1, bits.ue() + 1];
  const [weightedP, weightedB] = [bits.flag(), bits.read(2) === 1];
  const [hasDeblocking, hasRedundantCount] = [bits.skipNumbers(3).flag(), bits.skip(1).flag()];
  return { id, sps, cabac, hasBottomOrder, references, weightedP, weightedB, hasDeblocking, hasRedundantCount };
}

function skipWeights(bits: Bits, references: number, hasChroma: boolean): void {
  bits.skipNumbers(hasChroma ? 2 : 1);
  for (let i = 0; i < references; i++) {
    if (bits.flag()) bits.skipNumbers(2);
    if (hasChroma && bits.flag()) bits.skipNumbers(4);
  }
}

function readReferenceLists(bits: Bits, count: number, sps: Sps, pps: Pps): { lists: ReferenceList[]; span: Span } {
  const END_OF_CHANGES = 3;
  const MOST_REFERENCES = 32;
  if (count === 2) bits.skip(1);
  const overridden = count > 0 && bits.flag();
  const lengths = pps.references.slice(0, count).map((usual) => (overridden ? bits.ue() + 1 : usual));
  if (lengths.some((length) => length > MOST_REFERENCES)) throw new RangeError('A slice has too many references.');
  const from = bits.position;
  const lists = lengths.map((length) => {
    const changes: [number, number][] = [];
    if (bits.flag())
      for (let kind = bits.ue(); kind !== END_OF_CHANGES; kind = bits.ue()) changes.push([kind, bits.ue()]);
    return { length, changes };
  });
  const span = [from, bits.position] as const;
  if (count > 0 && (count === 2 ? pps.weightedB : pps.weightedP))
    skipWeights(bits, lengths[0] + (lengths.at(1) ?? 0), sps.hasChroma);
  return { lists, span };
}

const RESET = 5;

function readOperations(bits: Bits): Slice['operations'] {
  const TWO_ARGUMENTS = 3;
  if (!bits.flag()) return undefined;
  const operations: [number, number][] = [];
  for (let kind = bits.ue(); kind !== 0; kind = bits.ue()) {
    operations.push([kind, kind === RESET ? 0 : bits.ue()]);
    if (kind === TWO_ARGUMENTS) bits.ue();
  }
  return operations;
}

/** How many reference lists P, B, I, SP and SI slices have. */
const LISTS_OF_TYPE = [1, 2, 0, 1, 0];
const SWITCHING_P = 3;

/** Gives undefined if the slice's parameter sets have not come yet. */
export function readSlice(
  bits: Bits,
  { idr, reference }: { idr: boolean; reference: boolean },
  findSets: (pps: number) => { sps?: Sps; pps?: Pps },
): Slice | undefined {
  const first = bits.ue() === 0;
  const type = bits.ue() % LISTS_OF_TYPE.length;
  const { sps, pps } = findSets(bits.ue());
  if (!sps || !pps) return undefined;
  const numberAt = bits.skip(sps.separatePlanes ? 2 : 0).position;
  const frameNumber = bits.read(sps.frameNumberBits);
  const field = !sps.framesOnly && bits.flag() ? (bits.flag() ? 'bottom' : 'top') : undefined;
  const idrId = bits.position;
  const orderAt = bits.skipNumbers(Number(idr)).position;
  const hasOrder = sps.order.type === 0 || (sps.order.type === 1 && sps.order.hasDeltas);
  const order = sps.order.type === 0 ? bits.read(sps.order.bits) : hasOrder ? bits.se() : 0;
  const bottomDelta = hasOrder && pps.hasBottomOrder && !field ? bits.se() : 0;
  if (pps.hasRedundantCount && bits.ue() > 0) return undefined;
  const { lists, span } = readReferenceLists(bits, LISTS_OF_TYPE[type], sps, pps);
  const markingAt = bits.position;
  const operations = reference && !idr ? readOperations(bits) : undefined;
  const resets = operations?.some(([kind]) => kind === RESET) ?? false;
  const at = {
    frameNumber: numberAt,
    idrId,
    order: orderAt,
    changes: span,
    marking: [markingAt, bits.position] as const,
  };
  const intra = lists.length === 0;
  return { sps, pps, type, first, intra, frameNumber, field, order, bottomDelta, resets, lists, operations, at };
}

/** Passes over what `readSlice` leaves of a header that is not an IDR's. */
export function skipSliceEnd(bits: Bits, { pps, type, intra }: Slice): Bits {
  const NO_DEBLOCKING = 1;
  bits.skipNumbers(pps.cabac && !intra ? 2 : 1);
  if (type >= SWITCHING_P) bits.skip(Number(type === SWITCHING_P)).ue();
  return pps.hasDeblocking && bits.ue() !== NO_DEBLOCKING ? bits.skipNumbers(2) : bits;
}

export function usesLongTerm({ lists, operations = [] }: Slice): boolean {
  const [LONG_TERM_CHANGE, UNMARK] = [2, 1];
  return (
    lists.some(({ changes }) => changes.some(([kind]) => kind === LONG_TERM_CHANGE)) ||
    operations.some(([kind]) => kind !== UNMARK && kind !== RESET)
  );
}
