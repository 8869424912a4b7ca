// Reads the files that the user gives to the Tracks workspace, and edits its draft by what they hold.
import { toHex } from '../../matroska/bytes.ts';
import { withExtension } from '../../platform/file-names.ts';
import { isAbort, UserError } from '../../platform/errors.ts';
import type { Finding } from '../services/mux.ts';
import { service } from '../state/engine.ts';
import { pickFiles } from '../state/picking.ts';
import { explain } from '../state/task.svelte.ts';
import { desk } from './desk.svelte.ts';
import { addSource, type Draft, keyOf, replaceTrack, sourceOf, tagsOf } from './draft.ts';

const mux = service('mux');

function take(draft: Draft, name: string, finding: Finding): void {
  if (finding.kind === 'source') addSource(draft, name, finding.facts);
  if (finding.kind === 'attachment') draft.attachments.push({ file: name, facts: finding.facts });
  if (finding.kind === 'tags') draft.tags = [...tagsOf(draft), ...finding.tags];
  if (finding.kind === 'chapters') {
    draft.editions = finding.editions;
    draft.chapterFile = finding.guessedEncoding ? { name, encoding: finding.guessedEncoding } : undefined;
  }
}

/** Uses each file for what it holds: tracks, chapters, tags or an attachment. One bad file does not stop the rest. */
export function addFiles(files: readonly File[]): Promise<void> {
  return desk.run(async (signal) => {
    const added = files.filter((file) => !desk.shelf.fillIn(file, desk.draft));
    const names = added.map((file) => desk.shelf.remember(file, desk.draft));
    const isCompanion = (name: string) =>
      /\.sub$/i.test(name) &&
      [...desk.files.keys()].some((other) => other.toLowerCase() === withExtension(name, 'idx').toLowerCase());
    const problems: string[] = [];
    for (const name of names.filter((each) => !isCompanion(each))) {
      try {
        const finding = await mux.examine(desk.files, { name }, signal);
        desk.edit((draft) => take(draft, name, finding));
      } catch (error) {
        if (isAbort(error)) throw error;
        problems.push(explain(error));
      }
    }
    if (problems.length > 0) throw new UserError(problems.join('\n'));
  });
}

export async function pickForDesk(): Promise<void> {
  await addFiles(await pickFiles());
}

export function attachFiles(): Promise<void> {
  return withPicked(async (names) => {
    for (const name of names) {
      const facts = await mux.describeAttachment(desk.files.get(name) as File);
      desk.edit((draft) => take(draft, name, { kind: 'attachment', facts }));
    }
  });
}

/** Makes files known, as attachments for an edit to add. */
export async function describeAttachments(files: readonly File[]): Promise<Draft['attachments']> {
  return Promise.all(
    files.map(async (file) => ({
      file: desk.shelf.remember(file, desk.draft),
      facts: await mux.describeAttachment(file),
    })),
  );
}

export function replaceFromFile(key: string): Promise<void> {
  return withPicked(async (names, signal) => {
    const name = names.find((each) => /\.idx$/i.test(each)) ?? names[0];
    const facts = await mux.describeSource(desk.files, { name }, signal);
    desk.editTrack(key, (old, draft) => {
      const track = replaceTrack(draft, old, name, facts);
      if (!track) throw new UserError(`${name} has no track of that kind.`);
      desk.selected = keyOf(track);
    });
  });
}

/** Asks for a tags file, for one track or else for the whole. */
export function importTags(key?: string): Promise<void> {
  return withPicked(async ([name], signal) => {
    const finding = await mux.examine(desk.files, { name }, signal);
    if (finding.kind !== 'tags') throw new UserError(`${name} is not a Matroska tags file.`);
    if (key) desk.editTrack(key, (track, draft) => (track.tags = [...tagsOf(draft, track), ...finding.tags]));
    else desk.edit((draft) => take(draft, name, finding));
  });
}

/** Asks for a Matroska file to link to. */
export function pickSegment(use: (uid: string) => void): Promise<void> {
  return withPicked(async ([name], signal) => {
    const { uid } = (await mux.describeSource(desk.files, { name }, signal)).info;
    if (!uid) throw new UserError(`${name} has no segment UID, so nothing can link to it.`);
    use(toHex(uid));
  });
}

/** Reads a subtitle or chapter file again in another encoding. */
export function recode(name: string, charset: string | undefined): Promise<void> {
  return desk.run(async (signal) => {
    const finding = await mux.examine(desk.files, { name, charset }, signal);
    desk.edit((draft) =>
      finding.kind === 'source'
        ? Object.assign(sourceOf(draft, name), { charset, facts: finding.facts })
        : take(draft, name, finding),
    );
  });
}

async function withPicked(work: (names: string[], signal: AbortSignal) => Promise<void>): Promise<void> {
  const picked = await pickFiles();
  if (picked.length > 0)
    await desk.run((signal) =>
      work(
        picked.map((file) => desk.shelf.remember(file, desk.draft)),
        signal,
      ),
    );
}

/** Asks leave to read the missing files again, or else asks for them. Call it straight from a click. */
export async function findMissing(): Promise<void> {
  if (desk.missing.some(({ handle }) => handle)) await desk.shelf.recover();
  if (desk.missing.length > 0) await pickForDesk();
}

/** When the workspace is shown: starts on the files that are open elsewhere, unless there is work to carry on with. */
export async function begin(open: readonly File[]): Promise<void> {
  if (!(await desk.resume(open))) await addFiles(open);
}
