import { existsSync } from 'node:fs';
import { openPath } from '../../platform/node/input.ts';
import { readText } from '../../sidecars/text.ts';

export const readTextAt = async (path: string): Promise<string> => (await readText(await openPath(path))).text;

export const readTextIfThere = async (path: string): Promise<string | undefined> =>
  existsSync(path) ? readTextAt(path) : undefined;
