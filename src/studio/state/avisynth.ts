// Opens an AviSynth script as a project's steps, once the files that it names are there.
import { isUserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import { counted } from '../../platform/words.ts';
import type { Project } from '../../project/project.ts';
import { sequenceNames } from '../../project/tracks.ts';
import { isAviSynthName } from '../../script/names.ts';
import { isDgIndexName } from '../../sidecars/dg-index.ts';
import type { ScriptRequest } from '../services/avisynth.ts';
import { namesIn } from '../services/names.ts';
import type { OpeningNews } from '../services/types.ts';
import { view } from '../viewer/view.svelte.ts';
import { addExamined, examine } from './adding.svelte.ts';
import { autosave } from './autosave.svelte.ts';
import { service } from './engine.ts';
import { opening } from './opening.svelte.ts';
import { place } from './place.svelte.ts';
import { playhead } from './playhead.svelte.ts';
import { project } from './project.svelte.ts';
import { projectsOf } from './store.ts';

/** The script takes the place of all that the project had, in one edit that can be undone. Gives the files that it uses. */
async function apply(wanted: Project, files: readonly File[], signal: AbortSignal): Promise<File[]> {
  const sequences = sequenceNames(wanted);
  const names = [...sequences.flat(), ...namesIn(wanted.recipe)];
  const used = [...new Set(names)].flatMap((name) => files.find((file) => file.name === name) ?? []);
  const [main] = used;
  if (!project.isOpen || project.fileNamed(project.inputs[0]) !== main) {
    await autosave.flush();
    await opening.load(main, (await projectsOf(main, place.title)).at(0), signal);
  }
  project.editDraft({ inputs: sequences.map(([name]) => name), recipe: wanted.recipe, files: used });
  view.forgetSteps();
  playhead.seek(wanted.recipe.trims?.[0][0] ?? 0);
  place.title = 'Restore';
  return used;
}

/** A script that opens no video is for the one that came with it, or else for the project's. */
async function videoFor(files: readonly File[], signal: AbortSignal): Promise<string | undefined> {
  const given = (await examine(files, files, signal)).find(({ finding }) => finding.kind === 'video');
  return given?.file.name ?? (project.hasPictures ? project.inputs[0] : undefined);
}

async function open(request: ScriptRequest, signal: AbortSignal): Promise<void> {
  const { script } = request;
  const files = [...request.files, ...project.files];
  opening.activity = `Opening ${script.name}`;
  const tell = (news: OpeningNews) => void (opening.news = news);
  const result = await service('avisynth').translate({ ...request, files }, signal, tell);
  if ('needs' in result) {
    const video = result.needs.length === 0 ? await videoFor(request.files, signal) : undefined;
    if (video !== undefined) return open({ ...request, video }, signal);
    opening.script = { ...request, needs: result.needs };
    return;
  }

  const used = await apply(result.project, files, signal);
  const { steps = [], trims } = result.project.recipe;
  const parts = [counted(steps, 'step'), ...(trims ? [counted(trims, 'range')] : [])];
  const remarks = [`${script.name} is open as ${parts.join(' and ')}.`, ...result.notices];
  opening.remark = remarks.join('\n');
  // Subtitles and the like may have come with it.
  const others = request.files.filter((file) => !used.includes(file) && !isDgIndexName(file.name));
  const examined = await examine(others, others, signal);
  const idle = examined.filter(({ finding }) => finding.kind === 'video' || finding.kind === 'text');
  const added = await addExamined(
    examined.filter((each) => !idle.includes(each)),
    {},
    signal,
  );
  const left = idle.map(({ file }) => `The script does not use ${file.name}, so it is left out.`);
  opening.remark = [...remarks, ...added, ...left].join('\n');
}

/** Goes on with the script that waits. One file that has another name takes the place of the one that it asked for. */
export async function giveFiles(files: readonly File[], signal: AbortSignal): Promise<void> {
  if (!opening.script || files.length === 0) return;
  const { needs, ...request } = opening.script;
  opening.script = undefined;
  const all = [...files.filter((file) => !project.files.includes(file)), ...request.files];
  const [{ name }, path] = [files[0], needs.at(0)];
  const isNamed = needs.some((each) => baseName(each).toLowerCase() === name.toLowerCase());
  if (isNamed || files.length > 1) return open({ ...request, files: all }, signal);
  return path === undefined || (isDgIndexName(path) && !isDgIndexName(name))
    ? open({ ...request, files: all, video: name }, signal)
    : open({ ...request, files: all, chosen: { ...request.chosen, [path]: name } }, signal);
}

/** False if the files are left for the project, which takes a list of Trims as its ranges. */
export async function takeAviSynth(files: readonly File[], signal: AbortSignal): Promise<boolean> {
  const script = files.find(({ name }) => isAviSynthName(name));
  if (!script) return giveFiles(files, signal).then(() => true);
  opening.script = undefined;
  const others = files.filter((file) => file !== script);
  const trims = await service('avisynth').trimsOf(script);
  if (trims === 'only' && (project.hasPictures || others.length > 0)) return false;
  try {
    await open({ script, files: others, chosen: {} }, signal);
  } catch (error) {
    if (!isUserError(error) || trims === 'none' || !project.hasPictures || others.length > 0) throw error;
    const remarks = await addExamined(await examine([script], [script], signal), {}, signal);
    opening.remark = [`Only the Trims of ${script.name} are taken.`, ...remarks, error.message].join('\n');
  }
  return true;
}
