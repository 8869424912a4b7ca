// Opens a VapourSynth script as a project on the first video that it names, and gives it the files that it asks for.
import { openWebFolder } from '../../platform/browser/folders.ts';
import { UserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import { nameOf, type WebFolder } from '../../platform/folders.ts';
import { sourceMissedIn } from '../../script/errors.ts';
import { isModuleName, isVapourSynthName } from '../../script/names.ts';
import { blankInput } from '../../script/python/blank-input.ts';
import { namesIn } from '../services/names.ts';
import { view } from '../viewer/view.svelte.ts';
import { autosave } from './autosave.svelte.ts';
import { service } from './engine.ts';
import { unlessEmpty } from './inputs.ts';
import { opening } from './opening.svelte.ts';
import { onNoDisk, pickFiles, renamedFile } from './picking.ts';
import { place } from './place.svelte.ts';
import { preview } from './preview.svelte.ts';
import { project } from './project.svelte.ts';
import { deleteProject } from './store.ts';

/** Of a folder, larger files are only kept if the script names them. */
const LARGEST_UNNAMED = 2 ** 20;

const hasNoVideo = () => project.isOpen && isVapourSynthName(project.inputs[0]);

/** The name of the video that the script has stopped for. */
export function missedVideo(): string | undefined {
  const error = preview.graph?.script?.error;
  const path = error && sourceMissedIn(error);
  return path && baseName(path);
}

const isNamedIn = (script: string | undefined, { name }: File) =>
  isModuleName(name) || namesIn({ script }).includes(nameOf(name));

/** `keeps` says which of `given` the project gets, besides its main file. */
async function open(
  script: File,
  given: readonly File[],
  signal: AbortSignal,
  keeps: (file: File, code?: string) => boolean = () => true,
): Promise<void> {
  opening.activity = `Reading ${script.name}`;
  const old = project.files.filter(({ name }) => !isVapourSynthName(name) && !given.some((file) => file.name === name));
  // What is wrong with the script shows when the viewer runs it.
  const { recipe: start, pace } = await service('vapoursynth').start(script, [...given, ...old], signal);
  const found = [...given, ...old].find(({ name }) => name === start.python?.source);
  const main = found ? renamedFile(found, nameOf(found.name)) : blankInput(script.name, pace);
  if (!found) onNoDisk.add(main);
  const isOpen = main === project.fileNamed(project.inputs[0]);
  const beside = [
    ...given.filter((file) => keeps(file, start.script)),
    ...old.filter((file) => hasNoVideo() || isNamedIn(start.script, file)),
  ].filter((file) => file !== found);
  if (!isOpen) await opening.load(main, undefined, signal);
  const gesture = Symbol();
  project.addFiles(beside, gesture);
  // The script counts the file's own frames, and says all that is to be done to them.
  project.edit(
    {
      ...{ steps: undefined, trims: undefined, output: undefined, script: start.script },
      python: { name: script.name, source: found && main.name },
      source: unlessEmpty({ ...project.recipe.source, applyPulldown: start.source?.applyPulldown }),
    },
    gesture,
  );
  view.forgetSteps();
  place.title = 'Script';
}

async function add(files: readonly File[], signal: AbortSignal): Promise<void> {
  const { script = '', python } = project.recipe;
  if (!python || !hasNoVideo()) return void project.addFiles(files);
  // With these it may get as far as its video, and the project then starts from that.
  const { key } = autosave;
  await open(new File([script], python.name), files, signal);
  if (key) await deleteProject(key);
}

/** Takes a script with all that comes with it, or the files that the project's script wants. Gives back the rest. */
export async function takeScriptFiles(files: readonly File[], signal: AbortSignal): Promise<File[]> {
  const [script, ...further] = files.filter(({ name }) => isVapourSynthName(name));
  if (script) {
    const others = files.filter(({ name }) => !isVapourSynthName(name));
    await open(script, others, signal);
    if (further.length > 0) opening.remark = `One script is opened at a time, so only ${script.name} was.`;
    return [];
  }
  if (!project.recipe.python) {
    const module = files.find(({ name }) => isModuleName(name))?.name;
    throw new UserError(`${module} is a Python module. Open it together with a script whose name ends in .vpy.`);
  }
  const wanted = files.filter(
    (file) =>
      !project.inputs.includes(file.name) && (isNamedIn(project.recipe.script, file) || file.name === missedVideo()),
  );
  if (wanted.length > 0) await add(wanted, signal);
  return files.filter((file) => !wanted.includes(file));
}

/** Takes a folder that holds one script, or a package for the project's script. False for any other. */
export async function takeScriptFolder(root: WebFolder, signal: AbortSignal): Promise<boolean> {
  // A batch says better what is wrong with a folder that cannot be listed.
  const folder = await openWebFolder(root).catch(() => undefined);
  if (!folder) return false;
  const scripts = folder.paths.filter((path) => isVapourSynthName(path) && !path.includes('/'));
  const modules = project.recipe.python ? folder.paths.filter(isModuleName) : [];
  const fileAt = async (path: string, name = path) => renamedFile((await folder.open(path)).webFile as File, name);
  if (scripts.length === 1) {
    const files = await Promise.all(
      folder.paths.filter((path) => !isVapourSynthName(path)).map((each) => fileAt(each)),
    );
    const keeps = (file: File, code?: string) => file.size <= LARGEST_UNNAMED || isNamedIn(code, file);
    await open(await fileAt(scripts[0]), files, signal, keeps);
  } else if (modules.length > 0) {
    const above = modules.includes('__init__.py') ? `${folder.name}/` : '';
    await add(await Promise.all(modules.map((path) => fileAt(path, above + path))), signal);
  }
  return scripts.length === 1 || modules.length > 0;
}

/** Asks for files. One video that is chosen for `name` takes its place, whatever it is called. Call it from a click. */
export const chooseScriptFiles = (name?: string): Promise<void> =>
  opening.run(async (signal) => {
    const files = await pickFiles();
    const isOther = name !== undefined && files.length === 1 && !isModuleName(files[0].name);
    if (files.length > 0) await add(isOther ? [renamedFile(files[0], name)] : files, signal);
  });
