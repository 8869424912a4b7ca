// One file of a card, as far as its two ends tell.
import { findStartCode } from '../../media/bitstream/units.ts';
import { MPEG_TICKS_PER_SECOND } from '../../media/demux/pes.ts';
import type { InputFile } from '../../platform/files.ts';
import { type Look, lookAtEnd, type PictureStart } from './ends.ts';
import { readShot, type Shot } from '../../media/bitstream/shot.ts';

const CLOCK_TICKS = 2 ** 33;
/** The parameters of the stream come within this many bytes of the start of a keyframe. */
const HEADER_BYTES = 256;
const [LAST_PICTURE_TYPE, SEQUENCE_PARAMETERS, SEQUENCE_HEADER] = [5, 7, 0xb3];

export interface CardClip {
  readonly path: string;
  readonly file: InputFile;
  readonly first?: PictureStart;
  readonly last?: PictureStart;
  /** Its first pictures cannot be decoded without the file before it. */
  readonly startsMidway: boolean;
  readonly shot: Shot;
}

/** The clock starts again every 26 hours. */
export function secondsBetween(from?: PictureStart, to?: PictureStart): number {
  const ticks = from && to ? to.time - from.time : NaN;
  return (ticks - CLOCK_TICKS * Math.round(ticks / CLOCK_TICKS)) / MPEG_TICKS_PER_SECOND;
}

/** Looks for H.264's sequence parameters, or MPEG-2's sequence header, before the first picture. */
function startsWithKey({ video, ragged }: Look): boolean {
  const head = video.subarray(0, HEADER_BYTES);
  for (let at = findStartCode(head, 0); at >= 0 && !ragged; at = findStartCode(head, at + 3)) {
    const type = head[at + 3] & 0x9f;
    if (type === SEQUENCE_PARAMETERS || head[at + 3] === SEQUENCE_HEADER) return true;
    if (type <= LAST_PICTURE_TYPE) break;
  }
  return false;
}

export async function readClip(path: string, file: InputFile): Promise<CardClip> {
  const head = await lookAtEnd(file, 'start', startsWithKey);
  const tail = await lookAtEnd(file, 'end', ({ pictures }) => pictures.length > 0);
  const [first, last] = [head.pictures.at(0), tail.pictures.at(-1)];
  return { path, file, first, last, startsMidway: !startsWithKey(head), shot: readShot(head.video) };
}
