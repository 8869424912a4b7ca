// What the Tracks workspace asks the user for a file for.
import { toHex } from '../../matroska/bytes.ts';
import type { Tag } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import { addInput, attach, examine, type Examined, guessedChapters, takeChapters } from '../state/adding.svelte.ts';
import { service } from '../state/engine.ts';
import { opening } from '../state/opening.svelte.ts';
import { pickFiles } from '../state/picking.ts';
import { project } from '../state/project.svelte.ts';
import { sortFiles } from '../state/sort-files.ts';
import { setRows, trackRows } from './edit-tracks.ts';
import { type Row, withReplaced } from './rows.ts';

/** The pane on screen, and the key of the row that its side panel shows. */
export const selection = $state<{ pane: string; key?: string }>({ pane: 'Tracks' });

/** Asks for one file, which may come with the pictures of its subtitles. */
function withPicked(work: (examined: Examined, signal: AbortSignal) => unknown): Promise<void> {
  return opening.queue(async (signal) => {
    const picked = await pickFiles();
    if (picked.length === 0) return;
    const [examined] = await examine([sortFiles(picked, []).others.at(0) ?? picked[0]], picked, signal);
    if (examined.finding.kind === 'refused') throw new UserError(examined.finding.reason);
    await work(examined, signal);
  });
}

export const attachFiles = (): Promise<void> => opening.queue(async () => attach(await pickFiles()));

export const importChapters = (): Promise<void> => withPicked(({ file, finding }) => takeChapters(file, finding));

export function recodeChapters(encoding: string): Promise<void> {
  return opening.queue(async (signal) => {
    const { file } = guessedChapters;
    if (file) takeChapters(file, await service('examine').examine(file, [], encoding, signal));
  });
}

export function importTags(use: (tags: Tag[]) => void): Promise<void> {
  return withPicked(({ file, finding }) => {
    if (finding.kind !== 'tags') throw new UserError(`${file.name} is not a Matroska tags file.`);
    use(finding.tags);
  });
}

/** Asks for a Matroska file to link to. */
export function pickSegment(use: (uid: string) => void): Promise<void> {
  return opening.queue(async () => {
    const [file] = await pickFiles({ multiple: false });
    if (file) use(toHex(await service('tracks').segmentUidOf(file)));
  });
}

export function replaceFromFile(old: Row): Promise<void> {
  return withPicked(async (examined, signal) => {
    const lacks = new UserError(`${examined.file.name} has no track of that kind.`);
    if (examined.finding.kind !== 'video' && examined.finding.kind !== 'tracks') throw lacks;
    const gesture = Symbol();
    const name = await addInput(examined, false, signal, gesture);
    const rows = trackRows();
    const added = rows.find(({ input, track }) => input.name === name && track.type === old.track.type);
    if (!added) {
      project.undo();
      throw lacks;
    }
    setRows(withReplaced(rows, old, added), gesture);
    selection.key = added.key;
  });
}
