// Writes NUT, FFmpeg's own container: the least that can carry packets of any video codec down a pipe.
import type { Rational } from '../engine/rational.ts';
import { concat } from '../matroska/bytes.ts';
import { crcOf } from './bitstream/bits.ts';
import type { VideoCodec } from './source.ts';

const SIGNATURE = new TextEncoder().encode('nut/multimedia container\0');
const MAIN_HEADER = [0x4e, 0x4d, 0x7a, 0x56, 0x1f, 0x5f, 0x04, 0xad];
const STREAM_HEADER = [0x4e, 0x53, 0x11, 0x40, 0x5b, 0xf2, 0xf9, 0xdb];
const SYNC_POINT = [0x4e, 0x4b, 0xe4, 0xad, 0xee, 0xca, 0x45, 0x69];
/** A longer section has a checksum of its length too. */
const SHORT_SECTION = 4096;
/** Frees the stream from regular sync points, which a reader would pile up in memory. */
const PIPE_MODE = 2;

const KEY = 1;
const HAS_TIME = 8;
const HAS_SIZE = 32;
const HAS_CHECKSUM = 64;
const HAS_FLAGS = 4096;

export interface NutPacket {
  /** In ticks, and not negative. */
  readonly pts: number;
  readonly key: boolean;
  readonly data: Uint8Array;
}

/** Seven bits a byte, the highest first. */
function numbers(...values: number[]): number[] {
  return values.flatMap((value) => {
    const bytes = [value % 128];
    while ((value = Math.floor(value / 128)) > 0) bytes.unshift(128 + (value % 128));
    return bytes;
  });
}

function withChecksum(bytes: number[]): number[] {
  const crc = crcOf(bytes, 0);
  return [...bytes, ...[24, 16, 8, 0].map((shift) => (crc >>> shift) & 255)];
}

function section(code: number[], content: number[]): Uint8Array {
  const body = withChecksum(content);
  const head = [...code, ...numbers(body.length)];
  return Uint8Array.from([...(body.length > SHORT_SECTION ? withChecksum(head) : head), ...body]);
}

function mainHeader({ num, den }: Rational): number[] {
  const [version, minorVersion, streams, maxDistance, timeBases, elidedHeaders] = [4, 1, 1, 65536, 1, 0];
  // One rule for all 255 frame codes, in six fields: each frame spells out its own flags, time and size.
  const frameCodes = [HAS_FLAGS, 6, 0, 1, 0, 0, 0, 255];
  return numbers(
    version,
    minorVersion,
    streams,
    maxDistance,
    timeBases,
    num,
    den,
    ...frameCodes,
    elidedHeaders,
    PIPE_MODE,
  );
}

function streamHeader({ fourcc, extradata, width, height, reorderDepth }: VideoCodec): number[] {
  const [id, videoClass, timeBase, shortTimeBits, maxTimeStep, flags, unknown] = [0, 0, 0, 0, 2 ** 31 - 1, 0, 0];
  return [
    ...numbers(id, videoClass, 4),
    ...[0, 8, 16, 24].map((shift) => (fourcc >>> shift) & 255),
    ...numbers(timeBase, shortTimeBits, maxTimeStep, reorderDepth, flags, extradata.length),
    ...extradata,
    ...numbers(width, height, unknown, unknown, unknown),
  ];
}

/** Everything before the first packet. */
export const nutHeader = (codec: VideoCodec, secondsPerTick: Rational): Uint8Array =>
  concat([
    SIGNATURE,
    section(MAIN_HEADER, mainHeader(secondsPerTick)),
    section(STREAM_HEADER, streamHeader(codec)),
    section(SYNC_POINT, numbers(0, 0)),
  ]);

/** What goes before a packet's data. */
export function nutPacketHeader({ pts, key, data }: NutPacket): Uint8Array {
  const flags = HAS_TIME | HAS_SIZE | HAS_CHECKSUM | (key ? KEY : 0);
  // A full time is stored above the range of the short ones, which is 1 here.
  return Uint8Array.from(withChecksum([0, ...numbers(flags, pts + 1, data.length)]));
}

/** A stream for FFmpeg to read with `-f nut`. */
export async function* nutStream(
  codec: VideoCodec,
  secondsPerTick: Rational,
  packets: AsyncIterable<NutPacket> | Iterable<NutPacket>,
): AsyncGenerator<Uint8Array> {
  yield nutHeader(codec, secondsPerTick);
  for await (const packet of packets) yield* [nutPacketHeader(packet), packet.data];
}
