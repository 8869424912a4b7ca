import { readdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { orWarn } from '../../platform/or-warn.ts';
import { openLinkable } from '../../output/series/links.ts';
import { openPath } from '../../platform/node/input.ts';
import type { LinkedFile } from '../../sidecars/template-chapters.ts';
import type { Template } from '../../sidecars/template.ts';
import { parseSegmentUid } from '../../sidecars/xml-values.ts';

/** The files that a template's links may mean: those in the current folder, then those beside the template. */
export async function linkedFiles(template: Template): Promise<LinkedFile[]> {
  const links = template.editions.flatMap(({ chapters }) => chapters.flatMap(({ link }) => link ?? []));
  const paths = new Set<string>();
  for (const folder of ['.', dirname(template.name)]) {
    const nearby = links.some(parseSegmentUid) ? (await readdir(folder)).filter((name) => /\.mkv$/i.test(name)) : [];
    for (const name of [...links, ...nearby]) paths.add(resolve(folder, name.replaceAll('\\', '/')));
  }
  const files: LinkedFile[] = [];
  for (const path of paths) {
    // A link that no file answers is reported with its chapter.
    const file = await orWarn(openPath(path).then(openLinkable), []);
    if (file) files.push(file);
  }
  return files;
}
