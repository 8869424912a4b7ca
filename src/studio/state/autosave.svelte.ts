import { untrack } from 'svelte';
import type { Draft } from '../services/types.ts';
import { playhead } from './playhead.svelte.ts';
import { project } from './project.svelte.ts';
import { keyOf, putFiles, putProject } from './store.ts';

const LARGEST_KEPT_FILE = 32 * 2 ** 20;

/** Where the open video came from. */
export interface Origin {
  readonly handle?: FileSystemFileHandle;
  /** It was made in the studio, and is on no disk. */
  readonly generated?: boolean;
}

/** Saves every edit as it is made. */
class Autosave {
  failed = $state(false);
  origin: Origin = {};
  private stored?: { file: File; draft: Draft };
  private writing: Promise<void> = Promise.resolve();
  private queued = false;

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

  private async write(): Promise<void> {
    const { video, draft } = project;
    if (!video) return;
    const { file } = video;
    const { handle, generated } = this.origin;
    const key = keyOf(file);
    const { recipe, inputs, assets } = draft;
    await putProject({
      key,
      name: file.name,
      size: file.size,
      saved: Date.now(),
      recipe,
      frame: playhead.frame,
      handle,
    });
    const { stored } = this;
    if (stored?.file === file && stored.draft.inputs === inputs && stored.draft.assets === assets) return;
    const fits = ({ size }: File) => size <= LARGEST_KEPT_FILE;
    const left = [...inputs, ...assets].filter((each) => !fits(each)).map(({ name }) => name);
    await putFiles(key, {
      inputs: inputs.filter(fits),
      assets: assets.filter(fits),
      left,
      video: generated ? file : undefined,
    });
    this.stored = { file, draft };
  }
}

export const autosave = new Autosave();
