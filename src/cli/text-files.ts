import { existsSync } from 'node:fs';
import { openPath } from '../platform/node/input.ts';
import { guessedEncoding, readText } from '../sidecars/text.ts';
import { printWarnings } from './status.ts';

export async function readTextAt(path: string): Promise<string> {
  const { text, encoding, guessed } = await readText(await openPath(path));
  if (guessed) printWarnings([guessedEncoding(path, encoding)]);
  return text;
}

export const readTextIfThere = async (path: string): Promise<string | undefined> =>
  existsSync(path) ? readTextAt(path) : undefined;
