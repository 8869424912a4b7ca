// Finds the discs in a folder, at any depth and whatever the case of their names.
import { isUserError, UserError } from '../../platform/errors.ts';
import { extensionOf, type Folder, joinPath, nameOf, parentOf } from '../../platform/folders.ts';
import { isVideo } from '../file-types.ts';
import { readBluray } from '../../media/discs/bluray/read-bluray.ts';
import type { Disc } from '../../media/discs/disc.ts';
import { readImage } from '../../media/discs/dvd/image.ts';
import { readDvd } from '../../media/discs/dvd/read-dvd.ts';

/** The folder that was opened may be BDMV itself. */
const PLAYLIST = /(^|(^|\/)BDMV\/)PLAYLIST\/\d{5}\.mpls$/i;
const IFO = /(^|\/)(VIDEO_TS|VTS_\d\d_0)\.(IFO|BUP)$/i;

const isImage = (path: string) => extensionOf(path) === 'iso';

export const isMediaJson = (path: string): boolean => path.toLowerCase() === 'media.json';

/** An image that has strayed among videos does not make a folder of discs. */
export const holdsDiscs = ({ paths }: Folder): boolean =>
  paths.some((path) => PLAYLIST.test(path) || IFO.test(path)) ||
  (paths.some(isImage) && (paths.some(isMediaJson) || !paths.some(isVideo)));

export const noDiscs = ({ name }: Folder): UserError =>
  new UserError(`${name} holds no BDMV folder, VIDEO_TS folder or DVD image.`);

type Place = Pick<Disc, 'name' | 'path' | 'label'>;

/** What a disc is called if the folder that was opened is one of these, and the one above it is not known. */
const INNER_FOLDERS: Partial<Record<string, string>> = { VIDEO_TS: 'DVD', BDMV: 'Blu-ray' };

function placeOf(folder: Folder, path: string): Place {
  const name = nameOf(path) || folder.name;
  const standIn = INNER_FOLDERS[name.toUpperCase()];
  const label = (standIn ? folder.parentName || standIn : name).replace(/\.iso$/i, '').replaceAll('_', ' ');
  return { name, path, label };
}

/** Asks for a name where none could be found. */
export const aboutName = ({ name, label }: Disc): string[] =>
  label === INNER_FOLDERS[name.toUpperCase()]
    ? [
        `The film is called ${label}, as ${name} does not tell its name. Name it under “Choose titles and tracks”, or open the folder that ${name} is in.`,
      ]
    : [];

/** The files under a folder, by their paths from there in upper case. */
function filesUnder({ paths }: Folder, root: string): [string, string][] {
  const prefix = root && `${root}/`;
  return paths.flatMap((path) => (path.startsWith(prefix) ? [[path.slice(prefix.length).toUpperCase(), path]] : []));
}

function bluray(folder: Folder, bdmv: string): Promise<Disc> {
  const root = parentOf(bdmv);
  const files = filesUnder(folder, root).map(([name, path]) => [bdmv ? name : joinPath('BDMV', name), path] as const);
  return readBluray(folder, new Map(files), placeOf(folder, root));
}

function dvdFolder(folder: Folder, videoTs: string): Promise<Disc> {
  const files = filesUnder(folder, videoTs).map(([name, path]) => [name, [{ path }]] as const);
  const root = nameOf(videoTs).toUpperCase() === 'VIDEO_TS' ? parentOf(videoTs) : videoTs;
  return readDvd(folder, new Map(files), placeOf(folder, root));
}

async function dvdImage(folder: Folder, path: string): Promise<Disc> {
  const found = await readImage(await folder.open(path));
  const files = [...found].map(([name, extents]) => [name, extents.map((extent) => ({ path, ...extent }))] as const);
  return readDvd(folder, new Map(files), placeOf(folder, path));
}

/** A disc that cannot be read has its `problem`, and does not stop the others. */
export async function findDiscs(folder: Folder, signal?: AbortSignal): Promise<Disc[]> {
  const found = new Map<string, [format: Disc['format'], read: typeof bluray]>();
  for (const path of folder.paths) {
    if (PLAYLIST.test(path)) found.set(parentOf(parentOf(path)), ['Blu-ray', bluray]);
    else if (IFO.test(path)) found.set(parentOf(path), ['DVD', dvdFolder]);
    else if (isImage(path)) found.set(path, ['DVD', dvdImage]);
  }
  const discs: Disc[] = [];
  for (const [path, [format, read]] of found) {
    signal?.throwIfAborted();
    try {
      const disc = await read(folder, path);
      const empty = `${disc.name} has no title that can be read. ${disc.warnings[0] ?? ''}`.trim();
      discs.push(disc.titles.length > 0 ? disc : { ...disc, warnings: [], problem: disc.problem ?? empty });
    } catch (error) {
      if (!isUserError(error)) throw error;
      const root = path.replace(/(^|\/)(BDMV|VIDEO_TS)$/i, '');
      discs.push({ ...placeOf(folder, root), format, titles: [], warnings: [], problem: error.message });
    }
  }
  return discs;
}
