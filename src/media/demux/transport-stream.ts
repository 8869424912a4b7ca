import { concat, sameBytes } from '../../matroska/bytes.ts';
import type { InputFile } from '../../platform/files.ts';
import { copyProtected } from '../messages.ts';
import { blockDemuxer, type BlockReader } from './blocks.ts';
import type { Demuxer, Mark } from './demuxer.ts';
import { hasStartCode, readPesHeader } from './pes.ts';
import { pidAt, pidFollower, ProgrammeFollower, type ProgrammeStream } from './programme.ts';

export const SYNC = 0x47;
export const PACKET = 188;
/** Plain, with Blu-ray's arrival time before each packet, and with error correction after it. */
const STRIDES = [188, 192, 204];
const SAMPLE_BYTES = 2 ** 17;
/** So many packets in a row show that the stream has been found again. */
const CONFIRMATIONS = 3;
const SCRAMBLED_LIMIT = 1000;

const ERROR = 0x80;
export const UNIT_START = 0x40;
const SCRAMBLED = 0xc0;
const HAS_ADAPTATION = 0x20;
const HAS_PAYLOAD = 0x10;
const DISCONTINUITY = 0x80;

function findStride(sample: Uint8Array): number {
  const scores = STRIDES.map((stride) => {
    let score = 0;
    for (let at = sample.indexOf(SYNC); at >= 0; at = sample.indexOf(SYNC, at + 1)) {
      if (sample[at + stride] === SYNC && sample[at + 2 * stride] === SYNC) score++;
    }
    return score;
  });
  return STRIDES[scores.indexOf(Math.max(...scores))];
}

function isInStep(block: Uint8Array, at: number, stride: number): boolean {
  for (let i = 0; i < CONFIRMATIONS && at < block.length; i++, at += stride) if (block[at] !== SYNC) return false;
  return true;
}

/** Gives a function that visits the packets of one block after another. The next block starts after the `used` bytes. */
export function packetWalker(stride: number) {
  let inStep = true;
  return (block: Uint8Array, last: boolean, visit: (at: number) => void): { used: number; cutShort: boolean } => {
    const limit = block.length - (last ? PACKET - 1 : CONFIRMATIONS * stride);
    let at = 0;
    while (at < limit) {
      inStep = inStep ? block[at] === SYNC : isInStep(block, at, stride);
      if (inStep) visit(at);
      at += inStep ? stride : 1;
    }
    return { used: at, cutShort: last && inStep && block[at] === SYNC };
  };
}

const payloadStart = (block: Uint8Array, at: number) =>
  at + 4 + (block[at + 3] & HAS_ADAPTATION ? 1 + block[at + 4] : 0);

/** From the start of any PES packet on, it gives the same bytes whatever it has read before. */
function blockReader(
  file: InputFile,
  stride: number,
  pids: ProgrammeStream['pids'],
  tables?: ProgrammeFollower,
): BlockReader {
  const walk = packetWalker(stride);
  const isVideo = pidFollower(pids);
  let counter = -1;
  /** Bytes of a PES header that are still to come. Nothing is taken before the first header. */
  let headerLeft = Infinity;
  let [scrambled, clear] = [0, 0];
  /** The payload of the packet before, if that was in an earlier block. */
  let carried: Uint8Array | undefined;
  /** The counts of the other streams, which show a hole that took a multiple of 16 of the video's packets. */
  const counters = new Map<number, number>();
  let nextPacket: number | undefined;

  return (block, position, last) => {
    const marks: Mark[] = [];
    const damage: number[] = [];
    const breaks: number[] = [];
    const doubts: number[] = [];
    let size = 0;
    /** Where the payload of the packet before was put, or -1. It reaches to `size`. */
    let previousAt = -1;
    const previous = () => (previousAt < 0 ? carried : block.subarray(previousAt, size));

    /** A multiplexer may send a packet twice. */
    function isRepeat(end: number): boolean {
      const payload = previous();
      return payload !== undefined && sameBytes(block.subarray(end - payload.length, end), payload);
    }

    function take(at: number): void {
      const flags = block[at + 1];
      const control = block[at + 3];
      const end = at + PACKET;
      if (control & SCRAMBLED && ++scrambled > SCRAMBLED_LIMIT + clear) throw copyProtected(file);
      if (!(control & HAS_PAYLOAD) || control & SCRAMBLED) return;
      clear++;
      let start = payloadStart(block, at);
      const step = counter < 0 || (start > at + 5 && block[at + 5] & DISCONTINUITY) ? 1 : (control - counter) & 15;
      counter = control & 15;
      if (step === 0 && isRepeat(end)) return;
      carried = undefined;
      previousAt = -1;
      const starts = flags & UNIT_START && hasStartCode(block, start);
      if (flags & ERROR || (step !== 1 && !starts)) damage.push(size);
      else if (step !== 1) breaks.push(size);
      if (starts) {
        const header = readPesHeader(block, start);
        marks.push({ offset: size, byte: position + at, time: header.time });
        headerLeft = header.end - start || 0;
      }
      const skipped = Math.min(headerLeft, end - start);
      if (skipped < 0) return;
      headerLeft -= skipped;
      start += skipped;
      if (start === end) return;
      block.copyWithin(size, start, end);
      previousAt = size;
      size += end - start;
    }

    /** Whether something else says that packets may be missing just before this one. */
    function isAfterBreak(at: number, pid: number, starts: boolean): boolean {
      const [control, before, isAdrift] = [
        block[at + 3],
        counters.get(pid),
        position + at !== (nextPacket ?? position + at),
      ];
      nextPacket = position + at + stride;
      if (!(control & HAS_PAYLOAD)) return isAdrift;
      // Some multiplexers keep no count for their tables.
      if (before !== undefined || (starts && hasStartCode(block, payloadStart(block, at))))
        counters.set(pid, control & 15);
      const isAnnounced = control & HAS_ADAPTATION && block[at + 4] > 0 && block[at + 5] & DISCONTINUITY;
      return isAdrift || (before !== undefined && !isAnnounced && ((control - before) & 15) > 1);
    }

    const { used, cutShort } = walk(block, last, (at) => {
      const pid = pidAt(block, at + 1);
      const starts = (block[at + 1] & UNIT_START) !== 0;
      if (tables && isAfterBreak(at, pid, starts)) doubts.push(size);
      if (isVideo(pid, starts, position + at)) take(at);
      else if (tables && (starts || tables.awaits(pid)) && block[at + 3] & HAS_PAYLOAD && !(block[at + 1] & ERROR)) {
        tables.read(pid, starts, block.subarray(payloadStart(block, at), at + PACKET), position + at);
      }
    });
    carried = previous()?.slice();
    return {
      data: block.subarray(0, size),
      size,
      marks,
      damage,
      breaks,
      doubts,
      cutShort,
      used,
      programme: tables?.programme,
    };
  };
}

export async function strideOf(file: InputFile): Promise<number> {
  const middle = Math.floor(file.size / 2);
  return findStride(concat(await Promise.all([0, middle].map((at) => file.read(at, SAMPLE_BYTES)))));
}

/** Those of these PIDs that run side by side at the very start of a recording, without any that take over later. */
export async function firstPids(file: InputFile, among: readonly number[]): Promise<Set<number>> {
  const sample = await file.read(0, SAMPLE_BYTES);
  const pids: number[] = [];
  packetWalker(findStride(sample))(sample, true, (at) => pids.push(pidAt(sample, at + 1)));
  const wanted = pids.filter((pid) => among.includes(pid));
  return new Set(wanted.slice(0, wanted.lastIndexOf(wanted[0]) + 1));
}

/** MPEG-TS and M2TS. The scan follows the video from `pid` to wherever new tables move it. */
export async function transportStreamDemuxer(file: InputFile, pid: number): Promise<Demuxer> {
  const stride = await strideOf(file);
  return blockDemuxer(file, (index) => {
    const tables = new ProgrammeFollower(pid);
    if (!index) return blockReader(file, stride, tables.videoPids, tables);
    return blockReader(file, stride, index.programme?.streams[index.programme.video].pids ?? tables.videoPids);
  });
}
