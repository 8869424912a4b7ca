// A DV deck says of each macroblock whether it could read it (IEC 61834-2). FFmpeg's decoder takes no notice.
import type { BadBlocks } from '../engine/props.ts';
import type { Rect, Shape } from '../engine/format.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { VideoIndex } from './index/video-index.ts';
import type { Source } from './source.ts';

const BLOCK_BYTES = 80;
/** A sequence has 6 blocks of headers, and then 9 times one of sound and 15 of video. */
const [SEQUENCE_BLOCKS, VIDEO_BLOCKS] = [150, 135];
const VIDEO_SECTION = 4;
/** Where the two colour parts of a macroblock start. An error code there cannot be a true colour. */
const COLOUR_AREAS = [60, 70];
/** The values of STA that say that the deck put a neighbouring frame's block in. All others but 0 are errors. */
const PATCHED_STATUS = [2, 4, 6, 10, 12, 14];
const [WHOLE, PATCHED, LOST] = [0, 1, 2];
/** Five blocks in a row come from five super blocks, in these columns and so many rows below their sequence's own. */
const SHUFFLE = [
  [2, 2],
  [1, 6],
  [3, 8],
  [0, 0],
  [4, 4],
];

/** The state of each macroblock, in stored order, unless all are whole. */
function statesIn(frame: Uint8Array): Uint8Array | undefined {
  const count = VIDEO_BLOCKS * Math.floor(frame.length / (SEQUENCE_BLOCKS * BLOCK_BYTES));
  let states: Uint8Array | undefined;
  for (let block = 0; block < count; block++) {
    const place = block % VIDEO_BLOCKS;
    const at = BLOCK_BYTES * (SEQUENCE_BLOCKS * Math.floor(block / VIDEO_BLOCKS) + 7 + place + Math.floor(place / 15));
    const status = frame[at + 3] >> 4;
    const hasErrorCode = COLOUR_AREAS.some((area) => frame[at + area] === 0x80 && frame[at + area + 1] === 0x06);
    const isUnread = frame[at] >> 5 !== VIDEO_SECTION || hasErrorCode;
    if (status === 0 && !isUnread) continue;
    states ??= new Uint8Array(count).fill(WHOLE);
    states[block] = !isUnread && PATCHED_STATUS.includes(status) ? PATCHED : LOST;
  }
  return states;
}

/** Macroblocks run down and up the columns of their super block in turn. */
function winding(step: number, rows: number): [column: number, row: number] {
  const column = Math.floor(step / rows);
  return [column, column % 2 ? rows - 1 - (step % rows) : step % rows];
}

/** Where a macroblock of a standard-definition frame lies. */
function rectOf(block: number, { format, height }: Shape): Rect {
  const [sequence, place, sequences] = [Math.floor(block / VIDEO_BLOCKS), block % VIDEO_BLOCKS, height / 48];
  const [[across, below], step] = [SHUFFLE[place % 5], Math.floor(place / 5)];
  const top = 48 * ((sequence + below) % sequences);
  if (format.subW === 1) {
    const [column, row] = winding(step, 3);
    const left = 144 * across + 16 * column;
    if (format.subH === 1) return { left, top: top + 16 * row, width: 16, height: 16 };
    // 4:2:2 has a second set of sequences, for the lower half of each super block.
    return { left, top: top + 24 * Math.floor(sequence / sequences) + 8 * row, width: 16, height: 8 };
  }
  // In 4:1:1 a super block is four and a half columns wide, and the picture's last half column has square blocks.
  const [within, row] = winding(step + 3 * (across % 2), 6);
  const left = 32 * (Math.floor(4.5 * across) + within);
  return left < 704
    ? { left, top: top + 8 * row, width: 32, height: 8 }
    : { left, top: top + 16 * row, width: 16, height: 16 };
}

/** Those of the damaged packets that have gone to a decoder. */
const known = new WeakMap<VideoIndex, Map<number, Uint8Array>>();

/** To be called with each packet of DV before it is decoded. */
export function noteDvErrors(index: VideoIndex, packet: number, frame: Uint8Array): void {
  const states = statesIn(frame);
  if (states) known.set(index, (known.get(index) ?? new Map<number, Uint8Array>()).set(packet, states));
}

const isStandard = ({ width, height }: Shape) => width === 720 && (height === 480 || height === 576);

/** The bad blocks of a packet that has been decoded to this shape. */
export function dvErrorsOf(index: VideoIndex, packet: number, shape: Shape): BadBlocks | undefined {
  const states = known.get(index)?.get(packet);
  const expected = (VIDEO_BLOCKS * shape.height * (shape.format.subW + shape.format.subH === 1 ? 2 : 1)) / 48;
  if (!isStandard(shape) || states?.length !== expected) return undefined;
  const rectsOf = (wanted: number) =>
    [...states].flatMap((state, block) => (state === wanted ? [rectOf(block, shape)] : []));
  return { width: shape.width, height: shape.height, lost: rectsOf(LOST), patched: rectsOf(PATCHED) };
}

export const isDv = ({ codec }: Source): boolean => codec.name === 'dvvideo';

/** Whether `dvErrorsOf` can tell where the errors of this source lie. */
export const hasDvBlocks = (source: Source): boolean => isDv(source) && isStandard(source.clip);

/** Each frame of a DV source that has bad blocks, with their number. It reads the whole file, and decodes nothing. */
export async function scanDvErrors(
  source: Source,
  { signal, onProgress }: Pick<AnalysisContext, 'signal' | 'onProgress'>,
): Promise<{ frame: number; blocks: number }[]> {
  const found = [];
  for await (const { frame, data } of source.videoPackets(0, signal)) {
    if (frame === null) continue;
    const states = statesIn(data);
    if (states) found.push({ frame, blocks: states.filter((state) => state !== WHOLE).length });
    if (frame % 64 === 0) onProgress?.(frame / source.clip.numFrames);
  }
  return found;
}
