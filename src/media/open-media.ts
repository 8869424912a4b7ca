// The one way to open an input. It goes by the file's content, and never by its name.
import { isMatroska } from '../matroska/reader.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { importOnce } from '../platform/import-once.ts';
import { attachmentFrom } from '../sidecars/attachments.ts';
import { parseChapters } from '../sidecars/chapters.ts';
import { sidecarKind } from '../sidecars/kind.ts';
import { openSubtitles } from '../sidecars/subtitles/open.ts';
import { parseTags } from '../sidecars/tags.ts';
import { readText } from '../sidecars/text.ts';
import { type Media, plainMedia } from './media.ts';
import type { OpenOptions } from './open-source.ts';
import type { Source } from './source.ts';
import { matroskaMedia } from './tracks/matroska-media.ts';

// A remux of Matroska needs no FFmpeg, and starts sooner without it.
const importForeign = importOnce(() => import('./tracks/foreign-media.ts'));

export interface MediaOptions extends OpenOptions {
  /** Offers only the tracks that the container stores, as mkvmerge does, and none for closed captions. */
  readonly storedOnly?: boolean;
  /** Of a text file, in place of a guess. */
  readonly encoding?: string;
  /** For the chapters of a text file that does not say. */
  readonly chapterLanguage?: string;
  /** Opens the file of the same name with another extension. VobSub keeps its pictures in one. */
  sibling?(extension: string): Promise<InputFile>;
}

/** The name of the file that holds a VobSub index's pictures. Any other name stays as it is. */
export const companionName = (name: string): string => name.replace(/\.idx$/, '.sub').replace(/\.IDX$/, '.SUB');

export async function openMedia(file: InputFile, options: MediaOptions = {}): Promise<Media> {
  if (file.size === 0) throw new UserError(`${file.name} is empty.`);
  if (isMatroska(await file.read(0, 4))) return matroskaMedia(file, options);
  const format = await sidecarKind(file);
  if (!format) return (await importForeign()).openForeign(file, options);
  if (format === 'font') return plainMedia(file, { format, attachments: [await attachmentFrom(file)] });
  if (format === 'chapters' || format === 'tags') {
    const { text, encoding, guessed } = await readText(file, options);
    const contents =
      format === 'tags'
        ? { tags: parseTags(file.name, text) }
        : { editions: parseChapters(file.name, text, { language: options.chapterLanguage }) };
    return plainMedia(file, { format, encoding, guessed, ...contents });
  }
  const companion =
    format === 'vobsub' ? await options.sibling?.(file.name.endsWith('.IDX') ? 'SUB' : 'sub') : undefined;
  const subtitles = await openSubtitles(file, { encoding: options.encoding, companion });
  if (!subtitles) throw new UserError(`${file.name} has no tracks: it is a ${format} file.`);
  return plainMedia(file, subtitles);
}

const ofSources = new WeakMap<Source, Promise<Media>>();

/** The input of pictures that are open already. Disposing of it leaves them open. */
export function mediaOfSource(source: Source): Promise<Media> {
  const open = async () =>
    source.info.container === 'matroska'
      ? matroskaMedia(source.file, {}, source)
      : (await importForeign()).foreignMedia(source);
  const media = ofSources.get(source) ?? open();
  ofSources.set(source, media);
  media.catch(() => ofSources.delete(source));
  return media;
}
