// The state of the Tracks workspace. It outlives the component, so that a visit to another workspace loses nothing.
import type { Files } from '../services/mux.ts';
import { record, redo, startHistory, undo } from '../state/history.ts';
import type { KeptFile } from '../state/kept-files.ts';
import { Task } from '../state/task.svelte.ts';
import { DeskFiles } from './desk-files.svelte.ts';
import { BLANK_DRAFT, type Draft, type DraftTrack, keyOf } from './draft.ts';
import { loadDesk, storeDesk } from './stored-desk.ts';

class Desk {
  /** Reads the files that are added. */
  readonly task = new Task();
  /** The key of the track that the side panel shows. */
  selected = $state<string>();
  unsaved = $state(false);
  readonly shelf = new DeskFiles();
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

  /**
   * Whether there is work to carry on with. On the first visit that is the stored work, unless `open` has other files:
   * then it is cleared, and an undo brings it back.
   */
  async resume(open: readonly File[]): Promise<boolean> {
    if (this.begun) return this.files.size + this.missing.length > 0;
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
    return resumes;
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

  /** One after another, as starting the task again would cancel files that are still being read. */
  async run(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    await (this.queue = this.queue.then(() => this.task.run(work)));
  }
}

export const desk = new Desk();
