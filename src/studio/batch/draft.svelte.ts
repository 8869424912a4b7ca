// The open folder, its plan and the user's edits. It outlives the workspace's component.
import { SvelteMap } from 'svelte/reactivity';
import { applyEdits, type Edit } from '../../batch/edits.ts';
import type { Inspection } from '../../batch/inspect.ts';
import type { KindName } from '../../batch/kinds.ts';
import type { Plan, PlannedJob } from '../../batch/plan.ts';
import type { Sources } from '../services/batch.ts';
import type { InstalledFonts } from '../services/fonts.ts';
import { service } from '../state/engine.ts';
import { canPickFolders } from '../state/picking-folders.ts';
import { Task } from '../state/task.svelte.ts';
import { type Edits, keep, type Setup } from './store.ts';

/** A change to one of these needs the folders listed again. */
const LISTED: readonly string[] = [
  'folder',
  'added',
  'fontFolders',
  'destination',
  'exclude',
  'rexclude',
] satisfies (keyof Setup)[];

class Draft {
  readonly task = new Task();
  setup = $state.raw<Setup>();
  edits = $state.raw<Edits>({});
  /** The last one that could be made, which stays on screen while the next is. */
  plan = $state.raw<Plan>();
  kind = $state<KindName>();
  installed = $state.raw<InstalledFonts>();
  readonly inspections = new SvelteMap<string, Inspection>();
  readonly jobs = $derived(this.task.error ? [] : applyEdits(this.plan?.jobs ?? [], this.edits));
  readonly chosenJobs = $derived(this.jobs.filter(({ key }) => !this.edits[key]?.skipped));
  private listing = '';
  /** The jobs whose inspections are of the present plan. */
  private inspected = new WeakSet<PlannedJob>();

  get sources(): Sources {
    const { folder, added, fontFolders, destination, exclude, rexclude } = this.setup as Setup;
    return { listing: this.listing, folder, added, fontFolders, destination, exclude, rexclude };
  }

  async start(setup: Setup | undefined, edits: Edits = {}): Promise<void> {
    this.task.cancel();
    this.task.error = this.plan = this.kind = undefined;
    this.inspections.clear();
    this.setup = setup;
    this.edits = edits;
    if (setup) await Promise.all([keep({ edits }), this.change(setup)]);
  }

  async change(changes: Partial<Setup>): Promise<void> {
    const setup = (this.setup = { ...(this.setup as Setup), ...changes });
    if (Object.keys(changes).some((key) => LISTED.includes(key))) this.listing = crypto.randomUUID();
    await Promise.all([keep({ setup }), this.task.run((signal) => this.makePlan(setup, signal))]);
  }

  /** Looks at the folder again, as files may have been added or put right. */
  refresh(): Promise<void> {
    return this.change({ folder: (this.setup as Setup).folder });
  }

  edit(changes: Edits): void {
    this.edits = { ...this.edits, ...changes };
    void keep({ edits: this.edits });
  }

  editOf({ key }: PlannedJob): Edit {
    return this.edits[key] ?? {};
  }

  /** Looks into these jobs' files, one after another. */
  async inspect(jobs: readonly PlannedJob[], signal: AbortSignal): Promise<void> {
    for (const job of jobs.filter((each) => !this.inspected.has(each))) {
      const inspection = await service('batch').inspect(this.sources, job, signal, this.installed);
      signal.throwIfAborted();
      this.inspections.set(job.key, inspection);
      this.inspected.add(job);
    }
  }

  private async makePlan({ kind, settings, flatten, allFonts, chosen }: Setup, signal: AbortSignal): Promise<void> {
    const { sources } = this;
    const recognised = kind ?? (await service('batch').recognise(sources));
    signal.throwIfAborted();
    this.kind = recognised;
    const treatment = chosen && { recipe: chosen.recipe };
    // Downloads cannot go into folders.
    const request = { kind: recognised, settings, allFonts, treatment, flatten: flatten || !canPickFolders() };
    const plan = await service('batch').plan(sources, request, signal);
    signal.throwIfAborted();
    this.plan = plan;
  }
}

export const draft = new Draft();
