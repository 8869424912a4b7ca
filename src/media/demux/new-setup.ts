// MP4 and FLV can change a codec's set-up data in mid-stream. ffprobe tells where, but not what to.
import { viewOf } from '../../matroska/bytes.ts';
import { readUnsigned } from '../../matroska/ebml/element.ts';
import type { InputFile } from '../../platform/files.ts';

/** The set-up data for the packet whose data is at `byte`. */
export type SetupFinder = (byte: number) => Promise<Uint8Array | undefined>;

interface Box {
  readonly name: string;
  /** The places of its content in the file. */
  readonly start: number;
  readonly end: number;
}

const FULL_BOX_BYTES = 8;
const VISUAL_ENTRY_BYTES = 78;
const MOST_BOXES = 4096;

async function boxesIn(file: InputFile, start: number, end: number): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let at = start; at + 8 <= end && boxes.length < MOST_BOXES;) {
    const header = await file.read(at, 16);
    const isLong = readUnsigned(header, 0, 4) === 1;
    const length = isLong ? readUnsigned(header, 8, 8) : readUnsigned(header, 0, 4);
    if (!(length >= 8)) break;
    const name = String.fromCharCode(...header.subarray(4, 8));
    boxes.push({ name, start: at + (isLong ? 16 : 8), end: Math.min((at += length), end) });
  }
  return boxes;
}

/** Where each run of a track's chunks starts, with the set-up data of its sample description. */
async function readDescriptions(file: InputFile, track: number): Promise<{ byte: number; setup?: Uint8Array }[]> {
  const inside = async (box?: Box, skip = 0) => (box ? boxesIn(file, box.start + skip, box.end) : []);
  const named = (boxes: Box[], pattern: RegExp) => boxes.find(({ name }) => pattern.test(name));
  const content = async (box?: Box) => box && file.read(box.start, box.end - box.start);
  const movie = await inside(named(await boxesIn(file, 0, file.size), /moov/));
  let boxes = await inside(movie.filter(({ name }) => name === 'trak')[track]);
  for (const name of [/mdia/, /minf/, /stbl/]) boxes = await inside(named(boxes, name));

  const setups: (Uint8Array | undefined)[] = [];
  for (const entry of await inside(named(boxes, /stsd/), FULL_BOX_BYTES)) {
    setups.push(await content(named(await inside(entry, VISUAL_ENTRY_BYTES), /avcC|hvcC|glbl/)));
  }
  const [runs, chunks] = [await content(named(boxes, /stsc/)), await content(named(boxes, /stco|co64/))];
  if (!runs || !chunks) return [];
  const width = named(boxes, /co64/) ? 8 : 4;
  return Array.from({ length: Math.floor((runs.length - FULL_BOX_BYTES) / 12) }, (_, run) => {
    const [chunk, , description] = [0, 4, 8].map((at) => viewOf(runs).getUint32(FULL_BOX_BYTES + 12 * run + at));
    return { byte: readUnsigned(chunks, FULL_BOX_BYTES + width * (chunk - 1), width), setup: setups[description - 1] };
  });
}

export function movSetupFinder(file: InputFile, track: number): SetupFinder {
  let descriptions: ReturnType<typeof readDescriptions> | undefined;
  return async (byte) =>
    (await (descriptions ??= readDescriptions(file, track))).findLast((run) => run.byte <= byte)?.setup;
}

/** A tag's own header, and that of H.264 within it. */
export const FLV_HEADER_BYTES = 16;
const FLV_VIDEO_TAG = 9;
const FLV_TAG_HEADER_BYTES = 11;
const FURTHEST_TAGS = 256;

/** The set-up data is in the video tag before, and each tag is followed by its length. */
export const flvSetupFinder =
  (file: InputFile): SetupFinder =>
  async (byte) => {
    for (let end = byte - FLV_HEADER_BYTES - 4, tags = 0; tags < FURTHEST_TAGS; tags++) {
      const length = readUnsigned(await file.read(end, 4));
      if (length < FLV_TAG_HEADER_BYTES || length > end - 4) break;
      const tag = await file.read(end - length, length);
      if (tag[0] === FLV_VIDEO_TAG && tag[FLV_TAG_HEADER_BYTES + 1] === 0) return tag.subarray(FLV_HEADER_BYTES);
      end -= length + 4;
    }
    return undefined;
  };
