import { untrack } from 'svelte';
import { namesIn } from '../services/names.ts';
import type { Draft } from '../services/types.ts';
import { missingNames } from './inputs.ts';
import { isCopied, keepFile, type KeptFile } from './kept-files.ts';
import { onNoDisk } from './picking.ts';
import { playhead } from './playhead.svelte.ts';
import { project } from './project.svelte.ts';
import { loadDraft, projectWithKey, putProject, type StoredProject } from './store.ts';

/** The stored project, as this tab last read or wrote it. */
interface Basis {
  readonly draft: Draft;
  readonly revision?: string;
}

/** Saves every edit as it is made, unless that would overwrite another tab's. */
class Autosave {
  failed = $state(false);
  conflict = $state(false);
  /** What the open project is stored under. */
  key = $state<string>();
  /** Its files as they were stored, by which to know those that could not be had back. */
  expected: readonly KeptFile[] = [];
  /** Without one, whatever is stored is replaced. */
  private basis?: Basis;
  private writing: Promise<void> = Promise.resolve();
  private queued = false;

  /** Without `stored`, the project is a new one. */
  start(stored?: StoredProject): void {
    this.key = stored?.key ?? crypto.randomUUID();
    this.expected = stored?.files ?? [];
    this.basis = { draft: project.draft, revision: stored?.revision };
    this.conflict = false;
  }

  /** For an effect. */
  follow(): void {
    if (project.draft.inputs.length > 0) untrack(() => void this.flush());
  }

  /** Settles when the project is stored as it now stands. Edits made during a write share the next one. */
  flush(): Promise<void> {
    if (this.queued) return this.writing;
    this.queued = true;
    return (this.writing = this.writing.then(async () => {
      this.queued = false;
      this.failed = await this.write().then(
        () => false,
        () => true,
      );
    }));
  }

  overwrite(): Promise<void> {
    this.basis = undefined;
    return this.flush();
  }

  /** As an edit, so that this tab's own can be had back by undoing it. */
  async takeStored(): Promise<void> {
    const stored = await projectWithKey(this.key);
    if (!stored) return this.overwrite();
    const draft = await loadDraft(stored);
    const isWanted = ({ name }: File) =>
      stored.files.some((kept) => kept.name === name) && !draft.files.some((file) => file.name === name);
    project.editDraft({ ...draft, files: [...project.files.filter(isWanted), ...draft.files] });
    this.start(stored);
  }

  private async write(): Promise<void> {
    const { draft } = project;
    const mayBeVideo = project.hasPictures || project.sequences.length === 0;
    const { key, basis } = this;
    const main = draft.files.find(({ name }) => name === draft.inputs[0]);
    if (!key || !main) return;
    const edited = draft !== basis?.draft;
    const revision = edited ? crypto.randomUUID() : basis.revision;
    const present = [main, ...draft.files.filter((file) => file !== main)];
    const kept = await Promise.all(present.map(keepFile));
    const named = [...missingNames(draft), ...namesIn(draft.recipe)];
    const absent = this.expected.filter(
      ({ name }) => named.includes(name) && !present.some((file) => file.name === name),
    );
    // The user's videos are read where they lie, however small.
    const wantsCopy = (file: File) => isCopied(file) && (file !== main || onNoDisk.has(file) || !mayBeVideo);
    const copies = present.flatMap((file, index) =>
      wantsCopy(file) ? [[kept[index].fingerprint, file] as const] : [],
    );
    // A file that was chosen through an input has no handle, but may have had one before.
    const files = kept.map((each) => ({
      ...each,
      handle: each.handle ?? this.expected.find(({ fingerprint }) => fingerprint === each.fingerprint)?.handle,
    }));
    const { inputs, recipe } = draft;
    const stored = {
      key,
      saved: Date.now(),
      inputs,
      recipe,
      files: [...files, ...absent],
      frame: playhead.frame,
      revision,
    };
    const written = await putProject(stored, copies, (old) => !basis || old.revision === basis.revision);
    if (key !== this.key) return;
    this.conflict = edited && !written;
    if (written) this.basis = { draft, revision };
  }
}

export const autosave = new Autosave();
