import { guessedEncoding, readText } from '../../sidecars/text.ts';
import type { ReadingEnvironment } from './environment.ts';

/** Reads a text file that a plan names. */
export async function readSidecar<T>(
  name: string,
  parse: (name: string, text: string) => T,
  environment: ReadingEnvironment,
  charset?: string,
): Promise<T> {
  const file = await environment.open(name);
  const { text, encoding, guessed } = await readText(file, { encoding: charset });
  if (guessed) environment.note?.(guessedEncoding(file.name, encoding));
  return parse(file.name, text);
}
