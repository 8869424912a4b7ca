import type { Container } from '../../output/model.ts';
import type { Progress } from '../../output/progress.ts';
import { UserError } from '../../platform/errors.ts';
import { writesSeveralFiles } from '../../project/settings.ts';
import type { Destination, Exported } from '../services/exports.ts';
import type { Draft } from '../services/types.ts';
import { service } from '../state/engine.ts';
import { handleOf } from '../state/picking.ts';
import { project } from '../state/project.svelte.ts';
import { type Saved, saveFile, saveFolder } from '../state/saving.ts';
import { Task } from '../state/task.svelte.ts';
import { containerOf, isForeignName, outputName } from './output-name.ts';

async function checkPicked(handle: FileSystemFileHandle): Promise<void> {
  for (const file of project.files) {
    if (await handleOf(file)?.isSameEntry(handle)) {
      throw new UserError(`${file.name} is the source, so the export needs another name.`);
    }
  }
  if (isForeignName(handle.name))
    throw new UserError(`${handle.name} cannot be written. It must be ${outputName.expected}.`);
}

/** One run of the export dialog. */
export class Job {
  readonly task = new Task();
  /** False while the picker is open. */
  writing = $state(false);
  report = $state.raw<Progress>();
  done = $state.raw<Saved<Exported> & { seconds: number }>();

  async start(draft: Draft, suggestion: string, planned: Container): Promise<void> {
    let began = 0;
    this.report = undefined;
    const saved = await this.task.run((signal) => {
      const write = async (destination: Destination) => {
        const name = destination.kind === 'file' ? destination.name : suggestion;
        if (destination.kind === 'file') await checkPicked(destination);
        // The name that was picked has the last word.
        const container = containerOf(name) ?? planned;
        this.writing = true;
        began = performance.now();
        const tell = (report: Progress) => void (this.report = report);
        return service('exports').run(draft, { container, name }, destination, signal, tell);
      };
      return writesSeveralFiles(project.recipe) || project.recipe.copies
        ? saveFolder(write)
        : saveFile(suggestion, write);
    });
    this.writing = false;
    this.done = saved && { ...saved, seconds: (performance.now() - began) / 1000 };
  }
}
