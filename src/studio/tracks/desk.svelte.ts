// The state of the Tracks workspace. It outlives the component, so that a visit to another workspace loses nothing.
import { toHex } from '../../matroska/bytes.ts';
import { withExtension } from '../../mux/file-names.ts';
import { isAbort, UserError } from '../../platform/errors.ts';
import type { Files, Finding } from '../services/mux.ts';
import { service } from '../state/engine.ts';
import { record, redo, startHistory, undo } from '../state/history.ts';
import type { KeptFile } from '../state/kept-files.ts';
import { pickFiles } from '../state/picking.ts';
import { explain, Task } from '../state/task.svelte.ts';
import { DeskFiles } from './desk-files.svelte.ts';
import { addSource, BLANK_DRAFT, type Draft, type DraftTrack, keyOf, replaceTrack, sourceOf, tagsOf } from './draft.ts';
import { loadDesk, storeDesk } from './stored-desk.ts';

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

class Desk {
  /** Reads the files that are added. */
  readonly task = new Task();
  /** The key of the track that the side panel shows. */
  selected = $state<string>();
  unsaved = $state(false);
  private readonly shelf = new DeskFiles();
  private begun = false;
  private storedFiles?: string;
  private history = $state.raw(startHistory(BLANK_DRAFT));
  private gesture?: string;
  private queue: Promise<unknown> = Promise.resolve();

  get draft(): Draft {
    return this.history.present;
  }

  /** A copy that can be sent to the worker. */
  get files(): Files {
    return this.shelf.all;
  }

  /** The files that a reload has lost. */
  get missing(): KeptFile[] {
    return this.shelf.missingFrom(this.draft);
  }

  get canUndo(): boolean {
    return this.history.past.length > 0;
  }

  get canRedo(): boolean {
    return this.history.future.length > 0;
  }

  /** On the first visit, takes up the stored work. If `open` has other files, starts on those, and an undo goes back. */
  async begin(open: readonly File[]): Promise<void> {
    if (this.begun) return this.files.size + this.missing.length > 0 ? undefined : this.add(open);
    this.begun = true;
    let resumes = false;
    await this.run(async () => {
      // A browser that stores nothing has no work to take up.
      const stored = await loadDesk().catch(() => undefined);
      if (!stored) return;
      await this.shelf.recover(stored.files);
      this.history = startHistory(stored.draft);
      const [first] = open;
      resumes =
        !first || [...stored.files.values()].some(({ name, size }) => name === first.name && size === first.size);
      if (resumes) for (const file of open) this.shelf.fillIn(file, this.draft);
      else if (stored.files.size > 0) this.clear();
    });
    if (!resumes) await this.add(open);
  }

  /** For an effect: saves every edit as it is made. */
  follow(): void {
    const { draft } = this;
    if (!this.canUndo && !this.canRedo) return;
    const files = this.shelf.keptFor(draft);
    const listing = JSON.stringify([...files].map(([name, { size, handle }]) => [name, size, Boolean(handle)]));
    const changed = listing !== this.storedFiles;
    this.storedFiles = listing;
    storeDesk(draft, changed ? files : undefined).then(
      () => (this.unsaved = false),
      () => ([this.unsaved, this.storedFiles] = [true, undefined]),
    );
  }

  /** Asks leave to read the missing files again, or else asks for them. Call it straight from a click. */
  async findMissing(): Promise<void> {
    if (this.missing.some(({ handle }) => handle)) await this.shelf.recover();
    if (this.missing.length > 0) await this.pick();
  }

  /** `change` gets a copy to alter. Edits in a row with the same `gesture`, as in typing, are undone together. */
  edit(change: (draft: Draft) => void, gesture?: string): void {
    // What was read from the files is large and never altered, so it is shared.
    const { sources, ...rest } = this.draft;
    const draft = { ...structuredClone(rest), sources: sources.map((source) => ({ ...source })) };
    change(draft);
    this.history = record(this.history, draft, gesture !== undefined && gesture === this.gesture);
    this.gesture = gesture;
  }

  editTrack(key: string, change: (track: DraftTrack, draft: Draft) => void, gesture?: string): void {
    this.edit(
      (draft) => draft.tracks.filter((track) => keyOf(track) === key).forEach((track) => change(track, draft)),
      gesture && key + gesture,
    );
  }

  undo(): void {
    [this.history, this.gesture] = [undo(this.history), undefined];
  }

  redo(): void {
    [this.history, this.gesture] = [redo(this.history), undefined];
  }

  clear(): void {
    this.task.error = undefined;
    this.edit((draft) =>
      Object.assign(draft, structuredClone(BLANK_DRAFT), {
        editions: undefined,
        tags: undefined,
        chapterFile: undefined,
      }),
    );
  }

  /** Uses each file for what it holds: tracks, chapters, tags or an attachment. One bad file does not stop the rest. */
  add(files: readonly File[]): Promise<void> {
    return this.run(async (signal) => {
      const added = files.filter((file) => !this.shelf.fillIn(file, this.draft));
      const names = added.map((file) => this.shelf.remember(file, this.draft));
      const isCompanion = (name: string) =>
        /\.sub$/i.test(name) &&
        [...this.files.keys()].some((other) => other.toLowerCase() === withExtension(name, 'idx').toLowerCase());
      const problems: string[] = [];
      for (const name of names.filter((each) => !isCompanion(each))) {
        try {
          const finding = await mux.examine(this.files, { name }, signal);
          this.edit((draft) => take(draft, name, finding));
        } catch (error) {
          if (isAbort(error)) throw error;
          problems.push(explain(error));
        }
      }
      if (problems.length > 0) throw new UserError(problems.join('\n'));
    });
  }

  async pick(): Promise<void> {
    await this.add(await pickFiles());
  }

  attach(): Promise<void> {
    return this.withPicked(async (names) => {
      for (const name of names) {
        const facts = await mux.describeAttachment(this.files.get(name) as File);
        this.edit((draft) => take(draft, name, { kind: 'attachment', facts }));
      }
    });
  }

  /** Makes files known, as attachments for an edit to add. */
  async describeAttachments(files: readonly File[]): Promise<Draft['attachments']> {
    return Promise.all(
      files.map(async (file) => ({
        file: this.shelf.remember(file, this.draft),
        facts: await mux.describeAttachment(file),
      })),
    );
  }

  replace(key: string): Promise<void> {
    return this.withPicked(async (names, signal) => {
      const name = names.find((each) => /\.idx$/i.test(each)) ?? names[0];
      const facts = await mux.describeSource(this.files, { name }, signal);
      this.editTrack(key, (old, draft) => {
        const track = replaceTrack(draft, old, name, facts);
        if (!track) throw new UserError(`${name} has no track of that kind.`);
        this.selected = keyOf(track);
      });
    });
  }

  /** Asks for a tags file, for one track or else for the whole. */
  importTags(key?: string): Promise<void> {
    return this.withPicked(async ([name], signal) => {
      const finding = await mux.examine(this.files, { name }, signal);
      if (finding.kind !== 'tags') throw new UserError(`${name} is not a Matroska tags file.`);
      if (key) this.editTrack(key, (track, draft) => (track.tags = [...tagsOf(draft, track), ...finding.tags]));
      else this.edit((draft) => take(draft, name, finding));
    });
  }

  /** Asks for a Matroska file to link to. */
  pickSegment(use: (uid: string) => void): Promise<void> {
    return this.withPicked(async ([name], signal) => {
      const { uid } = (await mux.describeSource(this.files, { name }, signal)).info;
      if (!uid) throw new UserError(`${name} has no segment UID, so nothing can link to it.`);
      use(toHex(uid));
    });
  }

  /** Reads a subtitle or chapter file again in another encoding. */
  recode(name: string, charset: string | undefined): Promise<void> {
    return this.run(async (signal) => {
      const finding = await mux.examine(this.files, { name, charset }, signal);
      this.edit((draft) =>
        finding.kind === 'source'
          ? Object.assign(sourceOf(draft, name), { charset, facts: finding.facts })
          : take(draft, name, finding),
      );
    });
  }

  private async withPicked(work: (names: string[], signal: AbortSignal) => Promise<void>): Promise<void> {
    const picked = await pickFiles();
    if (picked.length > 0)
      await this.run((signal) =>
        work(
          picked.map((file) => this.shelf.remember(file, this.draft)),
          signal,
        ),
      );
  }

  /** One after another, as starting the task again would cancel files that are still being read. */
  private async run(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    await (this.queue = this.queue.then(() => this.task.run(work)));
  }
}

export const desk = new Desk();
