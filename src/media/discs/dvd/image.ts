// Finds VIDEO_TS in a disc image. A DVD has two file systems for the same files, and either will do.
import { viewOf } from '../../../matroska/bytes.ts';
import { UserError } from '../../../platform/errors.ts';
import type { InputFile } from '../../../platform/files.ts';
import { SECTOR, textAt } from '../tables.ts';

const LARGEST_DIRECTORY = 2 ** 20;
/** Both systems have a list of volume descriptors, which is never longer than this. */
const MOST_DESCRIPTORS = 32;

export interface Extent {
  readonly start: number;
  readonly end: number;
}

/** Entries by their names in upper case. Each gives the bytes of the image that hold it. */
type Directory = Map<string, () => Promise<Extent[]>>;

interface FileSystem {
  readonly root: Extent[];
  list(view: DataView): Directory;
}

const readAt = async (image: InputFile, start: number, length = SECTOR) => viewOf(await image.read(start, length));
const extent = (sector: number, length: number): Extent => ({ start: sector * SECTOR, end: sector * SECTOR + length });

async function iso9660(image: InputFile): Promise<FileSystem | undefined> {
  const extentAt = (view: DataView, at: number) => [
    extent(view.getUint32(at + 2, true), view.getUint32(at + 10, true)),
  ];
  function list(view: DataView): Directory {
    const entries: Directory = new Map();
    // A record never crosses a sector, so the rest of each is zeros.
    for (let next = 0; next < view.byteLength; next += view.getUint8(next) || SECTOR - (next % SECTOR)) {
      const at = next;
      if (view.getUint8(at) === 0) continue;
      const name = textAt(view, at + 33, view.getUint8(at + 32));
      entries.set(name.replace(/;\d+$/, '').toUpperCase(), async () => extentAt(view, at));
    }
    return entries;
  }
  for (let sector = 16; sector < 16 + MOST_DESCRIPTORS; sector++) {
    const view = await readAt(image, sector * SECTOR);
    if (textAt(view, 0, 6) === '\x01CD001') return { root: extentAt(view, 156), list };
  }
  return undefined;
}

/** The tags of UDF's descriptors (ECMA-167). */
const UDF = { anchor: 2, partition: 5, volume: 6, fileSet: 256, name: 257, file: 261, extendedFile: 266 };

async function udf(image: InputFile): Promise<FileSystem | undefined> {
  const tagOf = (view: DataView, at = 0) => view.getUint16(at, true);
  const anchor = await readAt(image, 256 * SECTOR);
  if (tagOf(anchor) !== UDF.anchor) return undefined;
  const descriptors = new Map<number, DataView>();
  for (let i = 0; i < MOST_DESCRIPTORS && i * SECTOR < anchor.getUint32(16, true); i++) {
    const view = await readAt(image, (anchor.getUint32(20, true) + i) * SECTOR);
    descriptors.set(tagOf(view), view);
  }
  const [partition, volume] = [descriptors.get(UDF.partition), descriptors.get(UDF.volume)];
  if (!partition || !volume) return undefined;
  const base = partition.getUint32(188, true);
  const fileSet = await readAt(image, (base + volume.getUint32(252, true)) * SECTOR);
  if (tagOf(fileSet) !== UDF.fileSet) return undefined;

  async function extentsOf(block: number): Promise<Extent[]> {
    const entry = await readAt(image, (base + block) * SECTOR);
    if (tagOf(entry) !== UDF.file && tagOf(entry) !== UDF.extendedFile) throw new RangeError('A file has no entry.');
    const lengths = tagOf(entry) === UDF.file ? 168 : 208;
    const first = lengths + 8 + entry.getUint32(lengths, true);
    const end = first + entry.getUint32(lengths + 4, true);
    const step = [8, 16].at(entry.getUint8(34) & 7);
    // A small file may lie in its own entry.
    if (!step) return [{ start: (base + block) * SECTOR + first, end: (base + block) * SECTOR + end }];
    const extents: Extent[] = [];
    for (let at = first; at < end; at += step) {
      extents.push(extent(base + entry.getUint32(at + 4, true), entry.getUint32(at, true) % 2 ** 30));
    }
    return extents;
  }

  function list(view: DataView): Directory {
    const DELETED = 4;
    const entries: Directory = new Map();
    for (let at = 0; at < view.byteLength && tagOf(view, at) === UDF.name;) {
      const [length, block] = [view.getUint8(at + 19), view.getUint32(at + 24, true)];
      const name = at + 38 + view.getUint16(at + 36, true);
      // The first byte says whether letters take one byte or two. The names that matter are ASCII.
      const text = textAt(view, name + 1, Math.max(length - 1, 0)).replaceAll('\0', '');
      if (!(view.getUint8(at + 18) & DELETED)) entries.set(text.toUpperCase(), () => extentsOf(block));
      at = 4 * Math.ceil((name + length) / 4);
    }
    return entries;
  }
  return { root: await extentsOf(fileSet.getUint32(404, true)), list };
}

async function videoFolder(
  image: InputFile,
  system: FileSystem | undefined,
): Promise<Map<string, Extent[]> | undefined> {
  async function list(extents: Extent[] = []): Promise<Directory | undefined> {
    const [first] = extents;
    return (
      first && system?.list(await readAt(image, first.start, Math.min(first.end - first.start, LARGEST_DIRECTORY)))
    );
  }
  const folder = await list(await (await list(system?.root))?.get('VIDEO_TS')?.());
  if (!folder) return undefined;
  const files = new Map<string, Extent[]>();
  for (const [name, extentsOf] of folder) if (/\.(IFO|BUP|VOB)$/.test(name)) files.set(name, await extentsOf());
  return files;
}

/** Where the files of an image's VIDEO_TS are. */
export async function readImage(image: InputFile): Promise<Map<string, Extent[]>> {
  for (const open of [udf, iso9660]) {
    try {
      const files = await videoFolder(image, await open(image));
      if (files) return files;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new UserError(
    `${image.name} is not the image of a video DVD, or is damaged. For a Blu-ray image, mount it and open that folder.`,
  );
}
