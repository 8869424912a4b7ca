import { viewOf } from '../../../matroska/bytes.ts';
import type { InputFile } from '../../../platform/files.ts';
import type { Folder } from '../../../platform/folders.ts';
import { openParts } from '../../../platform/joined-file.ts';
import type { Cell, DvdLayout } from '../disc.ts';
import type { Piece } from '../pieces.ts';
import { SECTOR } from '../tables.ts';

const NAVIGATION_PACKET = 0x1bf;

/** What the sector at the head of each half second or so says of it. */
interface Unit {
  /** Its pictures' times, in ticks of 90 kHz. */
  readonly from: number;
  readonly to: number;
  /** The stream that it belongs to. Interleaved angles differ in this. */
  readonly stream: number;
  /** How far it is to the next unit that may be another stream's. */
  readonly sectors: number;
}

async function unitAt(video: InputFile, sector: number): Promise<Unit | undefined> {
  const view = viewOf(await video.read(sector * SECTOR, SECTOR));
  if (view.byteLength < SECTOR || view.getUint32(0x400) !== NAVIGATION_PACKET) return undefined;
  const [ownEnd, interleavedEnd] = [view.getUint32(0x40f), view.getUint32(0x429)];
  return {
    from: view.getUint32(0x39),
    to: view.getUint32(0x3d),
    stream: view.getUint16(0x41f),
    sectors: (interleavedEnd || ownEnd) + 1,
  };
}

/** The first sector of each run that belongs to a cell, and the one after its last. */
async function runsOf(video: InputFile, { first, last, interleaved }: Cell, signal?: AbortSignal): Promise<number[][]> {
  const own = interleaved ? await unitAt(video, first) : undefined;
  if (!own) return [[first, last + 1]];
  const runs: number[][] = [];
  for (let sector = first; sector <= last;) {
    signal?.throwIfAborted();
    const unit = await unitAt(video, sector);
    const end = Math.min(sector + (unit?.sectors ?? 1), last + 1);
    if (unit?.stream === own.stream) runs.push([sector, end]);
    sector = end;
  }
  return runs;
}

/** One piece for each cell. */
export async function dvdPieces(layout: DvdLayout, folder: Folder, signal?: AbortSignal): Promise<Piece[]> {
  const file = await openParts(folder, 'VIDEO_TS', layout.video);
  const pieces: Piece[] = [];
  let reached: number | undefined;
  for (const cell of layout.cells) {
    const runs = await runsOf(file, cell, signal);
    const follows = reached !== undefined && (await unitAt(file, cell.first))?.from === reached;
    const ranges = runs.map(([start, end]) => ({ file, start: start * SECTOR, end: end * SECTOR }));
    reached = (await unitAt(file, cell.lastUnit))?.to;
    pieces.push({ ranges, follows, until: reached });
  }
  return pieces;
}
