// All that a VapourSynth script can reach in the command: its own folder, to read, and the videos named with -a.
import { existsSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { host } from '#host';
import type { Clip } from '../engine/clip.ts';
import type { FileArgument } from '../engine/params.ts';
import { type Media, picturesOf } from '../media/media.ts';
import { openMedia } from '../media/open-media.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import { isHidden } from '../platform/folders.ts';
import { explained } from '../platform/node/file-errors.ts';
import { checkFileName } from '../script/lookups.ts';
import type { Listing } from '../script/protocol.ts';
import { loadArgument } from './recipe-files.ts';

export class ScriptFolder implements Disposable {
  /** The videos besides the main one, by the names that spans call them. They stay open for as long as this. */
  readonly further = new Map<string, Media>();
  private readonly root: string;

  /** Every path that it reads is added to `inputs`. */
  constructor(
    script: string,
    readonly args: Readonly<Record<string, string>>,
    private readonly inputs: string[],
  ) {
    this.root = resolve(dirname(script));
  }

  /** Where the file of a source filter is. It may be a link to elsewhere, since it is only ever decoded. */
  videoPath(name: string): string {
    const isGiven = Object.values(this.args).includes(name);
    if (isGiven && existsSync(name)) return resolve(name);
    try {
      if (!isGiven) checkFileName(name);
    } catch (error) {
      throw isUserError(error) ? new UserError(`${error.message} Put it there, or name it with -a.`) : error;
    }
    return resolve(this.root, name);
  }

  readonly openClip = async (name: string): Promise<Clip> => {
    const path = this.videoPath(name);
    this.inputs.push(path);
    const media = this.further.get(name) ?? (await openMedia(await host.open({ path }), { name }));
    this.further.set(name, media);
    return (await picturesOf(media)).clip;
  };

  readonly readFile = async (name: string): Promise<FileArgument> => {
    const path = await this.within(name);
    this.inputs.push(path);
    return loadArgument(path);
  };

  readonly listFolder = async (name: string): Promise<Listing> => {
    const folder = await this.within(name);
    const names = (await explained('read', folder, () => readdir(folder))).filter((each) => !isHidden(each));
    const entries = names.sort().map(async (each) => {
      const found = await stat(join(folder, each)).catch(() => undefined);
      return found?.isDirectory() || found?.isFile() ? [[each, found.isFile() ? found.size : null] as const] : [];
    });
    return Object.fromEntries((await Promise.all(entries)).flat());
  };

  [Symbol.dispose](): void {
    for (const media of this.further.values()) media[Symbol.dispose]();
  }

  /** Follows links, but not out of the folder or into what is hidden. */
  private async within(name: string): Promise<string> {
    const path = await explained('read', name, () => realpath(join(this.root, name)));
    const inner = relative(await realpath(this.root), path);
    if (isAbsolute(inner) || inner.split(sep).some(isHidden))
      throw new UserError(`A script can only use files in its own folder, and ${name} leads out of it.`);
    return path;
  }
}
