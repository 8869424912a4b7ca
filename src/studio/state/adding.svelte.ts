// Puts files into the open project, each for what it holds. One that has no use does not stop the rest.
import { isAbort, UserError } from '../../platform/errors.ts';
import { withExtension } from '../../platform/file-names.ts';
import { writeTags } from '../../project/metadata.ts';
import { sequenceNames } from '../../project/tracks.ts';
import type { Finding } from '../services/examine.ts';
import { namesIn } from '../services/names.ts';
import { settleDefaults, wholeFileTags } from '../tracks/edit-tracks.ts';
import { autosave } from './autosave.svelte.ts';
import { chapters } from './chapters.svelte.ts';
import { service } from './engine.ts';
import { isCompanion, withFile, withSequences } from './inputs.ts';
import { fingerprintOf, isSameFile, recoverFile } from './kept-files.ts';
import { opening } from './opening.svelte.ts';
import { renamedFile } from './picking.ts';
import { type Gesture, project } from './project.svelte.ts';
import { explain } from './task.svelte.ts';

export interface Examined {
  readonly file: File;
  readonly finding: Finding;
  /** The pictures of a VobSub index. */
  readonly companion?: File;
}

/** The last chapter file whose encoding had to be guessed, for as long as the chapters are those that it gave. */
export const guessedChapters = $state<{ file?: File; encoding?: string; gave?: string }>({});

/** `all` are the files that came with them. */
export async function examine(files: readonly File[], all: readonly File[], signal: AbortSignal): Promise<Examined[]> {
  const examined: Examined[] = [];
  for (const file of files) {
    opening.activity = `Opening ${file.name}`;
    const finding = await service('examine').examine(file, all, undefined, signal);
    examined.push({ file, finding, companion: all.find(({ name }) => isCompanion(name, file.name)) });
  }
  return examined;
}

/** The stored files that the project names and could not get back. */
const awaited = () =>
  autosave.expected.filter(
    ({ name }) =>
      !project.fileNamed(name) && (project.missing.includes(name) || namesIn(project.recipe).includes(name)),
  );

/** Takes the files that the project is missing, and gives the others. */
export async function fillIn(files: readonly File[]): Promise<File[]> {
  const others: File[] = [];
  for (const file of files) {
    const kept = awaited();
    const same = await Promise.all(kept.map((each) => isSameFile(each, file)));
    // Of a file that only a recipe has named, nothing else is known.
    const isNamed = project.missing.includes(file.name) && !kept.some(({ name }) => name === file.name);
    const names = isNamed ? [file.name] : kept.filter((_, index) => same[index]).map(({ name }) => name);
    for (const name of names) project.restore((draft) => withFile(draft, name, renamedFile(file, name)));
    if (names.length === 0) others.push(file);
  }
  return others;
}

/** Asks leave to read the missing files again. Call it straight from a click. */
export async function recoverMissing(): Promise<void> {
  for (const kept of awaited()) {
    const file = await recoverFile(kept);
    if (file) await fillIn([file]);
  }
}

/** A project has no two files of one name, so files from different folders may need new ones. */
function freelyNamed({ file, companion }: Omit<Examined, 'finding'>): File[] {
  const name = project.freeName(file.name);
  if (!companion) return [renamedFile(file, name)];
  const extension = companion.name.slice(-3);
  return [
    renamedFile(file, name),
    renamedFile(companion, name === file.name ? companion.name : withExtension(name, extension)),
  ];
}

/** Adds an input beside the others, or with `joins` after the main file. Gives its name. */
export async function addInput(
  added: Omit<Examined, 'finding'>,
  joins: boolean,
  signal: AbortSignal,
  gesture: Gesture,
): Promise<string> {
  const files = freelyNamed(added);
  const { name } = files[0];
  opening.activity = `Opening ${added.file.name}`;
  await opening.change(
    (draft) => {
      const [main, ...beside] = sequenceNames(draft);
      const sequences = joins ? [[...main, name], ...beside] : [main, ...beside, [name]];
      return withSequences({ ...draft, files: [...draft.files, ...files] }, sequences);
    },
    signal,
    gesture,
  );
  if (!joins) settleDefaults(name, gesture);
  return name;
}

export function attach(files: readonly File[], gesture: Gesture = Symbol()): void {
  for (const file of files) {
    if (file.size === 0) throw new UserError(`${file.name} is empty, so it cannot be attached.`);
    const [name] = project.addFiles(freelyNamed({ file }), gesture);
    const attachment = { file: name, ...(name !== file.name && { name: file.name }) };
    project.edit({ attachments: [...(project.recipe.attachments ?? []), attachment] }, gesture);
  }
}

export function takeChapters(file: File, finding: Finding, gesture?: Gesture): void {
  if (finding.kind !== 'chapters')
    throw new UserError(finding.kind === 'refused' ? finding.reason : `${file.name} holds no chapters.`);
  chapters.setEditions(finding.editions, gesture);
  const encoding = finding.guessedEncoding;
  Object.assign(guessedChapters, { file, encoding, gave: encoding && JSON.stringify(project.recipe.editions) });
}

/** Trims, chapter names, overrides and the like all count the video's frames. */
async function takeTexts(files: readonly File[], signal: AbortSignal): Promise<string[]> {
  if (!project.hasPictures)
    throw new UserError(`${files[0].name} is a text file, and holds no subtitles, chapters or tags.`);
  await opening.index(signal);
  const [{ takeOverrides }, { lists }] = await Promise.all([
    import('../fields/override-file.ts'),
    import('../cut/lists.svelte.ts'),
  ]);
  const remarks: string[] = [];
  const others: File[] = [];
  for (const file of files) {
    const remark = await takeOverrides(file);
    if (remark) remarks.push(remark);
    else others.push(file);
  }
  if (others.length === 0) return remarks;
  await lists.import(others);
  const { error } = lists.task;
  lists.task.error = undefined;
  if (error) throw new UserError(error);
  return [...remarks, ...lists.remarks];
}

/** The main file does not count: a copy of it may be wanted after it. */
async function isInProject(file: File): Promise<boolean> {
  const alike = project.files.filter(({ name, size }) => size === file.size && name !== project.inputs[0]);
  const fingerprints = await Promise.all(alike.map(fingerprintOf));
  return fingerprints.includes(await fingerprintOf(file));
}

export interface Adding {
  /** Videos go after the main file, rather than beside it. */
  readonly joins?: boolean;
  /** The files came with the main one, and a stored project may have them already. */
  readonly reopening?: boolean;
}

/** Gives what to tell the user. Throws, when all else is done, if any file was refused. */
export async function addExamined(
  all: readonly Examined[],
  { joins, reopening }: Adding,
  signal: AbortSignal,
): Promise<string[]> {
  const gesture = Symbol();
  const [remarks, problems]: string[][] = [[], []];
  async function attempt(work: () => Promise<unknown>): Promise<void> {
    await work().catch((error: unknown) => (isAbort(error) ? Promise.reject(error) : problems.push(explain(error))));
  }
  async function add(examined: Examined): Promise<void> {
    const { file, finding } = examined;
    const mayRepeat = finding.kind === 'video' && !reopening;
    if (finding.kind === 'refused') throw new UserError(finding.reason);
    else if (finding.kind === 'chapters') takeChapters(file, finding, gesture);
    else if (finding.kind === 'tags') project.edit({ tags: writeTags([...wholeFileTags(), ...finding.tags]) }, gesture);
    else if (!mayRepeat && (await isInProject(file)))
      remarks.push(...(reopening ? [] : [`${file.name} is in the project already.`]));
    else if (finding.kind === 'font' || finding.kind === 'picture') {
      attach([file], gesture);
      if (finding.kind === 'picture')
        remarks.push(`${file.name} is attached as a picture. Tracks lists it under Attachments.`);
    } else
      await addInput(examined, Boolean(joins) && (finding.kind === 'video' || !project.hasPictures), signal, gesture);
  }
  const texts = all.filter(({ finding }) => finding.kind === 'text');
  for (const examined of all) if (!texts.includes(examined)) await attempt(() => add(examined));
  if (texts.length > 0)
    await attempt(async () =>
      remarks.push(
        ...(await takeTexts(
          texts.map(({ file }) => file),
          signal,
        )),
      ),
    );
  if (problems.length > 0) throw new UserError([...problems, ...remarks].join(' '));
  return remarks;
}
