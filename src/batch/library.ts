// The finished files of a download folder, for a media server. `reweave link` links them; a browser can only copy.
import { UserError } from '../platform/errors.ts';
import type { Folder } from '../platform/folders.ts';
import { isVideo } from './file-types.ts';
import { remuxOf } from './job.ts';
import type { FolderKind } from './kind.ts';
import { safePath } from '../platform/paths.ts';
import { listed } from '../platform/words.ts';

export interface LibrarySettings {
  /** In MiB. Smaller videos are samples or adverts. */
  readonly minVideoSize?: number;
}

export const DEFAULT_MIN_VIDEO_SIZE = 1;

export interface Downloads {
  /** The oldest first, so that a new file never takes the name that an earlier one was given. */
  readonly finished: readonly string[];
  readonly unfinished: readonly string[];
  readonly small: readonly string[];
}

export async function sortDownloads(
  folder: Folder,
  { minVideoSize = DEFAULT_MIN_VIDEO_SIZE }: LibrarySettings,
): Promise<Downloads> {
  const isUnfinished = (path: string) => /\.part$/i.test(path);
  const finished: { path: string; modified: number }[] = [];
  const small: string[] = [];
  for (const path of folder.paths.filter((each) => !isUnfinished(each))) {
    const { size, modified } = await folder.open(path);
    if (isVideo(path) && size < minVideoSize * 2 ** 20) small.push(path);
    else finished.push({ path, modified });
  }
  return {
    finished: finished.sort((a, b) => a.modified - b.modified).map(({ path }) => path),
    unfinished: folder.paths.filter(isUnfinished),
    small,
  };
}

export const library: FolderKind<LibrarySettings> = {
  recognise: () => false,

  async plan(folder, settings) {
    const { finished, unfinished, small } = await sortDownloads(folder, settings);
    if (finished.length === 0) throw new UserError(`There is no finished file in ${folder.name}.`);
    const leftOut = (paths: readonly string[], reason: string) =>
      paths.length > 0 ? [`Left out as ${reason}: ${listed(paths)}.`] : [];
    return {
      jobs: finished.map((path) => ({
        output: safePath(...path.split('/')),
        inputs: [path],
        project: remuxOf([path]),
        copy: true,
        warnings: [],
      })),
      warnings: [...leftOut(unfinished, 'unfinished'), ...leftOut(small, 'too small')],
    };
  },
};
