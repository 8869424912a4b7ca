// Runs the plan's jobs in the worker, and keeps what became of each.
import type { PlannedJob } from '../../batch/plan.ts';
import { type JobProgress, logLines, NO_OUTPUT, type Outcome, runQueue, summaryOf } from '../../batch/queue.ts';
import { UserError } from '../../platform/errors.ts';
import { nameOf } from '../../platform/folders.ts';
import { service } from '../state/engine.ts';
import { canPickFolders } from '../state/picking-folders.ts';
import { saveFolder, undisturbed, unlessDismissed } from '../state/saving.ts';
import { explain, Task } from '../state/task.svelte.ts';
import { draft } from './draft.svelte.ts';
import { keep, NO_PROGRESS, type Setup, type StoredProgress } from './store.ts';

const RUNNING_LOCK = 'reweave-batch';

const stamped = (line: string) => `${new Date().toLocaleTimeString('en-GB')}  ${line}`;

/** Call it straight from a click. */
export async function pickDestination(): Promise<FileSystemDirectoryHandle | undefined> {
  return unlessDismissed(showDirectoryPicker({ mode: 'readwrite', id: 'output' }));
}

class Queue {
  readonly task = new Task();
  stored = $state.raw(NO_PROGRESS);
  current = $state.raw<{ job: PlannedJob; progress?: JobProgress; cancel(): void }>();
  readonly waiting = $derived(draft.chosenJobs.filter((job) => !this.outcomeOf(job)));
  readonly outcomes = $derived(draft.chosenJobs.flatMap((job) => this.outcomeOf(job) ?? []));
  readonly unfinished = $derived(
    draft.chosenJobs.filter((job) => /failed|cancelled/.test(this.outcomeOf(job)?.state ?? '')),
  );
  private run?: Promise<unknown>;

  outcomeOf({ key }: PlannedJob): Outcome | undefined {
    return this.stored.outcomes[key];
  }

  record(changes: Partial<StoredProgress>): Promise<void> {
    this.stored = { ...this.stored, ...changes };
    return keep({ progress: this.stored });
  }

  /** Puts jobs back in the queue: all of them, by default. */
  reset(jobs?: readonly PlannedJob[]): Promise<void> {
    const cleared = jobs && Object.fromEntries(jobs.map(({ key }) => [key, undefined]));
    return this.record({ outcomes: cleared ? { ...this.stored.outcomes, ...cleared } : {} });
  }

  /** Call it straight from a click, as it may ask for a folder or for leave to write. */
  async start(): Promise<void> {
    if (!this.task.running) await (this.run = this.task.run((signal) => this.runAll(signal)));
  }

  async retry(jobs: readonly PlannedJob[]): Promise<void> {
    void this.reset(jobs);
    await this.start();
  }

  pause(): void {
    this.task.cancel();
  }

  async cancel(): Promise<void> {
    this.pause();
    await this.run;
    const outcome: Outcome = { ...NO_OUTPUT, state: 'cancelled' };
    const cancelled = Object.fromEntries(this.waiting.map(({ key }) => [key, outcome]));
    await this.record({ outcomes: { ...this.stored.outcomes, ...cancelled } });
    await this.note([`${summaryOf(this.outcomes)}.`]);
  }

  private note(lines: readonly string[]): Promise<void> {
    return this.record({ log: [...this.stored.log, ...lines.map(stamped)] });
  }

  /** Gives false if the user closes the picker. */
  private async prepare(): Promise<boolean> {
    const known = draft.setup?.destination;
    const destination = known ?? (canPickFolders() ? await pickDestination() : undefined);
    if (!destination && canPickFolders()) return false;
    if (known && (await known.requestPermission({ mode: 'readwrite' })) !== 'granted') {
      throw new UserError(`The studio may not write to ${known.name}. Allow that, or choose another folder.`);
    }
    await draft.change({ destination });
    return true;
  }

  private async runAll(signal: AbortSignal): Promise<void> {
    if (!(await this.prepare())) return;
    await navigator.locks.request(RUNNING_LOCK, { ifAvailable: true }, async (lock) => {
      if (!lock) throw new UserError('A batch is running in another tab. Wait for it, or pause it there.');
      await this.note([`Started on ${draft.setup?.folder.name}, with ${this.waiting.length} to do.`]);
      await undisturbed(() =>
        runQueue({
          ...{ signal, explain },
          next: () => this.waiting.at(0),
          run: (job) => this.runOne(job, signal),
          finish: (job, outcome) =>
            this.record({
              outcomes: { ...this.stored.outcomes, [job.key]: outcome },
              log: [...this.stored.log, ...logLines(job.output, outcome).map(stamped)],
            }),
        }),
      );
      await this.note([signal.aborted ? 'Stopped.' : `${summaryOf(this.outcomes)}.`]);
    });
  }

  private async runOne(job: PlannedJob, pause: AbortSignal): Promise<Outcome> {
    const { destination, force = false, chosen } = draft.setup as Setup;
    const own = new AbortController();
    const current = (this.current = { job, cancel: () => own.abort() });
    const onProgress = (progress: JobProgress) => {
      // A report may arrive after its job has ended.
      if (this.current?.cancel === current.cancel) this.current = { ...current, progress };
    };
    const signal = AbortSignal.any([pause, own.signal]);
    const write = (folder: FileSystemDirectoryHandle, output: string) =>
      service('batch').run(
        draft.sources,
        { ...job, output },
        { destination: folder, force, assets: chosen?.assets ?? [] },
        signal,
        onProgress,
        draft.installed,
      );
    try {
      if (destination) return await write(destination, job.output);
      return (
        (await saveFolder((folder) => write(folder, nameOf(job.output))))?.result ?? {
          ...NO_OUTPUT,
          state: 'cancelled',
        }
      );
    } finally {
      this.current = undefined;
    }
  }
}

export const queue = new Queue();
