// What opens, changes and closes the batch as a whole.
import { isFont } from '../../batch/file-types.ts';
import { UserError } from '../../platform/errors.ts';
import type { WebFolder } from '../../platform/folders.ts';
import { listed } from '../../platform/words.ts';
import type { Project } from '../../project/project.ts';
import type { Recipe } from '../../project/schema.ts';
import { withoutCuts } from '../share/portable.ts';
import { service } from '../state/engine.ts';
import { askForInstalledFonts } from '../state/installed-fonts.ts';
import { pickFolder, treeOf } from '../state/picking-folders.ts';
import { fileOf, handleOf, pickFiles } from '../state/picking.ts';
import { place } from '../state/place.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { countOf } from '../ui/format.ts';
import { draft } from './draft.svelte.ts';
import { queue } from './queue.svelte.ts';
import {
  type ChosenRecipe,
  forget,
  isLoose,
  NO_PROGRESS,
  recall,
  type Setup,
  type Stored,
  type StoredSetup,
} from './store.ts';

/** Shows what goes wrong with any of these. */
export const errand = new Task();

const batchOf = (files: readonly File[]) =>
  treeOf(files.length === 1 ? files[0].name : countOf(files.length, 'file'), files);

/** The files of a project that its recipe's steps or script name. */
export function namedBy(recipe: Recipe, files: readonly File[]): File[] {
  const text = JSON.stringify(recipe);
  return files.filter(({ name }) => text.includes(JSON.stringify(name).slice(1, -1)));
}

function checkIdle(): void {
  if (queue.task.running) throw new UserError('A batch is running. Pause or cancel it first.');
}

export async function useDestination(destination: FileSystemDirectoryHandle): Promise<void> {
  // What was done is in the old folder.
  if (!(await draft.setup?.destination?.isSameEntry(destination))) void draft.record({ outcomes: {}, written: [] });
  await draft.change({ destination });
}

export async function useForce(force: boolean): Promise<void> {
  if (force) void queue.reset(draft.jobs.filter((job) => queue.outcomeOf(job)?.state === 'skipped'));
  await draft.change({ force });
}

/** Undefined if it has gone, or may not be read. */
async function reopened(handle?: FileSystemFileHandle): Promise<File | undefined> {
  await handle?.requestPermission({ mode: 'read' }).catch(() => undefined);
  return handle && fileOf(handle).catch(() => undefined);
}

async function carryOn({ setup, edits, progress }: Stored, folder: WebFolder): Promise<void> {
  for (const fonts of setup.fontFolders)
    if (!('files' in fonts)) await fonts.requestPermission().catch(() => undefined);
  const added = [...setup.added];
  const lost: string[] = [];
  for (const { name, handle } of setup.large ?? []) {
    const file = await reopened(handle);
    if (file) added.push(file);
    else lost.push(name);
  }
  draft.installed = setup.installedFonts ? await askForInstalledFonts().catch(() => undefined) : undefined;
  queue.task.error = lost.length > 0 ? `Add these again, as they were too large to keep: ${listed(lost)}.` : undefined;
  place.title = 'Batch';
  await draft.start({ ...setup, folder, added, installedFonts: draft.installed !== undefined }, edits, progress);
}

/** A folder with no handle is known only by its name. Its jobs go by their content, so a namesake gets only the settings. */
const isSame = async (a: WebFolder, b: WebFolder) =>
  'files' in a || 'files' in b ? a.name === b.name : a.isSameEntry(b).catch(() => false);

/** Opens a folder in the Batch workspace. Unless a `setup` is given, the folder of the last batch carries on with it. */
export async function openBatch(folder: WebFolder, setup?: Partial<Setup>): Promise<void> {
  checkIdle();
  const stored = setup ? undefined : await recall();
  const isKnown = stored && (await isSame(stored.setup.folder, folder));
  const fresh = { setup: { folder, added: [], fontFolders: [], ...setup }, edits: {}, progress: NO_PROGRESS };
  await carryOn(isKnown ? stored : fresh, folder);
}

/** Whether the last batch can be opened with no question to the user. */
export async function isAtHand({ folder, handles }: StoredSetup): Promise<boolean> {
  const needed = 'files' in folder ? handles : [folder];
  const states = await Promise.all(needed?.map((handle) => handle.queryPermission()) ?? []);
  return needed !== undefined && states.every((state) => state === 'granted');
}

async function looseFiles(handles: StoredSetup['handles'] = []): Promise<File[]> {
  const files: (File | undefined)[] = [];
  for (const handle of handles) files.push(await reopened(handle));
  return files.length > 0 && files.every((file) => file !== undefined) ? files : pickFiles();
}

/** Call it straight from a click, unless the batch `isAtHand`. */
export async function resumeBatch(stored: Stored): Promise<void> {
  const { folder, handles } = stored.setup;
  if (isLoose(folder)) {
    const files = await looseFiles(handles);
    return files.length > 0 ? carryOn(stored, batchOf(files)) : undefined;
  }
  if (!('files' in folder) && (await folder.requestPermission()) === 'granted') return carryOn(stored, folder);
  const picked = await pickFolder();
  if (picked) await openBatch(picked);
}

/**
 * Asks for the season's folder, and opens it with a project's tracks as the template and its steps and codecs as the
 * recipe. Call it straight from a click.
 */
export async function applyToSeason({ inputs, recipe }: Project, byName: ReadonlyMap<string, File>): Promise<void> {
  const main = byName.get(inputs[0]);
  const folder = await pickFolder(main && handleOf(main));
  if (!folder) return;
  const files = [...byName.values()];
  const derived = await service('batch').templateFrom({ inputs: [...inputs], recipe, files }, folder);
  const filesOf = (names: readonly string[]) => names.flatMap((name) => byName.get(name) ?? []);
  const fonts = filesOf(derived.fonts);
  const { container, ...rest } = withoutCuts({ ...recipe, tracks: undefined, keep: undefined });
  const steps = { ...rest, tracks: derived.tracks, split: recipe.split === 'ranges' ? undefined : recipe.split };
  const doesMore = Object.entries(steps).some(([key, value]) => key !== 'version' && value !== undefined);
  await openBatch(folder, {
    kind: 'template',
    settings: { template: { options: derived.options } },
    added: filesOf(derived.outside),
    fontFolders: fonts.length > 0 ? [treeOf(`${countOf(fonts.length, 'font')} from Tracks`, fonts)] : [],
    chosen: doesMore ? { title: `The steps of ${inputs[0]}`, recipe: steps, assets: namedBy(steps, files) } : undefined,
    container,
    notes: derived.notes,
  });
}

export async function closeBatch(): Promise<void> {
  checkIdle();
  await forget();
  await draft.start(undefined);
}

export async function useInstalledFonts(wanted: boolean): Promise<void> {
  draft.installed = wanted ? await askForInstalledFonts() : undefined;
  await draft.change({ installedFonts: wanted });
}

/** Another recipe is a new start for the jobs that failed or were given up. */
export async function useRecipe(chosen: ChosenRecipe | undefined): Promise<void> {
  void queue.reset(queue.unfinished);
  await draft.change({ chosen });
}

export async function useRecipeFile(file: File, assets: readonly File[]): Promise<void> {
  await useRecipe({ title: file.name, recipe: await service('recipes').fromFile(file), assets });
}

/** Templates and disc choices are JSON too, but have no version. */
const isRecipe = async (file: File) =>
  /\.m?js$/i.test(file.name) ||
  (/\.json$/i.test(file.name) &&
    /^[^[]*"version"\s*:\s*\d/.test((await file.slice(0, 4096).text()).replaceAll('\0', '')));

/** Loose files make a batch of their own, or join the open one as fonts, as its recipe or as files of its folder. */
export async function takeFiles(files: readonly File[]): Promise<void> {
  const { setup } = draft;
  if (!setup) return openBatch(batchOf(files));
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
