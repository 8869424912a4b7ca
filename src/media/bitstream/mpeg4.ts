import { Bits } from './bits.ts';
import { anchorOrder, type Parser, type Picture, type Role } from './parser.ts';

const FIRST_LAYER = 0x20;
const LAST_LAYER = 0x2f;
const SEQUENCE = 0xb0;
const USER_DATA = 0xb2;
const GROUP = 0xb3;
const OBJECT = 0xb5;
const PLANE = 0xb6;

const INTRA = 0;
const BIDIRECTIONAL = 2;
const EXTENDED_SAR = 15;
const BUFFER_PARAMETER_BITS = 79;

/** The length of each picture's time field. */
function readTimeBits(bits: Bits): number {
  if (bits.skip(9).flag()) bits.skip(7);
  if (bits.read(4) === EXTENDED_SAR) bits.skip(16);
  if (bits.flag() && bits.skip(3).flag()) bits.skip(BUFFER_PARAMETER_BITS);
  const ticksPerSecond = bits.skip(3).read(16);
  return Math.max(1, 32 - Math.clz32(ticksPerSecond - 1));
}

/**
 * MPEG-4 Part 2 (DivX, Xvid). A "packed" stream stores a B-picture in the packet of the reference before it, and
 * later fills the free slot with an empty picture that has the reference's time.
 */
export function mpeg4Parser(): Parser {
  const nextOrder = anchorOrder();
  let layer: Uint8Array[] = [];
  /** Encoders sign in user data, and FFmpeg goes by that to mimic their faults. */
  let signatures: Uint8Array[] = [];
  let timeBits: number | undefined;
  let anchorTime: number | undefined;
  let closedGroup = false;

  function readPlane(bits: Bits): Picture {
    const type = bits.read(2);
    bits.ones();
    const time = timeBits && bits.skip(1).read(timeBits);
    const empty = timeBits !== undefined && !bits.skip(1).flag();
    if (empty && time === anchorTime) return { filler: true };
    if (empty) return { key: false, hidden: true, order: nextOrder(true) };
    const disposable = type === BIDIRECTIONAL;
    if (!disposable) anchorTime = time;
    const layout = type === INTRA ? String(layer) : undefined;
    return { key: type === INTRA, layout, order: nextOrder(disposable), disposable, open: !closedGroup };
  }

  function read(unit: Uint8Array): Role {
    const bits = new Bits(unit);
    const code = bits.read(8);
    if (code === PLANE) return readPlane(bits);
    if (code === GROUP) closedGroup = bits.skip(18).flag();
    if (code === USER_DATA) signatures = [...signatures.slice(-1), unit.slice()];
    if (code >= FIRST_LAYER && code <= LAST_LAYER) {
      timeBits = readTimeBits(bits);
      layer = [unit.slice()];
    }
    return code <= LAST_LAYER || [SEQUENCE, GROUP, OBJECT].includes(code) ? 'prefix' : undefined;
  }

  return { read, headers: () => [...layer, ...signatures], rate: () => undefined };
}
