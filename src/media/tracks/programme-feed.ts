// FFmpeg numbers a transport stream's streams as it meets them, and takes a new PID for a new stream.
// So it is given a transport stream of our making, with only the wanted streams, each on one PID.
import { crcOf } from '../bitstream/bits.ts';
import { BlockSource } from '../demux/block-source.ts';
import { pidAt, pidFollower, type Programme, type ProgrammeStream } from '../demux/programme.ts';
import { PACKET, packetWalker, strideOf, SYNC, UNIT_START } from '../demux/transport-stream.ts';
import type { FileRange } from '../ffmpeg/flows.ts';

const TABLE_PID = 0x20;
const FIRST_PID = 0x100;
const NO_CLOCK_PID = 0x1fff;
const PAYLOAD_BYTES = PACKET - 4;
const HAS_PAYLOAD = 0x10;

const word = (value: number) => [value >> 8, value & 0xff];
const withLength = (bytes: Uint8Array) => [...word(0xf000 | bytes.length), ...bytes];

function tablePackets(pid: number, kind: number, content: readonly number[]): number[] {
  const table = [kind, ...word(0xb000 | (content.length + 9)), ...word(1), 0xc1, 0, 0, ...content];
  const crc = crcOf(table, -1);
  const bytes = [0, ...table, ...word(crc >>> 16), ...word(crc & 0xffff)];
  return Array.from({ length: Math.ceil(bytes.length / PAYLOAD_BYTES) }, (_, n) => [
    ...[SYNC, ...word((n === 0 ? UNIT_START << 8 : 0) | pid), HAS_PAYLOAD | (n & 15)],
    ...Array.from({ length: PAYLOAD_BYTES }, (_, i) => bytes[n * PAYLOAD_BYTES + i] ?? 0xff),
  ]).flat();
}

function tablesOf({ descriptors }: Programme, streams: readonly ProgrammeStream[]): Uint8Array {
  const listed = streams.flatMap((stream, i) => [
    ...[stream.type, ...word(0xe000 | (FIRST_PID + i))],
    ...withLength(stream.descriptors),
  ]);
  return Uint8Array.from([
    ...tablePackets(0, 0, [...word(1), ...word(0xe000 | TABLE_PID)]),
    ...tablePackets(TABLE_PID, 2, [...word(0xe000 | NO_CLOCK_PID), ...withLength(descriptors), ...listed]),
  ]);
}

/** How FFmpeg is to read a feed. The first table is the only one, and there is no clock to correct subtitles by. */
export const FEED_INPUT = ['-f', 'mpegts', '-scan_all_pmts', '0', '-fix_teletext_pts', '0'];

/** A transport stream with what some streams have in a range of the file, in their order. */
export async function* programmeFeed(
  { file, start, end }: FileRange,
  programme: Programme,
  streams: readonly ProgrammeStream[],
): AsyncGenerator<Uint8Array> {
  yield tablesOf(programme, streams);
  const walk = packetWalker(await strideOf(file));
  const followers = streams.map(({ pids }) => pidFollower(pids));
  const wanted = new Set(streams.flatMap(({ pids }) => pids.map(({ pid }) => pid)));
  using source = new BlockSource(file);
  for (let position = start, last = false; !last;) {
    const read = await source.read(position);
    last = read.last || position + read.block.length >= end;
    const block = read.block.subarray(0, end - position);
    let size = 0;
    const { used } = walk(block, last, (at) => {
      const pid = pidAt(block, at + 1);
      if (!wanted.has(pid)) return;
      const flags = block[at + 1] & 0xe0;
      // Each follower has to see the packet, as it may be the one that ends its turn on this PID.
      const place = followers.map((isOwn) => isOwn(pid, (flags & UNIT_START) !== 0, position + at)).indexOf(true);
      if (place < 0) return;
      block.copyWithin(size, at, at + PACKET);
      block.set(word((flags << 8) | (FIRST_PID + place)), size + 1);
      size += PACKET;
    });
    position += used;
    yield block.subarray(0, size);
  }
}
