import { multiply, rational, type Rational } from '../../engine/rational.ts';
import { Bits } from './bits.ts';
import { readCaptions } from './captions.ts';
import { anchorOrder, fieldOrderOf, type Parser, type Picture, type Role } from './parser.ts';

export const PICTURE = 0x00;
const LAST_SLICE = 0xaf;
export const USER_DATA = 0xb2;
export const SEQUENCE = 0xb3;
export const EXTENSION = 0xb5;
export const GROUP = 0xb8;

export const SEQUENCE_EXTENSION = 1;
export const DISPLAY_EXTENSION = 2;
const MATRIX_EXTENSION = 3;
export const CODING_EXTENSION = 8;

const INTRA = 1;
const BIDIRECTIONAL = 3;
const TOP_FIELD = 1;
const FRAME = 3;

const RATES = [[24000, 1001], [24], [25], [30000, 1001], [30], [50], [60000, 1001], [60]];

interface Coding {
  readonly structure: number;
  readonly topFirst: boolean;
  readonly repeat: boolean;
  readonly progressive: boolean;
}

const MPEG1_CODING: Coding = { structure: FRAME, topFirst: false, repeat: false, progressive: true };

/** `bits` are those of a picture coding extension, after its kind. */
export function readCoding(bits: Bits): Coding {
  const structure = bits.skip(18).read(2);
  const topFirst = bits.flag();
  const repeat = bits.skip(5).flag();
  const progressive = bits.skip(1).flag();
  return { structure, topFirst: structure === FRAME ? topFirst : structure === TOP_FIELD, repeat, progressive };
}

function fieldsShown({ repeat, topFirst }: Coding, progressiveSequence: boolean): number {
  if (!repeat) return 2;
  return progressiveSequence ? (topFirst ? 6 : 4) : 3;
}

/** MPEG-1 and MPEG-2 video (ITU-T H.262). */
export function mpeg2Parser(): Parser {
  const nextOrder = anchorOrder();
  let headers: Uint8Array[] = [];
  let rate: Rational | undefined;
  const captions: number[] = [];
  let layout = '';
  let progressiveSequence = true;
  let closedGroup = false;
  let open = true;
  /** A picture loaded quantiser matrices, which hold until the next sequence header. */
  let ownMatrices = false;
  /** The picture whose first slice has not come yet. */
  let pending: { type: number; coding: Coding; inheritsMatrices: boolean } | undefined;
  let loneField: Coding | undefined;

  function readExtension(unit: Uint8Array): void {
    const bits = new Bits(unit).skip(8);
    const kind = bits.read(4);
    if (kind === SEQUENCE_EXTENSION || kind === DISPLAY_EXTENSION) headers.push(unit.slice());
    if (kind === SEQUENCE_EXTENSION) layout += `/${unit[2] & 7}`;
    // The display size, which the shape refers to, comes after the colours if those are there.
    if (kind === DISPLAY_EXTENSION) layout += `/${unit.subarray(1, unit[1] & 1 ? 9 : 6)}`;
    if (kind === MATRIX_EXTENSION) ownMatrices = true;
    if (kind === CODING_EXTENSION && pending) pending.coding = readCoding(bits);
    if (kind === SEQUENCE_EXTENSION) {
      progressiveSequence = bits.skip(8).flag();
      rate &&= multiply(rate, rational(bits.skip(28).read(2) + 1, bits.read(5) + 1));
    }
  }

  function startPicture({ type, coding, inheritsMatrices }: NonNullable<typeof pending>): Picture {
    const isField = coding.structure !== FRAME;
    const secondField = isField && loneField !== undefined && loneField.structure !== coding.structure;
    loneField = isField && !secondField ? coding : undefined;
    if (secondField) return { secondField };
    if (type !== BIDIRECTIONAL) {
      // A closed group vouches only for the B-pictures straight after its first picture.
      open = !closedGroup;
      closedGroup = false;
    }
    return {
      key: type === INTRA && headers.length > 0 && !inheritsMatrices,
      order: nextOrder(type === BIDIRECTIONAL),
      disposable: type === BIDIRECTIONAL,
      open,
      layout,
      fields: fieldsShown(coding, progressiveSequence),
      topFirst: coding.topFirst,
      fieldOrder: fieldOrderOf(!progressiveSequence && !coding.progressive, coding.topFirst),
    };
  }

  function read(unit: Uint8Array): Role {
    const code = unit[0];
    if (code === PICTURE) {
      pending = { type: new Bits(unit).skip(18).read(3), coding: MPEG1_CODING, inheritsMatrices: ownMatrices };
      return 'prefix';
    }
    if (code <= LAST_SLICE) {
      const role = pending ? startPicture(pending) : 'slice';
      pending = undefined;
      return role;
    }
    if (code === USER_DATA) readCaptions(unit.subarray(1), captions);
    if (code === EXTENSION) readExtension(unit);
    if (code === GROUP) {
      closedGroup = new Bits(unit).skip(33).flag();
      loneField = undefined;
    }
    if (code === SEQUENCE) {
      const [num, den] = RATES[new Bits(unit).skip(36).read(4) - 1] ?? [];
      rate = num ? rational(num, den) : undefined;
      headers = [unit.slice()];
      layout = `${unit.subarray(1, 4)}/${unit[4] >> 4}`;
      ownMatrices = false;
    }
    return code === GROUP || code === SEQUENCE ? 'prefix' : undefined;
  }

  return { read, captions, headers: () => headers, rate: () => rate };
}
