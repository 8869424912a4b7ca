// The open folder, its plan, the user's edits and what has been done. It outlives the workspace's component.
import { SvelteMap } from 'svelte/reactivity';
import { applyEdits, type Edit, type Edits } from '../../batch/edits.ts';
import type { KnownJob } from '../../batch/identity.ts';
import type { Inspection } from '../../batch/inspect.ts';
import type { KindName } from '../../batch/kinds.ts';
import type { Plan, PlanRequest } from '../../batch/plan.ts';
import type { Sources } from '../services/batch.ts';
import type { InstalledFonts } from '../services/fonts.ts';
import { service } from '../state/engine.ts';
import { canPickFolders } from '../state/picking-folders.ts';
import { Task } from '../state/task.svelte.ts';
import { migratedEdits, migratedProgress, needsMigration, writtenBy } from './migrate.ts';
import { keep, NO_PROGRESS, type Setup, type StoredProgress } from './store.ts';

/** A change to one of these needs the folders listed again. */
const LISTED: readonly string[] = [
  'folder',
  'added',
  'fontFolders',
  'destination',
  'exclude',
  'rexclude',
] satisfies (keyof Setup)[];

function requestOf({ kind, settings, flatten, allFonts, container, chosen }: Setup): PlanRequest {
  const revision = chosen?.assets.map(({ name, size, lastModified }) => `${name} ${size} ${lastModified}`).join('/');
  const treatment = chosen && { recipe: chosen.recipe, revision: revision || undefined };
  // Downloads cannot go into folders.
  return { kind, settings, allFonts, container, treatment, flatten: flatten || !canPickFolders() };
}

class Draft {
  readonly task = new Task();
  setup = $state.raw<Setup>();
  edits = $state.raw<Edits>({});
  progress = $state.raw(NO_PROGRESS);
  /** The last one that could be made, which stays on screen while the next is. */
  plan = $state.raw<Plan<KnownJob>>();
  kind = $state<KindName>();
  installed = $state.raw<InstalledFonts>();
  readonly inspections = new SvelteMap<string, Inspection>();
  readonly jobs = $derived(this.task.error ? [] : applyEdits(this.plan?.jobs ?? [], this.edits));
  readonly chosenJobs = $derived(this.jobs.filter(({ key }) => !this.edits[key]?.skipped));
  private listing = '';
  private planning?: Promise<unknown>;
  /** The jobs whose inspections are of the present plan. */
  private inspected = new WeakSet<KnownJob>();

  get sources(): Sources {
    const { folder, added, fontFolders, destination, exclude, rexclude } = this.setup as Setup;
    const { written = [] } = this.progress;
    return { listing: this.listing, folder, added, fontFolders, destination, exclude, rexclude, written };
  }

  async start(setup: Setup | undefined, edits: Edits = {}, progress = NO_PROGRESS): Promise<void> {
    this.task.cancel();
    this.task.error = this.plan = this.kind = undefined;
    this.inspections.clear();
    this.setup = setup;
    this.edits = edits;
    this.progress = { ...progress, written: writtenBy(progress) };
    if (setup) await Promise.all([keep({ edits, progress: this.progress }), this.change(setup)]);
  }

  /** Settles when the plan is up to date, even if another change comes meanwhile. */
  async change(changes: Partial<Setup>): Promise<void> {
    const setup = (this.setup = { ...(this.setup as Setup), ...changes });
    if (Object.keys(changes).some((key) => LISTED.includes(key))) this.listing = crypto.randomUUID();
    this.planning = Promise.all([keep({ setup }), this.task.run((signal) => this.makePlan(setup, signal))]);
    for (let awaited; awaited !== this.planning;) await (awaited = this.planning);
  }

  /** Looks at the folder again, as files may have been added or put right. */
  refresh(): Promise<void> {
    return this.change({ folder: (this.setup as Setup).folder });
  }

  edit(changes: Edits): void {
    this.edits = { ...this.edits, ...changes };
    void keep({ edits: this.edits });
  }

  editOf({ key }: KnownJob): Edit {
    return this.edits[key] ?? {};
  }

  record(changes: Partial<StoredProgress>): Promise<void> {
    this.progress = { ...this.progress, ...changes };
    return keep({ progress: this.progress });
  }

  /** Looks into these jobs' files, one after another. */
  async inspect(jobs: readonly KnownJob[], signal: AbortSignal): Promise<void> {
    for (const job of jobs.filter((each) => !this.inspected.has(each))) {
      const inspection = await service('batch').inspect(this.sources, job, signal, this.installed);
      signal.throwIfAborted();
      this.inspections.set(job.key, inspection);
      this.inspected.add(job);
    }
  }

  private async makePlan(setup: Setup, signal: AbortSignal): Promise<void> {
    const { sources } = this;
    const request = requestOf(setup);
    const kind = request.kind ?? (await service('batch').recognise(sources, request, signal));
    signal.throwIfAborted();
    this.kind = kind;
    const plan = await service('batch').plan(sources, { ...request, kind }, signal);
    if (needsMigration(this.edits) || needsMigration(this.progress.outcomes)) await this.migrate(plan, signal);
    signal.throwIfAborted();
    this.plan = plan;
  }

  private async migrate({ jobs }: Plan<KnownJob>, signal: AbortSignal): Promise<void> {
    const tracksOf = async (job: KnownJob) => (await service('batch').inspect(this.sources, job, signal)).tracks;
    const edits = await migratedEdits(this.edits, jobs, tracksOf);
    signal.throwIfAborted();
    this.edits = edits;
    this.progress = migratedProgress(this.progress, applyEdits(jobs, edits));
    await keep({ edits, progress: this.progress });
  }
}

export const draft = new Draft();
