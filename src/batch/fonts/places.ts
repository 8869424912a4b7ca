import type { InputFile } from '../../platform/files.ts';
import type { Folder } from '../../platform/folders.ts';
import { isFont } from '../file-types.ts';
import type { FontPlace } from '../../sidecars/fonts/match.ts';

/** The fonts at any depth of a folder, which is listed when they are first needed. */
export function fontsIn(list: () => Promise<Pick<Folder, 'paths' | 'open'>>): FontPlace {
  let files: Promise<InputFile[]> | undefined;
  async function open(): Promise<InputFile[]> {
    const folder = await list();
    const opened = await Promise.allSettled(folder.paths.filter(isFont).map((path) => folder.open(path)));
    const all = opened.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
    // Each title of a series often has its own copy of the same fonts.
    return [...new Map(all.map((file) => [`${file.size} ${file.name}`, file])).values()];
  }
  return () => (files ??= open());
}
