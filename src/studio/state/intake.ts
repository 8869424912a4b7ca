// Sends what the user picks or drops to where it belongs: a project, a batch, the plugins or the workspace on screen.
import { onMount } from 'svelte';
import { checkWeightsSize, WEIGHTS_FILE } from '../../filters/fields/nnedi3/layout.ts';
import { UserError } from '../../platform/errors.ts';
import { byName, type WebFolder } from '../../platform/folders.ts';
import { isAviSynthName, isModuleName, isPluginName, isVapourSynthName } from '../../script/names.ts';
import { namesIn } from '../services/names.ts';
import { keepStandbyFile } from '../services/standby-files.ts';
import { addExamined, examine, type Examined, fillIn, recoverMissing } from './adding.svelte.ts';
import { autosave } from './autosave.svelte.ts';
import { addStepFiles } from './step-files.ts';
import { incoming } from './incoming.svelte.ts';
import { neededNames } from './inputs.ts';
import { opening, type SeveralChoice } from './opening.svelte.ts';
import { pickFolder, treeOf } from './picking-folders.ts';
import { fileOf, pickFiles } from './picking.ts';
import { leaveBookmark, place, readBookmark } from './place.svelte.ts';
import { plugins } from './plugins.svelte.ts';
import { project } from './project.svelte.ts';
import { sortFiles } from './sort-files.ts';
import { mainFileOf, projectsOf, projectWithKey, type StoredProject } from './store.ts';

declare global {
  interface Window {
    launchQueue?: { setConsumer(consume: (launch: { files: readonly FileSystemFileHandle[] }) => void): void };
  }
}

/** What becomes of a video when a project is open: it starts another, plays beside the main file, or after it. */
export type VideoUse = 'open' | 'add' | 'join';

/** Gives false to pass the files on to the project after all. */
type Receiver = (files: File[]) => unknown;

let receiver: Receiver | undefined;
/** The stored project whose main file the user has been asked for. */
let asked: string | undefined;

/** While the calling component is on screen, "Open files" and drops go to `receive` and open no project. */
export function useFiles(receive: Receiver): void {
  onMount(() => {
    receiver = receive;
    return () => {
      if (receiver === receive) receiver = undefined;
    };
  });
}

const importVapourSynth = () => import('./vapoursynth.ts');

async function takeFolder(folder: WebFolder | undefined): Promise<void> {
  if (folder) await (await import('../batch/actions.ts')).openBatch(folder);
}

async function takeWeights(dropped: File): Promise<string> {
  checkWeightsSize(dropped.name, dropped.size);
  const file = new File([await dropped.arrayBuffer()], WEIGHTS_FILE);
  if (project.isOpen) project.addFiles([file]);
  await keepStandbyFile(file);
  return `${dropped.name} is kept in this browser. NNEDI3 now has every window with every number of neurons.`;
}

/** The file that a new project is about, if these start one. */
function mainAmong(examined: readonly Examined[], use: VideoUse): Examined | undefined {
  const first = (kind: Examined['finding']['kind']) => examined.find(({ finding }) => finding.kind === kind);
  if (project.isOpen) return use === 'open' ? first('video') : undefined;
  return first('video') ?? first('tracks') ?? first('chapters') ?? first('tags') ?? first('picture');
}

function refuseWithoutProject(examined: readonly Examined[]): never {
  const reasons = examined.map(({ file, finding }) => {
    if (finding.kind === 'refused') return finding.reason;
    return `${file.name} is a ${finding.kind === 'font' ? 'font' : 'text file'}, not a video.`;
  });
  throw new UserError(reasons.join(' '));
}

async function openMain({ file, companion }: Examined, signal: AbortSignal): Promise<void> {
  await autosave.flush();
  const stored = await projectsOf(file, place.title);
  incoming.postponed = true;
  await opening.load(file, stored.find(({ key }) => key === asked) ?? stored.at(0), signal, companion && [companion]);
  asked = undefined;
}

async function takeIntoProject(given: readonly File[], use: VideoUse, signal: AbortSignal): Promise<void> {
  const files = await fillIn(given);
  const sorted = (some: readonly File[]) => {
    const offered = incoming.recipe ?? { version: 2 };
    const needed = neededNames({ inputs: [''], recipe: offered, files: [] });
    return sortFiles(some, [...[project.recipe, offered].flatMap(namesIn), ...needed]);
  };
  // A recipe comes first, as it may name some of the other files.
  const [recipe, ...furtherRecipes] = sorted(files).recipes;
  if (recipe) await incoming.readFile(recipe);
  let examined = await examine(sorted(files).others, files, signal);

  const videos = examined
    .filter(({ finding }) => finding.kind === 'video')
    .sort((a, b) => byName(a.file.name, b.file.name));
  let choice: SeveralChoice | undefined;
  if (videos.length > 1 && mainAmong(examined, use)) {
    choice = await opening.askAbout(
      videos.map(({ file }) => file),
      signal,
    );
    if (choice.use === 'batch') return takeFolder(treeOf('Opened files', files));
    const chosen = choice.videos.flatMap((file) => videos.filter((video) => video.file === file));
    examined = [...chosen, ...examined.filter((each) => !videos.includes(each))];
  }
  const main = mainAmong(examined, use);
  if (main) await openMain(main, signal);
  else if (!project.isOpen && examined.length > 0) refuseWithoutProject(examined);

  // The main file's stored project may have been waiting for some of the others, or have steps that name them.
  const { named, stepFiles, weights, others } = sorted(await fillIn(files.filter((file) => file !== main?.file)));
  if (project.isOpen) project.addFiles(named);
  await addStepFiles(stepFiles, signal);
  const rest = examined.filter(({ file }) => others.includes(file));
  const adding = { joins: use === 'join' || choice?.use === 'join', reopening: main !== undefined };
  const remarks = [
    ...(await Promise.all(weights.map(takeWeights))),
    ...furtherRecipes.map(({ name }) => `One recipe is read at a time, so ${name} is left out.`),
    ...(await addExamined(rest, adding, signal)),
  ];
  if (remarks.length > 0) opening.remark = remarks.join(' ');
}

async function take(all: readonly File[], use: VideoUse, signal: AbortSignal): Promise<void> {
  for (const file of all.filter(({ name }) => isPluginName(name))) {
    opening.activity = `Adding ${file.name}`;
    opening.remark = await plugins.install(file);
  }
  let files = all.filter(({ name }) => !isPluginName(name));
  if (files.length === 0 || (receiver && receiver([...files]) !== false)) return;
  const isForScript = opening.script !== undefined || files.some(({ name }) => isAviSynthName(name));
  if (isForScript && (await (await import('./avisynth.ts')).takeAviSynth(files, signal))) return;
  if (project.recipe.python || files.some(({ name }) => isVapourSynthName(name) || isModuleName(name)))
    files = await (await importVapourSynth()).takeScriptFiles(files, signal);
  if (files.length === 0) return;
  const image = files.find(({ name }) => /\.iso$/i.test(name));
  await (image ? takeFolder(treeOf(image.name, files)) : takeIntoProject(files, use, signal));
}

/** By default, it asks for them. */
export function openFiles(files?: Promise<File[]>, use: VideoUse = 'open'): Promise<void> {
  const work = async (signal: AbortSignal) => take(await (files ?? pickFiles()), use, signal);
  return use === 'open' ? opening.run(work) : opening.queue(work);
}

/** By default, it asks for one. */
export const openFolder = (folder?: Promise<WebFolder | undefined>): Promise<void> =>
  opening.run(async (signal) => {
    const root = await (folder ?? pickFolder());
    if (root && place.title !== 'Batch' && (await (await importVapourSynth()).takeScriptFolder(root, signal))) return;
    await takeFolder(root);
  });

/** Asks leave to read the missing files again, or else asks for them. Call it straight from a click. */
export const findMissing = (): Promise<void> =>
  opening.run(async (signal) => {
    await recoverMissing();
    if (project.missing.length === 0) return;
    const others = await fillIn(await pickFiles());
    signal.throwIfAborted();
    if (others.length > 0) {
      throw new UserError(
        `The project was not made with ${others.map(({ name }) => name).join(', ')}, or the content has changed.`,
      );
    }
  });

/** Opens the files with which the system starts the installed app. */
export function awaitLaunch(): void {
  window.launchQueue?.setConsumer(({ files }) => {
    if (files.length > 0) void openFiles(Promise.all(files.map(fileOf)));
  });
}

const askFor = ({ key, files: [{ name, handle }] }: StoredProject): string => {
  asked = key;
  return handle
    ? `${name} could not be read. Allow that, or open it with “Open files”, and your edits come back.`
    : `This browser cannot reopen files by itself. Choose ${name} again, and your edits come back.`;
};

export function reopen(stored: StoredProject): Promise<void> {
  return opening.run(async (signal) => {
    const main = await mainFileOf(stored);
    if (main) return opening.load(main, stored, signal);
    if (stored.files[0].handle) throw new UserError(askFor(stored));
    opening.remark = askFor(stored);
    const picked = await pickFiles();
    if (picked.length > 0) opening.remark = undefined;
    return take(picked, 'open', signal);
  });
}

export const bookmarkPlace = (): void =>
  leaveBookmark({ workspace: place.title, project: autosave.key, frame: opening.frame });

/** After a reload, goes back to the workspace, and to the project and its frame if the browser can read its main file. */
export async function resumePlace(): Promise<void> {
  const bookmark = readBookmark();
  if (!bookmark) return;
  place.title = bookmark.workspace;
  const found = bookmark.project === undefined ? undefined : await projectWithKey(bookmark.project);
  const main = found && (await mainFileOf(found));
  if (!found || opening.task.running || project.isOpen) return;
  opening.resumed = { key: found.key, frame: bookmark.frame };
  if (main) await opening.run((signal) => opening.load(main, found, signal));
  else if (place.title !== 'Batch') opening.remark = askFor(found);
}
