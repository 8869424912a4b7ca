import { untrack } from 'svelte';
import type { Draft } from '../services/types.ts';
import { playhead } from './playhead.svelte.ts';
import { openVideo, project } from './project.svelte.ts';
import { keyOf, loadProject, putFiles, putProject, withMain } from './store.ts';

/** Where the open video came from. */
export interface Origin {
  readonly handle?: FileSystemFileHandle;
  /** It was made in the studio, and is on no disk. */
  readonly generated?: boolean;
}

/** The stored project, as this tab last read or wrote it. */
interface Basis {
  readonly draft: Draft;
  readonly revision?: string;
}

/** Saves every edit as it is made, unless that would overwrite another tab's. */
class Autosave {
  failed = $state(false);
  conflict = $state(false);
  origin: Origin = {};
  /** Without one, whatever is stored is replaced. */
  private basis?: Basis;
  private writing: Promise<void> = Promise.resolve();
  private queued = false;

  start(origin: Origin, basis?: Basis): void {
    this.origin = origin;
    this.basis = basis;
    this.conflict = false;
  }

  /** For an effect. */
  follow(): void {
    const [video] = [project.video, project.draft];
    if (video) untrack(() => void this.flush());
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
    this.start(this.origin);
    return this.flush();
  }

  /** As an edit, so that this tab's own can be had back by undoing it. */
  async takeStored(): Promise<void> {
    const found = project.video && (await loadProject(keyOf(project.video.file)));
    if (!found) return this.overwrite();
    project.editDraft(withMain(found.draft, openVideo().file));
    this.start(this.origin, { draft: project.draft, revision: found.stored.revision });
  }

  private async write(): Promise<void> {
    const { video, draft } = project;
    if (!video) return;
    const { file } = video;
    const { basis, origin } = this;
    const key = keyOf(file);
    const edited = draft !== basis?.draft;
    const revision = edited ? crypto.randomUUID() : basis.revision;
    const { name, size } = file;
    const { recipe, inputs, files } = draft;
    const stored = {
      key,
      name,
      size,
      saved: Date.now(),
      recipe,
      frame: playhead.frame,
      handle: origin.handle,
      revision,
    };
    const written = await putProject(stored, (old) => !basis || old.revision === basis.revision);
    if (origin !== this.origin) return;
    this.conflict = edited && !written;
    if (!written) return;
    this.basis = { draft, revision };
    if (basis?.draft.inputs === inputs && basis.draft.files === files) return;
    await putFiles(key, draft, origin.generated ? file : undefined);
  }
}

export const autosave = new Autosave();
