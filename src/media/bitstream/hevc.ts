import { Bits } from './bits.ts';
import { type Parser, type Picture, type Role, unwrapOrder } from './parser.ts';
import { readMessages } from './sei.ts';

// Unit types (ITU-T H.265, table 7-1).
const FIRST_LEADING = 6;
const FIRST_SKIPPED_LEADING = 8;
const LAST_LEADING = 9;
export const FIRST_KEY = 16;
const IDR = [19, 20];
const CRA = 21;
export const VPS = 32;
export const SPS = 33;
export const PPS = 34;
export const DELIMITER = 35;
const END_OF_SEQUENCE = 36;
export const PREFIX_SEI = 39;

const PROFILE_BITS = 88;
const LEVEL_BITS = 8;

/** Leaves `bits` at the sizes of the picture buffer. */
export function readSps(bits: Bits): { id: number; subLayers: number; separatePlanes: boolean; orderBits: number } {
  const subLayers = bits.skip(4).read(3);
  bits.skip(1 + PROFILE_BITS + LEVEL_BITS);
  let layerBits = 0;
  for (let i = 0; i < subLayers; i++) layerBits += (bits.flag() ? PROFILE_BITS : 0) + (bits.flag() ? LEVEL_BITS : 0);
  if (subLayers > 0) bits.skip(2 * (8 - subLayers) + layerBits);
  const id = bits.ue();
  const separatePlanes = bits.ue() === 3 && bits.flag();
  if (bits.skipNumbers(2).flag()) bits.skipNumbers(4);
  return { id, subLayers, separatePlanes, orderBits: bits.skipNumbers(2).ue() + 4 };
}

export const readPps = (bits: Bits): { id: number; sps: number; hasOutputFlag: boolean; extraBits: number } => ({
  id: bits.ue(),
  sps: bits.ue(),
  hasOutputFlag: bits.skip(1).flag(),
  extraBits: bits.read(3),
});

/** A slice of an open keyframe as one that tells a decoder to forget all that came before, once that has been shown. */
export function asBrokenLink(unit: Uint8Array): Uint8Array {
  const [BROKEN_LINK, DROPS_PRIOR_PICTURES] = [16, 0x40];
  if (unit[0] >> 1 !== CRA) return unit;
  const copy = Uint8Array.from(unit);
  copy[0] = (BROKEN_LINK << 1) | (unit[0] & 1);
  copy[2] &= ~DROPS_PRIOR_PICTURES;
  return copy;
}

export function hevcParser(): Parser {
  const sequenceSets = new Map<number, ReturnType<typeof readSps>>();
  const pictureSets = new Map<number, ReturnType<typeof readPps>>();
  const units = { [VPS]: new Map<number, Uint8Array>(), [SPS]: new Map(), [PPS]: new Map() };
  const captions: number[] = [];
  let lastOrder = 0;
  let sequenceEnded = false;
  /** The latest key starts a sequence, so decoders drop the leading pictures that look behind it. */
  let brokenLink = false;

  function readSlice(bits: Bits, type: number, lowestLayer: boolean): Picture | 'slice' {
    if (!bits.flag()) return 'slice';
    const key = type >= FIRST_KEY;
    const pps = pictureSets.get(bits.skip(key ? 1 : 0).ue());
    const sps = pps && sequenceSets.get(pps.sps);
    if (!sps) return 'slice';
    bits.skip(pps.extraBits).ue();
    const output = !pps.hasOutputFlag || bits.flag();
    const low = IDR.includes(type) ? 0 : bits.skip(sps.separatePlanes ? 2 : 0).read(sps.orderBits);
    if (key) [brokenLink, sequenceEnded] = [type !== CRA || sequenceEnded, false];
    const order = key ? low : unwrapOrder(low, sps.orderBits, lastOrder);
    const leading = type >= FIRST_LEADING && type <= LAST_LEADING;
    // Below the keys, even types are not referred to within their layer.
    if (key || (lowestLayer && !leading && type % 2 === 1)) lastOrder = order;
    const open = leading && type >= FIRST_SKIPPED_LEADING;
    const layout = key ? String(units[SPS].get(pps.sps)) : undefined;
    return { key, order, open, layout, hidden: !output || (open && brokenLink) };
  }

  function read(unit: Uint8Array): Role {
    const bits = new Bits(unit, true);
    const [type, layer, temporalLayer] = [bits.skip(1).read(6), bits.read(6), bits.read(3)];
    if (layer > 0) return undefined;
    if (type <= LAST_LEADING || (type >= FIRST_KEY && type <= CRA)) return readSlice(bits, type, temporalLayer === 1);
    if (type === PREFIX_SEI) readMessages(bits, captions);
    if (type === END_OF_SEQUENCE) sequenceEnded = true;
    if (type === VPS) units[VPS].set(bits.read(4), unit.slice());
    if (type === SPS) {
      const sps = readSps(bits);
      sequenceSets.set(sps.id, sps);
      units[SPS].set(sps.id, unit.slice());
    }
    if (type === PPS) {
      const pps = readPps(bits);
      pictureSets.set(pps.id, pps);
      units[PPS].set(pps.id, unit.slice());
    }
    return (type >= VPS && type <= DELIMITER) || type === PREFIX_SEI ? 'prefix' : undefined;
  }

  return {
    read,
    captions,
    headers: () => Object.values(units).flatMap((sets) => [...sets.values()]),
    rate: () => undefined,
  };
}
