// The videos that steps take besides the source, as `reweave render --clip` gives them.
import type { Clip } from '../../engine/clip.ts';
import type { Media } from '../../media/media.ts';
import { mediaOfSource } from '../../media/open-media.ts';
import { openSource } from '../../media/open-source.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { session } from './session.ts';

const keyOf = ({ size, lastModified, name }: File) => `${size} ${lastModified} ${name}`;

/** Each stays open for as long as the source does, so that an undo finds its frames again. */
export async function openFurther(
  file: File,
  signal?: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<Clip> {
  const { further } = session;
  const key = keyOf(file);
  const source = further.get(key) ?? (await openSource(openWebFile(file), { name: file.name, signal, onProgress }));
  // Two graphs may have been waiting for the same file.
  const first = further.get(key) ?? source;
  if (first !== source) source[Symbol.dispose]();
  further.set(key, first);
  return first.clip;
}

/** Those of `files` that a graph has opened as videos, with their sound and subtitles. */
export async function furtherMedia(files: readonly File[]): Promise<Map<string, Media>> {
  const media = new Map<string, Media>();
  for (const file of files) {
    const source = session.further.get(keyOf(file));
    if (source) media.set(file.name, await mediaOfSource(source));
  }
  return media;
}
