import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import type { FontPlace } from '../sidecars/fonts/match.ts';
import { fontsIn } from '../batch/fonts/places.ts';
import type { Folder } from '../platform/folders.ts';
import { openPath } from '../platform/node/input.ts';
import { openDirectory } from '../platform/node/folders.ts';

export interface FontOptions {
  readonly fonts?: readonly string[];
  readonly installedFonts?: boolean;
}

function installedFolders(): string[] {
  const { WINDIR = 'C:\\Windows', LOCALAPPDATA = '', XDG_DATA_HOME = join(homedir(), '.local/share') } = process.env;
  if (process.platform === 'win32') return [join(LOCALAPPDATA, 'Microsoft/Windows/Fonts'), join(WINDIR, 'Fonts')];
  if (process.platform === 'darwin')
    return [join(homedir(), 'Library/Fonts'), '/Library/Fonts', '/System/Library/Fonts'];
  return [join(XDG_DATA_HOME, 'fonts'), join(homedir(), '.fonts'), '/usr/local/share/fonts', '/usr/share/fonts'];
}

const placesAt = (paths: readonly string[]): FontPlace[] =>
  paths.filter((path) => existsSync(path)).map((path) => fontsIn(() => openDirectory(path)));

/** The fonts beside a file, then those in a folder of fonts there, then the system's. */
export function fontPlacesNear(path: string): FontPlace[] {
  const folder = dirname(path);
  const beside = fontsIn(async () => ({
    paths: await readdir(folder).catch(() => []),
    open: (name) => openPath(join(folder, name)),
  }));
  return [beside, ...placesAt([...['fonts', 'Fonts'].map((name) => join(folder, name)), ...installedFolders()])];
}

/** The batch's folder, then those that are named, then the system's. */
export async function fontPlaces(folder: Folder, { fonts = [], installedFonts }: FontOptions): Promise<FontPlace[]> {
  const named = await Promise.all(fonts.map((path) => openDirectory(path)));
  return [
    ...[folder, ...named].map((each) => fontsIn(async () => each)),
    ...(installedFonts ? placesAt(installedFolders()) : []),
  ];
}
