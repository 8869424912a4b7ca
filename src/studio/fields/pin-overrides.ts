import { baseName } from '../../platform/file-names.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { isPinned, type Kept, pinOverrides, type Shift, shiftedOverrides } from '../../sidecars/ivtc/pinned.ts';
import type { Draft } from '../services/types.ts';
import { openVideo, project } from '../state/project.svelte.ts';

export async function readOverrideFile(file: File): Promise<string> {
  // Guessing encodings takes large tables, which the first screen can do without.
  const { readText } = await import('../../sidecars/text.ts');
  return (await readText(openWebFile(file))).text;
}

/** The source frames that the steps are given. */
export const keptFrames = (): Kept => (project.trims.length > 0 ? project.trims : [[0, openVideo().frames - 1]]);

/** The engine tells the versions of a file apart by their times. */
export const newVersion = (name: string, text: string, old?: File): File =>
  new File([text], name, { type: 'text/plain', lastModified: Math.max(Date.now(), (old?.lastModified ?? 0) + 1) });

export function overrideFiles({ recipe, files }: Draft): File[] {
  const names = (recipe.steps ?? []).flatMap(({ args }) => (typeof args?.ovr === 'string' ? baseName(args.ovr) : []));
  return files.filter(({ name }) => names.includes(name));
}

/** Each file of overrides, with its version for a video whose parts have moved. */
export async function shiftedFiles(draft: Draft, shifts: readonly Shift[]): Promise<Map<File, File>> {
  const versions = new Map<File, File>();
  for (const file of overrideFiles(draft)) {
    // The step itself reports a file that cannot be read.
    const text = await readOverrideFile(file).catch(() => undefined);
    if (text !== undefined) versions.set(file, newVersion(file.name, shiftedOverrides(text, shifts), file));
  }
  return versions;
}

const checked = new WeakSet<File>();

/** Overrides that come from elsewhere count the frames of the cuts that they came with, so those are noted in them. */
export async function pinNewOverrides(): Promise<void> {
  const kept = keptFrames();
  for (const file of overrideFiles(project.draft).filter((each) => !checked.has(each))) {
    // The step itself reports a file that cannot be read.
    const text = await readOverrideFile(file).catch(() => undefined);
    if (text === undefined || isPinned(text)) checked.add(file);
    else if (project.files.includes(file)) {
      const pinned = newVersion(file.name, pinOverrides({ text, cut: [] }, kept), file);
      project.amend({ files: project.files.map((each) => (each === file ? pinned : each)) });
    }
  }
}
