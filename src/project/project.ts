// A project is its inputs and a recipe. The studio holds one, a batch is a list of them, and other tools' arguments
// are translated to one.
import { toNanoseconds } from '../engine/rational.ts';
import { lazily, type Media, soundClock } from '../media/media.ts';
import { type MediaOptions, openMedia } from '../media/open-media.ts';
import { UserError } from '../platform/errors.ts';
import { withExtension } from '../platform/file-names.ts';
import type { InputFile } from '../platform/files.ts';
import { importOnce } from '../platform/import-once.ts';
import type { FontPlace } from '../sidecars/fonts/match.ts';
import { guessedEncoding, readText } from '../sidecars/text.ts';
import type { JoinedSource } from './join.ts';
import type { Recipe } from './schema.ts';
import { loadTiming } from './timing.ts';
import { chooseTracks, sequenceNames } from './tracks.ts';

// Joining needs filters, and a remux starts sooner without them.
const importJoin = importOnce(() => import('./join.ts'));

/** Plain data: files are named, not held. */
export interface Project {
  /** The main file, and then those that play beside it. The recipe may name more. */
  readonly inputs: readonly string[];
  readonly recipe: Recipe;
}

/** Turns a project's names into files. */
export interface ProjectFiles {
  open(name: string): Promise<InputFile>;
  /** An input that the caller opens itself, and keeps open for longer than the project. */
  media?(name: string, options: MediaOptions): Promise<Media> | undefined;
  /** Where to look for the fonts that an input's subtitles use and that are not attached. */
  fontPlaces?(name: string): readonly FontPlace[];
}

export interface Input {
  readonly name: string;
  readonly media: Media;
}

/** An input, and those that are appended to it. */
export type Sequence = readonly Input[];

export interface OpenProject extends Disposable {
  readonly recipe: Recipe;
  readonly files: ProjectFiles;
  /** The main input's comes first. */
  readonly sequences: readonly Sequence[];
  /** The pictures of the main input and of those that follow it. */
  source(): Promise<JoinedSource | undefined>;
}

export interface OpenProjectOptions {
  readonly signal?: AbortSignal;
  /** While a file is being indexed. */
  onProgress?(fraction: number, file: string): void;
}

/** Reads a text file that a recipe names. `note` hears of an encoding that had to be guessed. */
export async function readSidecar<T>(
  files: ProjectFiles,
  name: string,
  parse: (name: string, text: string) => T,
  note?: (message: string) => void,
): Promise<T> {
  const file = await files.open(name);
  const { text, encoding, guessed } = await readText(file);
  if (guessed) note?.(guessedEncoding(file.name, encoding));
  return parse(file.name, text);
}

async function joinPictures(project: Omit<OpenProject, 'source'>): Promise<JoinedSource | undefined> {
  const { recipe, files, sequences } = project;
  const [main = []] = sequences;
  if (!(await main.at(0)?.media.source())) return undefined;
  const video = chooseTracks(recipe, sequences).tracks.find(
    ({ type, sequence }) => type === 'video' && sequence === main,
  );
  const parts = [];
  for (const [index, { media }] of main.entries()) {
    const source = await media.source();
    if (!source)
      throw new UserError(`${media.file.name} has no pictures, so it cannot follow ${main[0].media.file.name}.`);
    const part = video?.parts[index];
    parts.push({
      source,
      timing: part && (await loadTiming(part.track, part.timing, (name, parse) => readSidecar(files, name, parse))),
    });
  }
  return (await importJoin()).joinSources(
    parts.map(({ source }) => source),
    parts.map(({ timing }) => timing),
  );
}

export async function openProject(
  project: Project,
  files: ProjectFiles,
  { signal, onProgress }: OpenProjectOptions = {},
): Promise<OpenProject> {
  const { recipe } = project;
  const own: Media[] = [];
  const close = () => own.forEach((media) => media[Symbol.dispose]());
  const opened = new Map<string, Media>();

  async function open(name: string, isMain: boolean): Promise<Media> {
    const { file: path = name, charset } = recipe.inputs?.[name] ?? {};
    const options: MediaOptions = {
      ...(isMain && recipe.source),
      signal,
      storedOnly: recipe.timing === 'stored',
      encoding: charset,
      chapterLanguage: recipe.matroska?.chapterLanguage,
      sibling: (extension) => files.open(withExtension(path, extension)),
      onProgress: (fraction) => onProgress?.(fraction, path),
    };
    const held = await files.media?.(name, options);
    return held ?? own[own.push(await openMedia(await files.open(path), options)) - 1];
  }

  try {
    const sequences: Input[][] = [];
    for (const [index, names] of sequenceNames(project).entries()) {
      sequences.push([]);
      for (const name of names) {
        const media = opened.get(name) ?? (await open(name, index === 0));
        opened.set(name, media);
        sequences[index].push({ name, media });
      }
    }
    const result = { recipe, files, sequences, [Symbol.dispose]: close };
    return { ...result, source: lazily(() => joinPictures(result)) };
  } catch (error) {
    close();
    throw error;
  }
}

/** Where each input's zero lies in the time of the joined source, in nanoseconds. */
export async function inputStarts(project: OpenProject): Promise<Map<Input, number>> {
  const { recipe, sequences } = project;
  const parts = (await project.source())?.parts ?? [];
  const starts = new Map<Input, number>();
  for (const [index, sequence] of sequences.entries()) {
    let end = 0;
    for (const [position, input] of sequence.entries()) {
      const { media } = input;
      // Files that are as many as the videos belong to one each. Any others go on from where the one before ends.
      const part = index === 0 || sequence.length === parts.length || position === 0 ? parts.at(position) : undefined;
      if (!part && Number.isNaN(end))
        throw new UserError(
          `${sequence[position - 1].media.file.name} does not say how long it is, so nothing can follow it.`,
        );
      const start = part ? toNanoseconds(part.start) : end;
      const isLevelled = index > 0 && recipe.timing === 'stored' && part;
      const own = isLevelled && soundClock(media) === 'picture' ? await media.origin() : 0;
      starts.set(input, start + (isLevelled ? own - (await sequences[0][position].media.origin()) : 0));
      end = start + (media.info.duration ?? NaN);
    }
  }
  return starts;
}
