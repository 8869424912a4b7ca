// What opens, changes and closes the batch as a whole.
import { isFont } from '../../batch/file-types.ts';
import { UserError } from '../../platform/errors.ts';
import type { WebFolder } from '../../platform/folders.ts';
import { service } from '../state/engine.ts';
import { askForInstalledFonts } from '../state/installed-fonts.ts';
import { pickFolder, treeOf } from '../state/picking-folders.ts';
import { place } from '../state/place.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { countOf } from '../ui/format.ts';
import { draft } from './draft.svelte.ts';
import { queue } from './queue.svelte.ts';
import { forget, NO_PROGRESS, recall, type Setup, type Stored } from './store.ts';

/** Shows what goes wrong with any of these. */
export const errand = new Task();

/** A change to one of these would make other files of the jobs that are done. */
const DECISIVE: readonly string[] = [
  'kind',
  'chosen',
  'destination',
  'flatten',
  'force',
  'allFonts',
] satisfies (keyof Setup)[];

function checkIdle(): void {
  if (queue.task.running) throw new UserError('A batch is running. Pause or cancel it first.');
}

export async function changeSetup(changes: Partial<Setup>): Promise<void> {
  if (Object.keys(changes).some((key) => DECISIVE.includes(key))) void queue.reset();
  await draft.change(changes);
}

async function carryOn({ setup, edits, progress }: Stored, folder: WebFolder): Promise<void> {
  for (const fonts of setup.fontFolders)
    if (!('files' in fonts)) await fonts.requestPermission().catch(() => undefined);
  draft.installed = setup.installedFonts ? await askForInstalledFonts().catch(() => undefined) : undefined;
  queue.task.error = undefined;
  await queue.record(progress);
  place.title = 'Batch';
  await draft.start({ ...setup, folder, installedFonts: draft.installed !== undefined }, edits);
}

/** A folder with no handle is known only by its name, and its jobs by the names of their files. */
const isSame = async (a: WebFolder, b: WebFolder) =>
  'files' in a || 'files' in b ? a.name === b.name : a.isSameEntry(b);

/** Opens a folder in the Batch workspace. Unless a `setup` is given, the folder of the last batch carries on with it. */
export async function openBatch(folder: WebFolder, setup?: Partial<Setup>): Promise<void> {
  checkIdle();
  const stored = setup ? undefined : await recall();
  const isKnown = stored && (await isSame(stored.setup.folder, folder));
  const fresh = { setup: { folder, added: [], fontFolders: [], ...setup }, edits: {}, progress: NO_PROGRESS };
  await carryOn(isKnown ? stored : fresh, folder);
}

export const isReadable = async (folder: WebFolder): Promise<boolean> =>
  !('files' in folder) && (await folder.queryPermission()) === 'granted';

/** Call it straight from a click, unless the folder `isReadable`. */
export async function resumeBatch(stored: Stored): Promise<void> {
  const { folder } = stored.setup;
  if (!('files' in folder) && (await folder.requestPermission()) === 'granted') return carryOn(stored, folder);
  const picked = await pickFolder();
  if (picked) await openBatch(picked);
}

export async function closeBatch(): Promise<void> {
  checkIdle();
  await forget();
  queue.stored = NO_PROGRESS;
  await draft.start(undefined);
}

export async function useInstalledFonts(wanted: boolean): Promise<void> {
  draft.installed = wanted ? await askForInstalledFonts() : undefined;
  await draft.change({ installedFonts: wanted });
}

export async function useRecipeFile(file: File, assets: readonly File[]): Promise<void> {
  await changeSetup({ chosen: { title: file.name, recipe: await service('recipes').fromFile(file), assets } });
}

/** Templates and disc choices are JSON too, but have no version. */
const isRecipe = async (file: File) =>
  /\.m?js$/i.test(file.name) ||
  (/\.json$/i.test(file.name) &&
    /^[^[]*"version"\s*:\s*\d/.test((await file.slice(0, 4096).text()).replaceAll('\0', '')));

/** Loose files make a batch of their own, or join the open one as fonts, as its recipe or as files of its folder. */
export async function takeFiles(files: readonly File[]): Promise<void> {
  const { setup } = draft;
  if (!setup) return openBatch(treeOf(countOf(files.length, 'file'), files), {});
  checkIdle();
  const others: File[] = [];
  for (const file of files.filter(({ name }) => !isFont(name))) {
    if (await isRecipe(file)) await useRecipeFile(file, []);
    else others.push(file);
  }
  const fonts = files.filter(({ name }) => isFont(name));
  await draft.change({
    added: [...setup.added.filter((old) => !others.some(({ name }) => name === old.name)), ...others],
    fontFolders: [...setup.fontFolders, ...(fonts.length > 0 ? [treeOf(countOf(fonts.length, 'font'), fonts)] : [])],
  });
}
