// Turns the names in a job into files, and settles its fonts, chapters and tags.
import type { MuxEnvironment } from '../../dialects/mkvmerge/environment.ts';
import type { OpenInput } from '../../dialects/mkvmerge/inputs.ts';
import type { MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { fileFromBytes, type InputFile } from '../../platform/files.ts';
import type { Folder } from '../../platform/folders.ts';
import { joinFiles } from '../../platform/joined-file.ts';
import { chaptersToXml } from '../../sidecars/chapters.ts';
import { tagsToXml } from '../../sidecars/tags.ts';
import { chooseFonts, type FontChoice, keepingFonts } from '../fonts/choose.ts';
import type { FontPlace } from '../fonts/match.ts';
import type { Job } from '../job.ts';

/** No path has two slashes in a row, so these names are free. */
const made = (name: string | number) => `//${name}`;

const textFile = (name: string, text: string) => fileFromBytes(name, new TextEncoder().encode(text));

export class JobInputs {
  private readonly files = new Map<string, Promise<InputFile>>();

  constructor(
    public job: Job,
    private readonly folder: Folder,
  ) {}

  /** Gives the same object for the same name. */
  readonly open = (name: string): Promise<InputFile> => {
    const file = this.files.get(name) ?? this.find(name);
    this.files.set(name, file);
    return file;
  };

  private async find(name: string): Promise<InputFile> {
    const { joined = {}, texts = {} } = this.job;
    if (Object.hasOwn(texts, name)) return textFile(name, texts[name]);
    if (!Object.hasOwn(joined, name)) return this.folder.open(name);
    const paths = [...new Set(joined[name].map(({ path }) => path))];
    const files = await Promise.all(paths.map((path) => this.folder.open(path)));
    return joinFiles(
      name,
      joined[name].map((part) => ({ ...part, file: files[paths.indexOf(part.path)] })),
    );
  }

  private add(file: InputFile): string {
    const name = made(this.files.size);
    this.files.set(name, Promise.resolve(file));
    return name;
  }

  /** The job's mux, with its own chapters and tags as files. */
  plan(): MuxPlan {
    const { mux, editions, tags } = this.job;
    return {
      ...mux,
      inputs: mux.inputs.map((input) => (editions ? { ...input, noChapters: true } : input)),
      chapters: editions?.length ? this.add(textFile('chapters.xml', chaptersToXml(editions))) : mux.chapters,
      globalTags: [...mux.globalTags, ...(tags?.length ? [this.add(textFile('tags.xml', tagsToXml(tags)))] : [])],
    };
  }

  /** `inputs` are those that may hold subtitles or fonts. The job's own font files are tried before the `places`. */
  chooseFonts(
    plan: MuxPlan,
    inputs: readonly OpenInput[],
    places: readonly FontPlace[],
    { signal }: Pick<MuxEnvironment, 'signal'>,
  ): Promise<FontChoice | undefined> {
    const own = () => Promise.all((this.job.fonts ?? []).map(this.open));
    return chooseFonts(plan, inputs, [own, ...places], { open: this.open, signal });
  }

  withFonts(plan: MuxPlan, inputs: readonly OpenInput[], { added, inherited }: FontChoice): MuxPlan {
    const changed = new Map(inputs.map((input) => [input.index, keepingFonts(input, inherited[input.index])]));
    return {
      ...plan,
      inputs: plan.inputs.map((input, index) => changed.get(index) ?? input),
      attachments: [...plan.attachments, ...added.map((file) => ({ file: this.add(file) }))],
    };
  }
}
