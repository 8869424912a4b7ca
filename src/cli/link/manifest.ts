// The library's record of the files that have been linked, so that a link which the user moves or deletes stays so.
import { join } from 'node:path';
import { UserError } from '../../platform/errors.ts';
import { writeText } from '../../platform/files.ts';
import { createOutput } from '../../platform/node/output.ts';
import { readTextIfThere } from '../text-files.ts';

const NAME = '.link-manifest.json';

/** Every key and string at any depth. Other tools lay the file out in other ways, but all list the sources' paths. */
function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null) return [];
  return Array.isArray(value) ? value.flatMap(stringsIn) : Object.entries(value).flat().flatMap(stringsIn);
}

/** The absolute paths of the sources. With `force`, a damaged manifest counts as empty. */
export async function readManifest(library: string, force: boolean): Promise<Set<string>> {
  const path = join(library, NAME);
  const text = await readTextIfThere(path).catch((error: unknown) => (force ? undefined : Promise.reject(error)));
  try {
    const strings = stringsIn(JSON.parse(text ?? '[]'));
    return new Set(strings.filter((text) => /^([a-z]:)?[/\\]/i.test(text)));
  } catch {
    if (force) return new Set();
    throw new UserError(`${path} cannot be read as JSON; add --force to start it afresh.`);
  }
}

export async function writeManifest(library: string, sources: Iterable<string>): Promise<void> {
  const output = await createOutput(join(library, NAME), { force: true, inputs: [] });
  const text = `${JSON.stringify({ linked: [...sources].sort() }, undefined, 2)}\n`;
  await writeText(output, text);
}
