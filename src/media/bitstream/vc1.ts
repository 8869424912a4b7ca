import { Bits } from './bits.ts';
import { anchorOrder, fieldOrderOf, type Parser, type Picture, type Role } from './parser.ts';

const FRAME = 0x0d;
const ENTRY_POINT = 0x0e;
const SEQUENCE = 0x0f;

const FIELD_CODING = 2;
/** By the number of leading ones in a frame's type. */
const FRAME_TYPES = ['P', 'B', 'I', 'B', 'P'];
/** The first field's type, by the code of a pair of fields. */
const FIELD_TYPES = ['I', 'I', 'P', 'P', 'B', 'B', 'B', 'B'];

const readSequence = (bits: Bits) => ({
  pulldown: bits.skip(40).flag(),
  interlaced: bits.flag(),
  hasCounter: bits.flag(),
  segmented: bits.skip(2).flag(),
});

/** VC-1's Advanced Profile (SMPTE 421M), the one with start codes. A second field has a start code of its own kind. */
export function vc1Parser(): Parser {
  const nextOrder = anchorOrder();
  const headers: Uint8Array[] = [];
  let sequence: ReturnType<typeof readSequence> | undefined;
  let atEntry = false;
  let open = true;

  function readFrame(bits: Bits): Picture | undefined {
    if (!sequence) return undefined;
    const coding = sequence.interlaced ? bits.ones(FIELD_CODING) : 0;
    const type = coding === FIELD_CODING ? FIELD_TYPES[bits.read(3)] : FRAME_TYPES[bits.ones(4)];
    if (sequence.hasCounter) bits.skip(8);
    const flags = sequence.pulldown ? bits.read(2) : undefined;
    const repeatsFields = sequence.interlaced && !sequence.segmented;
    const topFirst = !repeatsFields || flags === undefined || flags >= 2;
    const fields = 2 + (repeatsFields ? (flags ?? 0) & 1 : 2 * (flags ?? 0));
    const key = atEntry && type === 'I';
    atEntry = false;
    const disposable = type === 'B';
    const fieldOrder = fieldOrderOf(coding > 0, topFirst);
    const layout = key ? String(headers[0]) : undefined;
    return { key, layout, order: nextOrder(disposable), disposable, open, fields, topFirst, fieldOrder };
  }

  function read(unit: Uint8Array): Role {
    const bits = new Bits(unit, true);
    const code = bits.read(8);
    if (code === FRAME) return readFrame(bits);
    if (code === SEQUENCE) {
      sequence = readSequence(bits);
      headers[0] = unit.slice();
    } else if (code === ENTRY_POINT && sequence) {
      open = !bits.skip(1).flag();
      atEntry = true;
      headers[1] = unit.slice();
    } else return undefined;
    return 'prefix';
  }

  return { read, headers: () => headers, rate: () => undefined };
}
