// A quick look at the video near either end of a transport stream, which may start and stop anywhere.
import { concat } from '../../matroska/bytes.ts';
import { hasStartCode, readPesHeader, readTime } from '../../media/demux/pes.ts';
import { PACKET, SYNC } from '../../media/demux/transport-stream.ts';
import type { InputFile } from '../../platform/files.ts';

const STRIDES = [192, 188];
/** Enough for most, and then for a whole group of pictures at the highest bit rate. */
const LOOKS = [2 ** 16, 2 ** 22];
export const LONGEST_LOOK = LOOKS[1];

export interface PictureStart {
  /** The place in the file of its packet's sync byte. */
  readonly byte: number;
  /** When it is decoded, in ticks of 90 kHz. Unlike the time when it is shown, this only rises. */
  readonly time: number;
}

export interface Look {
  readonly pictures: readonly PictureStart[];
  /** The video from the first of those on. */
  readonly video: Uint8Array;
  /** The rest of another picture comes before it. */
  readonly ragged: boolean;
}

function packetsIn(block: Uint8Array): number[] {
  for (let first = block.indexOf(SYNC); first >= 0; first = block.indexOf(SYNC, first + 1)) {
    const start = first;
    const stride = STRIDES.find((step) => [1, 2, 3, 4].every((n) => block[start + n * step] === SYNC));
    if (stride)
      return Array.from(
        { length: Math.floor((block.length - start - PACKET) / stride) + 1 },
        (_, n) => start + n * stride,
      );
  }
  return [];
}

function lookAt(block: Uint8Array, position: number): Look {
  const pidOf = (at: number) => ((block[at + 1] & 0x1f) << 8) | block[at + 2];
  const payloadOf = (at: number) => at + 4 + (block[at + 3] & 0x20 ? 1 + block[at + 4] : 0);
  const startsPicture = (at: number) =>
    (block[at + 1] & 0x40) !== 0 && hasStartCode(block, payloadOf(at)) && block[payloadOf(at) + 3] >> 4 === 0xe;
  const packets = packetsIn(block).filter((at) => block[at] === SYNC && block[at + 3] & 0x10);
  const opening = packets.find(startsPicture) ?? Infinity;
  const own = packets.filter((at) => pidOf(at) === pidOf(opening) && opening < Infinity);
  const pictures = own.filter(startsPicture).map((at) => {
    const start = payloadOf(at);
    const hasBothTimes = block[start + 7] >> 6 === 3;
    return { byte: position + at, time: hasBothTimes ? readTime(block, start + 14) : readPesHeader(block, start).time };
  });
  const pieces = own
    .filter((at) => at >= opening)
    .map((at) =>
      block.subarray(startsPicture(at) ? readPesHeader(block, payloadOf(at)).end : payloadOf(at), at + PACKET),
    );
  return {
    pictures: pictures.filter(({ time }) => !Number.isNaN(time)),
    video: concat(pieces),
    ragged: own[0] < opening,
  };
}

/** Reads more only if the first look is not `enough`. */
export async function lookAtEnd(file: InputFile, end: 'start' | 'end', enough: (look: Look) => boolean): Promise<Look> {
  let look: Look = { pictures: [], video: new Uint8Array(), ragged: false };
  for (const size of LOOKS) {
    const position = end === 'start' ? 0 : Math.max(file.size - size, 0);
    look = lookAt(await file.read(position, size), position);
    if (enough(look) || size >= file.size) break;
  }
  return look;
}
