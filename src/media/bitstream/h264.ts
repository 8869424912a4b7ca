import { Bits } from './bits.ts';
import { type Pps, readPps, readSlice, readSps, type Slice, type Sps, usesLongTerm } from './h264-headers.ts';
import { fieldOrderOf, type Parser, type Picture, type Role, unwrapOrder } from './parser.ts';
import { readMessages } from './sei.ts';

export const SLICE = 1;
export const IDR = 5;
export const SEI = 6;
export const SPS = 7;
export const PPS = 8;
export const DELIMITER = 9;

const PICTURE_TIMING = 1;
const USER_DATA = 5;
const RECOVERY_POINT = 6;

/** By `pic_struct`: frame, top, bottom, top-bottom, bottom-top, the same two with a repeat, doubled, tripled. */
const FIELDS_SHOWN = [2, 2, 2, 2, 2, 3, 3, 4, 6];
const FIELD_PAIRS = [3, 4];
const BOTTOM_FIRST = [2, 4, 6];

interface Kind {
  readonly idr: boolean;
  readonly reference: boolean;
}

/** Works out the order counts of each picture's top and bottom fields (ITU-T H.264, 8.2.1). */
export function orderCounter(): (slice: Slice, kind: Kind) => [top: number, bottom: number] {
  let lastReference = 0;
  let frames = 0;

  function expected({ sps: { order } }: Slice, reference: boolean): number {
    if (order.type !== 1) return 2 * frames - Number(!reference);
    const count = Math.max(frames - Number(!reference), 0);
    const sumTo = (length: number) => order.cycle.slice(0, length).reduce((sum, step) => sum + step, 0);
    const { length } = order.cycle;
    const base = length && Math.floor(count / length) * sumTo(length) + sumTo(count % length);
    return base + (reference ? 0 : order.disposableOffset);
  }

  return (slice, { idr, reference }) => {
    const { order, frameNumberBits } = slice.sps;
    if (idr) lastReference = frames = 0;
    frames += (slice.frameNumber - frames) & (2 ** frameNumberBits - 1);
    let top =
      order.type === 0 ? unwrapOrder(slice.order, order.bits, lastReference) : expected(slice, reference) + slice.order;
    let bottom = top + slice.bottomDelta + (order.type === 1 ? order.bottomOffset : 0);
    if (slice.resets) {
      const least = Math.min(top, bottom);
      [top, bottom, frames] = [top - least, bottom - least, 0];
    }
    if (reference) lastReference = top;
    return [top, bottom];
  };
}

const namesX264 = (message: Uint8Array) => String.fromCharCode(...message).includes('x264');

export function h264Parser(): Parser {
  const sequenceSets = new Map<number, Sps & { unit: Uint8Array }>();
  const pictureSets = new Map<number, Pps & { unit: Uint8Array }>();
  const countOrder = orderCounter();
  /** FFmpeg works around faults of old x264 versions, so it has to learn the version after a seek too. */
  let encoderName: Uint8Array[] = [];
  let messages = new Map<number, Uint8Array>();
  const captions: number[] = [];
  let last: Slice | undefined;
  let loneField: Slice | undefined;
  let open = true;
  let interlaced = false;

  function findSets(id: number) {
    const pps = pictureSets.get(id);
    return { pps, sps: pps && sequenceSets.get(pps.sps) };
  }

  /** A frame coded whole is progressive unless its timing message and the frames before it say otherwise. */
  function readScan({ sps, field }: Slice, top: number, bottom: number): Picture {
    const timing = sps.structureOffset === undefined ? undefined : messages.get(PICTURE_TIMING);
    const structure = timing && new Bits(timing).skip(sps.structureOffset ?? 0).read(4);
    if (field || structure === undefined) interlaced = Boolean(field) || sps.mbaff;
    else interlaced = FIELD_PAIRS.includes(structure) && (sps.mbaff || (interlaced && !sps.framesOnly));
    const topFirst = field ? field === 'top' : top === bottom ? !BOTTOM_FIRST.includes(structure ?? 0) : top < bottom;
    return { fields: FIELDS_SHOWN[structure ?? 0] ?? 2, topFirst, fieldOrder: fieldOrderOf(interlaced, topFirst) };
  }

  function startPicture(slice: Slice, kind: Kind): Picture {
    const [top, bottom] = countOrder(slice, kind);
    const { field, frameNumber, intra, sps } = slice;
    const secondField = field && loneField && loneField.field !== field && loneField.frameNumber === frameNumber;
    loneField = field && !secondField ? { ...slice, frameNumber: slice.resets ? 0 : frameNumber } : undefined;
    if (secondField) return { secondField, apart: true };
    const recoveryPoint = messages.get(RECOVERY_POINT);
    const key = kind.idr || recoveryPoint !== undefined || (intra && kind.reference && sps.maxReferences <= 1);
    const { fields, topFirst, fieldOrder } = readScan(slice, top, bottom);
    const recovery = recoveryPoint && !kind.idr ? new Bits(recoveryPoint).ue() : 0;
    if (key) open = !kind.idr;
    return {
      key,
      intra: intra && kind.reference,
      recovery,
      disposable: !kind.reference,
      resetsOrder: slice.resets,
      order: field === 'top' ? top : field ? bottom : Math.min(top, bottom),
      open,
      countsOn: !kind.idr,
      rigid: sps.order.type === 1 || usesLongTerm(slice) || (key && !intra && !recovery),
      layout: sps.layout,
      fields,
      topFirst,
      fieldOrder,
    };
  }

  function readPictureData(bits: Bits, kind: Kind): Role {
    const slice = readSlice(bits, kind, findSets);
    if (!slice) return 'slice';
    const continues =
      !slice.first &&
      last?.frameNumber === slice.frameNumber &&
      last.field === slice.field &&
      last.order === slice.order;
    last = slice;
    const role = continues ? 'slice' : startPicture(slice, kind);
    messages = new Map();
    return role;
  }

  function read(unit: Uint8Array): Role {
    const bits = new Bits(unit, true);
    const reference = bits.skip(1).read(2) !== 0;
    const type = bits.read(5);
    if (type === SLICE || type === IDR) return readPictureData(bits, { idr: type === IDR, reference });
    if (type === SPS) {
      const sps = readSps(bits);
      sequenceSets.set(sps.id, { ...sps, unit: unit.slice() });
    } else if (type === PPS) {
      const pps = readPps(bits);
      pictureSets.set(pps.id, { ...pps, unit: unit.slice() });
    } else if (type === SEI) {
      for (const [kind, message] of readMessages(bits, captions)) {
        messages.set(kind, message);
        if (kind === USER_DATA && namesX264(message)) encoderName = [unit.slice()];
      }
    }
    return type >= SEI && type <= DELIMITER ? 'prefix' : undefined;
  }

  return {
    read,
    captions,
    headers: () => [...[...sequenceSets.values(), ...pictureSets.values()].map(({ unit }) => unit), ...encoderName],
    rate: () => last?.sps.rate,
  };
}
