import { concat } from '../../matroska/bytes.ts';
import { av1Parser } from './av1.ts';
import { h264Parser } from './h264.ts';
import { hevcParser } from './hevc.ts';
import { mpeg2Parser } from './mpeg2.ts';
import { mpeg4Parser } from './mpeg4.ts';
import type { Parser } from './parser.ts';
import { svq3Parser } from './svq3.ts';
import { type Framing, joinUnits, unitsOf } from './units.ts';
import { vc1Parser } from './vc1.ts';
import { vp8Parser, vp9Parser } from './vpx.ts';

const PARSERS: Record<string, (() => Parser) | undefined> = {
  mpeg1video: mpeg2Parser,
  mpeg2video: mpeg2Parser,
  mpeg4: mpeg4Parser,
  h264: h264Parser,
  hevc: hevcParser,
  vc1: vc1Parser,
  vp8: vp8Parser,
  vp9: vp9Parser,
  av1: av1Parser,
  svq3: svq3Parser,
};

const WHOLE_PACKETS = ['vp8', 'vp9', 'av1', 'svq3'];

/** How to read one stream's packets. */
export interface Syntax {
  readonly codec: string;
  readonly framing: Framing;
  readonly parser: Parser;
  /** The units of the container's set-up data, which come before all packets. */
  readonly setup: readonly Uint8Array[];
  /** The parser's current headers, framed like the packets. */
  headers(): Uint8Array;
}

/** Reads the parameter sets of an avcC or hvcC record. */
function readRecord(codec: string, record: Uint8Array): { framing: number; setup: Uint8Array[]; end: number } {
  const setup: Uint8Array[] = [];
  let at = codec === 'h264' ? 4 : 21;
  const byte = () => record[at++] ?? 0;
  const word = () => byte() * 256 + byte();
  function takeUnits(count: number): void {
    for (let i = 0; i < count && at < record.length; i++) {
      const length = word();
      setup.push(record.subarray(at, (at += length)));
    }
  }
  const framing = (byte() & 3) + 1;
  if (codec === 'h264') {
    takeUnits(byte() & 31);
    takeUnits(byte());
  } else {
    for (let arrays = byte(); arrays > 0; arrays--) {
      at++;
      takeUnits(word());
    }
  }
  return { framing, setup, end: at };
}

/** An avcC or hvcC record for units with lengths of four bytes, and with these parameter sets added. */
export function extendedRecord(codec: string, record: Uint8Array, added: readonly Uint8Array[]): Uint8Array {
  const { setup, end } = readRecord(codec, record);
  const typeOf = ([first]: Uint8Array) => (codec === 'h264' ? first & 31 : first >> 1);
  const units = [...setup, ...added];
  const types = codec === 'h264' ? [7, 8] : [...new Set(units.map(typeOf))].sort((a, b) => a - b);
  const arrays = types.flatMap((type) => {
    const own = units.filter((unit) => typeOf(unit) === type);
    // In hvcC, the top bit says that these are all the parameter sets of their type.
    const count =
      codec === 'hevc' ? [(type < 35 ? 0x80 : 0) | type, 0, own.length] : [(type === 7 ? 0xe0 : 0) | own.length];
    return [Uint8Array.from(count), joinUnits(own, 2, true)];
  });
  const at = codec === 'h264' ? 4 : 21;
  const head = [...record.subarray(0, at), record[at] | 3, ...(codec === 'hevc' ? [types.length] : [])];
  return concat([Uint8Array.from(head), ...arrays, record.subarray(end)]);
}

const isNalCodec = (codec: string) => codec === 'h264' || codec === 'hevc';

/** Whether H.264 or HEVC set-up data is an avcC or hvcC record, as opposed to units behind start codes. */
export const isRecord = (extradata: Uint8Array): boolean => extradata[0] > 0 || extradata[1] > 0 || extradata[2] > 1;

/** H.264 and HEVC set-up data is a record or has start codes. Some AVI files have other bytes there. */
export function isFalseSetup(codec: string, extradata: Uint8Array): boolean {
  const SHORTEST_RECORD = codec === 'h264' ? 7 : 23;
  return isNalCodec(codec) && isRecord(extradata) && (extradata[0] > 1 || extradata.length < SHORTEST_RECORD);
}

export function readSetup(codec: string, extradata: Uint8Array): { framing: Framing; setup: Uint8Array[] } {
  if (WHOLE_PACKETS.includes(codec)) return { framing: 'whole', setup: [] };
  if (isNalCodec(codec) && isRecord(extradata)) return readRecord(codec, extradata);
  return { framing: 'start-codes', setup: unitsOf(extradata, 'start-codes') };
}

export const hasParser = (codec: string): boolean => Object.hasOwn(PARSERS, codec);

export const hasStartCodes = (codec: string): boolean => hasParser(codec) && !WHOLE_PACKETS.includes(codec);

/** Gives undefined for a codec whose packets are one frame each, in the order of their timestamps. */
export function syntaxOf(codec: string, extradata: Uint8Array): Syntax | undefined {
  const parser = PARSERS[codec]?.();
  if (!parser) return undefined;
  const { framing, setup } = readSetup(codec, extradata);
  return { codec, framing, parser, setup, headers: () => joinUnits(parser.headers(), framing, isNalCodec(codec)) };
}
