// A DVD's IFO files. VIDEO_TS.IFO numbers the titles; each title set's own says which cells they play.
import { toHex } from '../../../matroska/bytes.ts';
import type { InputFile } from '../../../platform/files.ts';
import type { Cell, DiscChapter, DiscTracks } from '../disc.ts';
import { readTable, repeat, SECTOR } from '../tables.ts';
import { tracksOfChain } from './ifo-tracks.ts';

const CELL_BYTES = 24;
const ANGLE_BLOCK = 1;
const FIRST_IN_BLOCK = 1;
const INTERLEAVED = 4;
const PAL = 1;

export interface IfoAngle {
  readonly cells: readonly Cell[];
  readonly duration: number;
  readonly chapters: readonly DiscChapter[];
}

export interface IfoTitle {
  readonly angles: readonly IfoAngle[];
  readonly tracks: DiscTracks;
  readonly palette: readonly string[];
}

/** A cell, or the cells of which each angle plays one. */
interface Slot {
  readonly chain: number;
  /** The number of its first cell in that program chain. */
  readonly number: number;
  readonly choices: (Cell & { readonly duration: number })[];
}

const decimal = (byte: number) => (byte >> 4) * 10 + (byte & 15);

/** NTSC discs count 30 frames to a second, although they play 29.97. */
function durationAt(view: DataView, at: number): number {
  const [hours, minutes, seconds, frames] = repeat(4, (i) => view.getUint8(at + i));
  const whole = 3600 * decimal(hours) + 60 * decimal(minutes) + decimal(seconds);
  const [rate, frameLength] = frames >> 6 === PAL ? [25, 40e6] : [30, 1001e6 / 30];
  return (whole * rate + decimal(frames & 63)) * frameLength;
}

function slotsOf(view: DataView, chain: number): Slot[] {
  const slots: Slot[] = [];
  const table = chain + view.getUint16(chain + 0xe8);
  for (let index = 0; index < view.getUint8(chain + 3); index++) {
    const at = table + index * CELL_BYTES;
    const flags = view.getUint8(at);
    const [first, lastUnit, last] = [8, 16, 20].map((field) => view.getUint32(at + field));
    if (last < first) throw new RangeError('A cell ends before it starts.');
    const cell = {
      first,
      last,
      lastUnit,
      interleaved: (flags & INTERLEAVED) !== 0,
      duration: durationAt(view, at + 4),
    };
    const isFurtherAngle = ((flags >> 4) & 3) === ANGLE_BLOCK && flags >> 6 > FIRST_IN_BLOCK && index > 0;
    if (isFurtherAngle) slots[slots.length - 1].choices.push(cell);
    else slots.push({ chain, number: index + 1, choices: [cell] });
  }
  return slots;
}

/** The disc stores them as video does: Y, Cr and Cb of BT.601, in the limited range. */
function paletteOf(view: DataView, chain: number): string[] {
  return repeat(16, (index) => {
    const [y, cr, cb] = repeat(3, (i) => view.getUint8(chain + 0xa5 + 4 * index + i));
    const [luma, red, blue] = [((y - 16) * 255) / 219, ((cr - 128) * 255) / 224, ((cb - 128) * 255) / 224];
    const rgb = Uint8ClampedArray.of(luma + 1.402 * red, luma - 0.714136 * red - 0.344136 * blue, luma + 1.772 * blue);
    return toHex(new Uint8Array(rgb));
  });
}

/** `entries` say where each chapter starts: in which program chain, and at which of its cells. */
function titleOf(view: DataView, entries: readonly { chain: number; cell: number }[]): IfoTitle {
  const chains = [...new Set(entries.map(({ chain }) => chain))];
  const slots = chains.flatMap((chain) => slotsOf(view, chain));
  if (slots.length === 0) return { angles: [], tracks: { video: [], audio: [], subtitle: [] }, palette: [] };
  const pieces = entries.map(({ chain, cell }) =>
    slots.findIndex((slot) => slot.chain === chain && slot.number === cell),
  );
  const angles = repeat(Math.max(...slots.map(({ choices }) => choices.length)), (angle) => {
    const cells = slots.map(({ choices }) => choices[angle] ?? choices[0]);
    const startOf = (piece: number) =>
      Math.round(cells.slice(0, piece).reduce((sum, { duration }) => sum + duration, 0));
    const chapters = [...new Set(pieces)].filter((piece) => piece >= 0).sort((a, b) => a - b);
    return {
      cells,
      duration: startOf(cells.length),
      chapters: chapters.map((piece) => ({ start: startOf(piece), piece })),
    };
  });
  return { angles, tracks: tracksOfChain(view, chains[0]), palette: paletteOf(view, chains[0]) };
}

function parseTitleSet(view: DataView): IfoTitle[] {
  const [titles, chains] = [0xc8, 0xcc].map((at) => view.getUint32(at) * SECTOR);
  const count = view.getUint16(titles);
  const offsetOf = (title: number) =>
    title < count ? view.getUint32(titles + 8 + 4 * title) : view.getUint32(titles + 4) + 1;
  const MOST = 999;
  if (count === 0 || count > MOST) throw new RangeError('The number of titles is impossible.');
  return repeat(count, (title) => {
    const chapters = Math.min(Math.floor((offsetOf(title + 1) - offsetOf(title)) / 4), MOST);
    const entries = repeat(chapters, (chapter) => {
      const at = titles + offsetOf(title) + 4 * chapter;
      const [number, program] = [view.getUint16(at), view.getUint16(at + 2)];
      if (number < 1 || number > view.getUint16(chains)) return [];
      const chain = chains + view.getUint32(chains + 8 * number + 4);
      return [{ chain, cell: view.getUint8(chain + view.getUint16(chain + 0xe6) + program - 1) }];
    });
    return titleOf(view, entries.flat());
  });
}

/** The titles of a VTS_nn_0.IFO. One with nothing to play has no angles. */
export const readTitleSet = (file: InputFile): Promise<IfoTitle[]> => readTable(file, 'DVDVIDEO-VTS', parseTitleSet);

/** For each title of the disc, its set and its number there, both from 1. */
export const readTitleNumbers = (file: InputFile): Promise<{ set: number; title: number }[]> =>
  readTable(file, 'DVDVIDEO-VMG', (view) => {
    const table = view.getUint32(0xc4) * SECTOR;
    return repeat(view.getUint16(table), (index) => {
      const at = table + 8 + 12 * index;
      return { set: view.getUint8(at + 6), title: view.getUint8(at + 7) };
    });
  });
