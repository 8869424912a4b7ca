// Runs the plan's jobs in the worker, and keeps what became of each.
import type { KnownJob } from '../../batch/identity.ts';
import { type JobProgress, logLines, NO_OUTPUT, type Outcome, runQueue, summaryOf } from '../../batch/queue.ts';
import { UserError } from '../../platform/errors.ts';
import { nameOf } from '../../platform/folders.ts';
import { service } from '../state/engine.ts';
import { canPickFolders } from '../state/picking-folders.ts';
import { saveFolder, undisturbed, unlessDismissed } from '../state/saving.ts';
import { explain, Task } from '../state/task.svelte.ts';
import { draft } from './draft.svelte.ts';
import type { Setup, StoredOutcome } from './store.ts';

const RUNNING_LOCK = 'reweave-batch';
const CANCELLED: Outcome = { ...NO_OUTPUT, state: 'cancelled' };

const stamped = (line: string) => `${new Date().toLocaleTimeString('en-GB')}  ${line}`;

const withLog = (lines: readonly string[]) => ({ log: [...draft.progress.log, ...lines.map(stamped)] });

const outcomesWhere = (stays: (key: string, outcome: StoredOutcome) => boolean) =>
  Object.fromEntries(Object.entries(draft.progress.outcomes).filter(([key, each]) => each && stays(key, each)));

/** Call it straight from a click. */
export async function pickDestination(): Promise<FileSystemDirectoryHandle | undefined> {
  return unlessDismissed(showDirectoryPicker({ mode: 'readwrite', id: 'output' }));
}

export const isRunningInAnyTab = async (): Promise<boolean> =>
  (await navigator.locks.query()).held?.some(({ name }) => name === RUNNING_LOCK) ?? false;

class Queue {
  readonly task = new Task();
  current = $state.raw<{ job: KnownJob; progress?: JobProgress; cancel(): void }>();
  readonly waiting = $derived(draft.chosenJobs.filter((job) => !this.outcomeOf(job)));
  readonly outcomes = $derived(draft.chosenJobs.flatMap((job) => this.outcomeOf(job) ?? []));
  readonly unfinished = $derived(
    draft.chosenJobs.filter((job) => /failed|cancelled/.test(this.outcomeOf(job)?.state ?? '')),
  );
  private readonly written = $derived(new Set(draft.progress.written));
  private run?: Promise<unknown>;

  /** Undefined if the job has not run as it is now. */
  outcomeOf({ key, digest }: KnownJob): Outcome | undefined {
    const outcome = draft.progress.outcomes[key];
    return outcome?.digest === digest ? outcome : undefined;
  }

  /** The files that were made of a job before it was changed. */
  outdatedBy({ key, digest }: KnownJob): readonly string[] {
    const outcome = draft.progress.outcomes[key];
    if (!outcome || outcome.digest === digest) return [];
    return outcome.outputs.filter((path) => outcome.state === 'done' || this.written.has(path));
  }

  /** Puts jobs back in the queue. */
  reset(jobs: readonly KnownJob[]): Promise<void> {
    const keys = new Set(jobs.map(({ key }) => key));
    return draft.record({ outcomes: outcomesWhere((key) => !keys.has(key)) });
  }

  /** Call it straight from a click, as it may ask for a folder or for leave to write. */
  async start(again?: KnownJob): Promise<void> {
    if (!this.task.running) await (this.run = this.task.run((signal) => this.runAll(signal, again?.key)));
  }

  async retry(jobs: readonly KnownJob[]): Promise<void> {
    void this.reset(jobs);
    await this.start();
  }

  /** Makes one job alone, in place of the file that has its name. */
  async redo(job: KnownJob): Promise<void> {
    void this.reset([job]);
    await this.start(job);
  }

  pause(): void {
    this.task.cancel();
  }

  async cancel(): Promise<void> {
    this.pause();
    await this.run;
    const cancelled = Object.fromEntries(this.waiting.map(({ key, digest }) => [key, { ...CANCELLED, digest }]));
    await draft.record({ outcomes: { ...draft.progress.outcomes, ...cancelled } });
    await draft.record(withLog([`${summaryOf(this.outcomes)}.`]));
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
    return !draft.task.error;
  }

  /** `only` is the key of a job to make again. */
  private async runAll(signal: AbortSignal, only?: string): Promise<void> {
    if (!(await this.prepare())) return;
    const due = () => this.waiting.filter(({ key }) => key === (only ?? key));
    await navigator.locks.request(RUNNING_LOCK, { ifAvailable: true }, async (lock) => {
      if (!lock) throw new UserError('A batch is running in another tab. Wait for it, or pause it there.');
      const planned = new Set(draft.jobs.map(({ key }) => key));
      await draft.record({
        outcomes: outcomesWhere((key) => planned.has(key)),
        running: true,
        ...withLog([`Started on ${draft.setup?.folder.name}, with ${due().length} to do.`]),
      });
      await undisturbed(() =>
        runQueue({
          ...{ signal, explain },
          next: () => due().at(0),
          run: (job) => this.runOne(job, signal, only !== undefined),
          finish: (job, outcome) => this.finish(job, outcome),
        }),
      );
      await draft.record({
        running: false,
        ...withLog([signal.aborted ? 'Stopped.' : `${summaryOf(this.outcomes)}.`]),
      });
    });
  }

  private finish({ key, digest, output }: KnownJob, outcome: Outcome): Promise<void> {
    const made = outcome.state === 'done' && draft.setup?.destination ? outcome.outputs : [];
    // A job whose file has just been replaced is no longer done.
    const others = outcomesWhere((_, { outputs }) => !outputs.some((path) => made.includes(path)));
    return draft.record({
      outcomes: { ...others, [key]: { ...outcome, digest } },
      written: [...new Set([...this.written, ...made])],
      ...withLog(logLines(output, outcome)),
    });
  }

  private async runOne(job: KnownJob, pause: AbortSignal, again: boolean): Promise<Outcome> {
    const { destination, force = false, chosen } = draft.setup as Setup;
    const own = new AbortController();
    const current = (this.current = { job, cancel: () => own.abort() });
    const onProgress = (progress: JobProgress) => {
      // A report may arrive after its job has ended.
      if (this.current?.cancel === current.cancel) this.current = { ...current, progress };
    };
    const signal = AbortSignal.any([pause, own.signal]);
    const replacing = { force: force || again, update: this.written.has(job.output), outdated: this.outdatedBy(job) };
    const write = (folder: FileSystemDirectoryHandle, output: string) =>
      service('batch').run(
        draft.sources,
        { ...job, output },
        { ...replacing, destination: folder, assets: chosen?.assets ?? [] },
        signal,
        onProgress,
        draft.installed,
      );
    try {
      if (destination) return await write(destination, job.output);
      return (await saveFolder((folder) => write(folder, nameOf(job.output))))?.result ?? CANCELLED;
    } finally {
      this.current = undefined;
    }
  }
}

export const queue = new Queue();
