// The titles of a VIDEO_TS folder, on its own or in an image.
import { UserError } from '../../../platform/errors.ts';
import type { InputFile } from '../../../platform/files.ts';
import type { Folder } from '../../../platform/folders.ts';
import { openParts, type Part } from '../../../platform/joined-file.ts';
import { padded } from '../../../sidecars/clock.ts';
import { orWarn } from '../../../platform/or-warn.ts';
import { type Disc, encrypted, type Title } from '../disc.ts';
import { repeat, SECTOR } from '../tables.ts';
import { type IfoTitle, readTitleNumbers, readTitleSet } from './ifo.ts';

/** Where each file of VIDEO_TS is, by its name in upper case. */
export type DvdFiles = ReadonlyMap<string, readonly Part[]>;

const SAMPLES = 4;
const SAMPLE_SECTORS = 32;
const VIDEO_PACKET = [0, 0, 1, 0xe0];

/** CSS marks each packet that it has scrambled. A stray bit can make one or two look so. */
async function isScrambled(video: InputFile): Promise<boolean> {
  let count = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const block = await video.read(
      Math.floor((video.size / SECTOR / SAMPLES) * sample) * SECTOR,
      SAMPLE_SECTORS * SECTOR,
    );
    for (let at = 14; at < block.length; at += SECTOR) {
      if (VIDEO_PACKET.every((byte, i) => block[at + i] === byte) && block[at + 6] & 0x30) count++;
    }
  }
  return count > 2;
}

/** Every IFO has a copy, for when the disc is scratched. */
async function readEither<T>(
  folder: Folder,
  files: DvdFiles,
  stem: string,
  read: (file: InputFile) => Promise<T>,
): Promise<T> {
  const faults: string[] = [];
  for (const name of [`${stem}.IFO`, `${stem}.BUP`]) {
    const parts = files.get(name);
    const table = parts && (await orWarn(openParts(folder, name, parts).then(read), faults));
    if (table) return table;
  }
  throw new UserError(faults[0] ?? `${stem}.IFO is missing.`);
}

interface TitleSet {
  readonly name: string;
  readonly titles: readonly IfoTitle[];
  readonly video: readonly Part[];
  readonly sectors: number;
  readonly scrambled: boolean;
}

async function readSet(folder: Folder, files: DvdFiles, number: number): Promise<TitleSet> {
  const name = `VTS_${padded(number)}`;
  const titles = await readEither(folder, files, `${name}_0`, readTitleSet);
  const pieces = repeat(9, (index) => files.get(`${name}_${index + 1}.VOB`));
  // Sectors count through all the files, so nothing after a missing one can be found.
  const video = pieces.slice(0, [...pieces, undefined].indexOf(undefined)).flatMap((parts) => parts ?? []);
  const joined = await openParts(folder, name, video);
  return { name, titles, video, sectors: joined.size / SECTOR, scrambled: await isScrambled(joined) };
}

function anglesOf({ name, video, sectors }: TitleSet, { angles, tracks, palette }: IfoTitle, number: number): Title[] {
  return angles.map(({ cells, duration, chapters }, angle) => {
    const id = padded(number) + (angles.length > 1 ? `:${angle + 1}` : '');
    const isWhole = cells.every(({ last }) => last < sectors);
    const problem = isWhole
      ? undefined
      : `Title ${id} needs more of ${name}_*.VOB than there is: a file is missing or cut short.`;
    return { id, duration, chapters, tracks, layout: { video, cells, palette }, problem };
  });
}

export async function readDvd(
  folder: Folder,
  files: DvdFiles,
  place: Pick<Disc, 'name' | 'path' | 'label'>,
): Promise<Disc> {
  const warnings: string[] = [];
  const listed = await orWarn(readEither(folder, files, 'VIDEO_TS', readTitleNumbers), warnings);
  const present = [...files.keys()].flatMap((name) => /^VTS_(\d\d)_0\.(IFO|BUP)$/.exec(name)?.[1] ?? []).map(Number);
  const sets = new Map<number, TitleSet>();
  for (const number of new Set(listed?.map(({ set }) => set) ?? present.sort((a, b) => a - b))) {
    const set = await orWarn(readSet(folder, files, number), warnings);
    if (set) sets.set(number, set);
  }
  const numbers = listed ?? [...sets].flatMap(([set, { titles }]) => titles.map((_, i) => ({ set, title: i + 1 })));
  const titles = numbers.flatMap((number, index) => {
    const set = sets.get(number.set);
    const title = set?.titles[number.title - 1];
    return title ? anglesOf(set, title, index + 1) : [];
  });
  const locked = [...sets.values()].some(({ scrambled }) => scrambled);
  return { ...place, format: 'DVD', titles, warnings, problem: locked ? encrypted(place.name, 'CSS') : undefined };
}
