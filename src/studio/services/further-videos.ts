// The videos that steps take besides the source, as `reweave render --clip` gives them.
import type { Clip } from '../../engine/clip.ts';
import { openSource } from '../../media/open-source.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { session } from './session.ts';

/** Each stays open for as long as the source does, so that an undo finds its frames again. */
export async function openFurther(
  file: File,
  signal?: AbortSignal,
  onProgress?: (fraction: number) => void,
): Promise<Clip> {
  const { further } = session;
  const key = `${file.size} ${file.lastModified} ${file.name}`;
  const source = further.get(key) ?? (await openSource(openWebFile(file), { name: file.name, signal, onProgress }));
  // Two graphs may have been waiting for the same file.
  const first = further.get(key) ?? source;
  if (first !== source) source[Symbol.dispose]();
  further.set(key, first);
  return first.clip;
}
