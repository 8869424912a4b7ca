// A clip's information file (.clpi): its clocks, its streams, and where in the stream file each keyframe is.
import type { InputFile } from '../../../platform/files.ts';
import type { DiscTracks, PlayItem } from '../disc.ts';
import { readTable, repeat } from '../tables.ts';
import { TICKS_PER_SECOND } from './playlist.ts';
import { byKind, readStream } from './streams.ts';

export const PACKET_BYTES = 192;
/** Pictures are stored up to a second before their sound. */
const SOUND_LAG = 1.5 * TICKS_PER_SECOND;

/** A stretch of the stream over which its clock runs on. */
interface Sequence {
  readonly id: number;
  readonly byte: number;
  readonly from: number;
  readonly to: number;
}

export interface ClipInfo {
  readonly sequences: readonly Sequence[];
  readonly tracks: DiscTracks;
  /** Their times are rounded down, by up to 6 ms. */
  readonly keyframes: readonly { readonly byte: number; readonly time: number }[];
}

function readSequences(view: DataView): Sequence[] {
  const table = view.getUint32(8);
  let next = table + 6;
  return repeat(view.getUint8(table + 5), () => {
    const [count, firstId, first] = [view.getUint8(next + 4), view.getUint8(next + 5), next + 6];
    next = first + 14 * count;
    return repeat(count, (index) => {
      const [packet, from, to] = [2, 6, 10].map((field) => view.getUint32(first + 14 * index + field));
      return { id: firstId + index, byte: packet * PACKET_BYTES, from, to };
    });
  }).flat();
}

function readProgram(view: DataView): DiscTracks {
  const table = view.getUint32(12);
  let next = table + 14;
  const streams = repeat(view.getUint8(table + 5) && view.getUint8(table + 12), () => {
    const at = next;
    next += 3 + view.getUint8(at + 2);
    return readStream(view, at + 3, view.getUint16(at));
  });
  return byKind(streams.flat());
}

/** Each keyframe has the low bits of its time and packet number, and shares the high ones with its neighbours. */
function readKeyframes(view: DataView): ClipInfo['keyframes'] {
  const map = view.getUint32(16) + 6;
  if (view.getUint32(map - 6) === 0 || view.getUint8(map + 1) === 0) return [];
  const coarseCount = (view.getUint32(map + 5) >>> 10) & 0xffff;
  const fineCount = view.getUint32(map + 6) & 0x3ffff;
  const stream = map + view.getUint32(map + 10);
  const fineTable = stream + view.getUint32(stream);
  let coarse = stream + 4;
  const lastCoarse = coarse + 8 * (coarseCount - 1);
  return repeat(fineCount, (index) => {
    while (coarse < lastCoarse && view.getUint32(coarse + 8) >>> 14 <= index) coarse += 8;
    const fine = view.getUint32(fineTable + 4 * index);
    const packet = (view.getUint32(coarse + 4) >>> 17) * 2 ** 17 + (fine & 0x1ffff);
    const time = (view.getUint32(coarse) & 0x3ffe) * 2 ** 18 + ((fine >>> 17) & 0x7ff) * 2 ** 8;
    return { byte: packet * PACKET_BYTES, time };
  });
}

export const readClipInfo = (file: InputFile): Promise<ClipInfo> =>
  readTable(file, 'HDMV', (view) => ({
    sequences: readSequences(view),
    tracks: readProgram(view),
    keyframes: readKeyframes(view),
  }));

/** The bytes of its clip that hold all the pictures and sound of an item. */
export function bytesOfItem({ sequences, keyframes }: ClipInfo, item: PlayItem): { start: number; end?: number } {
  const place = sequences.findIndex(({ id }) => id === item.sequence);
  const [start, end] = place < 0 ? [0] : [sequences[place].byte, sequences.at(place + 1)?.byte];
  const own = keyframes.filter(({ byte }) => byte >= start && byte < (end ?? Infinity));
  const opening = own.findLastIndex(({ time }) => time <= item.from);
  return {
    start: opening > 0 ? own[opening].byte : start,
    end: own.find(({ time }) => time > item.to + SOUND_LAG)?.byte ?? end,
  };
}
