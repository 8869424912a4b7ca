// Sends what the user picks or drops to where it belongs: a project, a batch, the plugins or the workspace on screen.
import { onMount } from 'svelte';
import { checkWeightsSize, WEIGHTS_FILE } from '../../filters/fields/nnedi3/layout.ts';
import { UserError } from '../../platform/errors.ts';
import type { WebFolder } from '../../platform/folders.ts';
import { isPluginName } from '../../script/names.ts';
import { keepStandbyFile } from '../services/standby-files.ts';
import { addShaders } from './dropped-shaders.ts';
import { incoming } from './incoming.svelte.ts';
import { opening } from './opening.svelte.ts';
import { pickFolder, treeOf } from './picking-folders.ts';
import { fileOf, handleOf, pickFiles } from './picking.ts';
import { plugins } from './plugins.svelte.ts';
import { project } from './project.svelte.ts';
import { sortFiles } from './sort-files.ts';
import { type StoredProject, storedVideo } from './store.ts';

declare global {
  interface Window {
    launchQueue?: { setConsumer(consume: (launch: { files: readonly FileSystemFileHandle[] }) => void): void };
  }
}

/** Gives false to pass the files on to the project after all. */
type Receiver = (files: File[]) => unknown;

let receiver: Receiver | undefined;
let latest: readonly File[] = [];

/** The files last picked or dropped, whether or not they could be opened. */
export const latestFiles = (): readonly File[] => latest;

/** While the calling component is on screen, "Open files" and drops go to `receive` and open no project. */
export function useFiles(receive: Receiver): void {
  onMount(() => {
    receiver = receive;
    return () => {
      if (receiver === receive) receiver = undefined;
    };
  });
}

async function takeFolder(folder: WebFolder | undefined): Promise<void> {
  if (folder) await (await import('../batch/actions.ts')).openBatch(folder);
}

async function takeWeights(dropped: File): Promise<void> {
  checkWeightsSize(dropped.name, dropped.size);
  const file = new File([await dropped.arrayBuffer()], WEIGHTS_FILE);
  if (project.video) project.addFiles([file]);
  await keepStandbyFile(file);
  opening.remark = `${dropped.name} is kept in this browser. NNEDI3 now has every window with every number of neurons.`;
}

async function takeIntoProject(files: readonly File[], signal: AbortSignal): Promise<void> {
  const sorted = () => sortFiles(files, project.video !== undefined, [project.recipe, incoming.recipe ?? {}]);
  // A recipe comes first, as it may name some of the other files.
  const { recipe } = sorted();
  if (recipe) await incoming.readFile(recipe);
  const { video, weights, companions, unused } = sorted();
  if (video) {
    incoming.postponed = true;
    await opening.load(video, { handle: handleOf(video) }, signal);
  }
  project.addInputs(companions);
  // The video's saved steps may name some of them too.
  const { assets, shaders } = sorted();
  project.addFiles(assets);
  await addShaders(shaders, signal);
  if (weights) await takeWeights(weights);
  if (unused.length > 0) {
    opening.remark = `One video is opened at a time. Left out: ${unused.map(({ name }) => name).join(', ')}.`;
  }
}

async function take(all: readonly File[], signal: AbortSignal): Promise<void> {
  for (const file of all.filter(({ name }) => isPluginName(name))) {
    opening.activity = `Adding ${file.name}`;
    opening.remark = await plugins.install(file);
  }
  const files = all.filter(({ name }) => !isPluginName(name));
  if (files.length === 0) return;
  latest = files;
  if (receiver && receiver([...files]) !== false) return;
  const image = files.find(({ name }) => /\.iso$/i.test(name));
  await (image ? takeFolder(treeOf(image.name, files)) : takeIntoProject(files, signal));
}

/** By default, it asks for them. */
export const openFiles = (files?: Promise<File[]>): Promise<void> =>
  opening.run(async (signal) => take(await (files ?? pickFiles()), signal));

/** By default, it asks for one. */
export const openFolder = (folder?: Promise<WebFolder>): Promise<void> =>
  opening.run(async () => takeFolder(await (folder ?? pickFolder())));

/** Opens the files with which the system starts the installed app. */
export function awaitLaunch(): void {
  window.launchQueue?.setConsumer(({ files }) => {
    if (files.length > 0) void openFiles(Promise.all(files.map(fileOf)));
  });
}

export function reopen({ key, name, handle }: StoredProject): Promise<void> {
  return opening.run(async (signal) => {
    const video = await storedVideo(key);
    if (video) return opening.load(video, { generated: true }, signal);
    if (!handle) {
      opening.remark = `This browser cannot reopen files by itself. Choose ${name} again, and your edits come back.`;
      const picked = await pickFiles();
      if (picked.length > 0) opening.remark = undefined;
      return take(picked, signal);
    }
    if ((await handle.requestPermission({ mode: 'read' })) !== 'granted') {
      throw new UserError(`The studio may not read ${name}. Try again and allow it, or use “Open files”.`);
    }
    const file = await fileOf(handle).catch(() => {
      throw new UserError(`${name} is no longer where it was. Open it with “Open files”, and your edits come back.`);
    });
    await opening.load(file, { handle }, signal);
  });
}
