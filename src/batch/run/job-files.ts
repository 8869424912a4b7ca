// Turns the names in a job's project into files, and holds its inputs open while the project is built up.
import type { Media } from '../../media/media.ts';
import { type MediaOptions, openMedia } from '../../media/open-media.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import type { Folder } from '../../platform/folders.ts';
import { openParts } from '../../platform/joined-file.ts';
import type { ProjectFiles } from '../../project/project.ts';
import { sidecarKind } from '../../sidecars/kind.ts';
import { isSubtitles } from '../file-types.ts';
import type { FontPlace } from '../../sidecars/fonts/match.ts';
import { filesRead } from '../identity.ts';
import type { Job } from '../job.ts';

export class JobFiles implements ProjectFiles, Disposable {
  private readonly files = new Map<string, Promise<InputFile>>();
  private readonly held = new Map<string, Media>();

  /** `elsewhere` opens the files that only the batch's recipe names. */
  constructor(
    private readonly job: Job,
    private readonly folder: Folder,
    private readonly elsewhere?: (name: string) => Promise<InputFile>,
    private readonly fontFolders: readonly FontPlace[] = [],
  ) {}

  /** Gives the same object for the same name. */
  readonly open = (name: string): Promise<InputFile> => {
    const file = this.files.get(name) ?? this.find(name);
    this.files.set(name, file);
    return file;
  };

  readonly media = async (name: string, options: MediaOptions): Promise<Media> =>
    this.held.get(name) ?? this.hold(name, await openMedia(await this.input(name), options));

  /** The fonts in the job's own folder. */
  readonly ownFonts: FontPlace = () => Promise.all((this.job.fonts ?? []).map(this.open));

  readonly fontPlaces = (): FontPlace[] => [this.ownFonts, ...this.fontFolders];

  /** The file behind one of the project's inputs. */
  async input(name: string): Promise<InputFile> {
    const file = await this.open(this.job.project.recipe.inputs?.[name]?.file ?? name);
    if (file.size > 0 && isSubtitles(file.name) && !(await sidecarKind(file))) {
      throw new UserError(`${file.name} holds no subtitles that can be read. Mend it, or leave it out.`);
    }
    return file;
  }

  hold(name: string, media: Media): Media {
    this.held.set(name, media);
    return media;
  }

  /** Gives a file from anywhere a name. No path has two slashes in a row, so it is a free one. */
  add(file: InputFile): string {
    const name = `//${this.files.size}`;
    this.files.set(name, Promise.resolve(file));
    return name;
  }

  [Symbol.dispose](): void {
    for (const media of this.held.values()) media[Symbol.dispose]();
  }

  private async find(name: string): Promise<InputFile> {
    const { joined = {}, fonts = [] } = this.job;
    if (Object.hasOwn(joined, name)) return openParts(this.folder, name, joined[name]);
    const isOwn = filesRead(this.job).includes(name) || fonts.includes(name);
    return isOwn || !this.elsewhere ? this.folder.open(name) : this.elsewhere(name);
  }
}
