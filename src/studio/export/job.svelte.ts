import type { Container } from '../../output/model.ts';
import type { Progress } from '../../output/progress.ts';
import { UserError } from '../../platform/errors.ts';
import { stemOf } from '../../platform/folders.ts';
import type { Exported } from '../services/exports.ts';
import { autosave } from '../state/autosave.svelte.ts';
import { service } from '../state/engine.ts';
import { openVideo, project } from '../state/project.svelte.ts';
import { type Saved, saveFile } from '../state/saving.ts';
import { Task } from '../state/task.svelte.ts';

/** One run of the export dialog. */
export class Job {
  readonly task = new Task();
  /** False while the picker is open. */
  writing = $state(false);
  report = $state.raw<Progress>();
  done = $state.raw<Saved<Exported> & { seconds: number }>();

  async start(container: Container): Promise<void> {
    const { file } = openVideo();
    let began = 0;
    this.report = undefined;
    const saved = await this.task.run((signal) =>
      saveFile(`${stemOf(file.name)}-restored.${container}`, async (handle) => {
        if (await autosave.origin.handle?.isSameEntry(handle)) {
          throw new UserError(`${file.name} is the source, so the export needs another name.`);
        }
        this.writing = true;
        began = performance.now();
        return service('exports').run(
          project.draft,
          container,
          handle,
          signal,
          (report) => void (this.report = report),
        );
      }),
    );
    this.writing = false;
    this.done = saved && { ...saved, seconds: (performance.now() - began) / 1000 };
  }
}
