import { untrack } from 'svelte';
import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
import type { FindingState } from '../../project/findings.ts';
import type { FindingSummary } from '../services/findings.ts';
import { service } from '../state/engine.ts';
import { preview } from '../state/preview.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { replaceSteps } from '../steps/edit-steps.ts';

/** What is wrong with the open video. The search goes on while other workspaces are shown. */
class Findings {
  list = $state.raw<readonly FindingSummary[]>([]);
  scan = $state.raw<Diagnosis>();
  tuning = $state.raw<DiagnosisOptions>({});
  progress = $state(0);
  /** Whether the last search got to its end. */
  complete = $state(false);
  readonly search = new Task();
  readonly fixing = new Task();
  private states = $state.raw<readonly FindingState[]>([]);
  /** The user's own ticks, by the findings' ids. */
  private ticks = $state<Record<number, boolean>>({});
  private readonly judging = new Task();
  private examined?: object;

  readonly open = $derived(this.list.filter((finding) => finding.hasFix && this.stateOf(finding) === 'open'));
  readonly ticked = $derived(this.open.filter((finding) => this.isTicked(finding)));

  /** Undefined until the steps have been held against it. */
  stateOf({ id }: FindingSummary): FindingState | undefined {
    return this.states[id];
  }

  isTicked({ id, sure }: FindingSummary): boolean {
    return this.ticks[id] ?? sure;
  }

  tick({ id }: FindingSummary, ticked: boolean): void {
    this.ticks[id] = ticked;
  }

  /** Starts the search, unless this video has had one. */
  begin(): void {
    if (this.examined !== project.video) void this.examine({});
  }

  async examine(tuning = this.tuning): Promise<void> {
    this.forget();
    [this.examined, this.tuning] = [project.video, tuning];
    await this.search.run(async (signal) => {
      const worker = service('findings');
      const show = async (finding: FindingSummary) => {
        const scan = await worker.scan(tuning);
        if (!signal.aborted) [this.list, this.scan] = [[...this.list, finding], scan];
      };
      await worker.examine(tuning, signal, show, (done) => void (this.progress = done));
      const scan = await worker.scan(tuning);
      if (!signal.aborted) [this.scan, this.complete] = [scan, true];
    });
  }

  /** For an effect. */
  followVideo(): void {
    if (project.video !== this.examined) untrack(() => this.forget());
  }

  /** For an effect. */
  followSteps(): void {
    if (!preview.graph || this.list.length === 0) return;
    const judge = () => this.judging.run(() => service('findings').states());
    untrack(() => void judge().then((states) => states && (this.states = states)));
  }

  async applyTicked(): Promise<void> {
    const ids = this.ticked.map(({ id }) => id);
    const steps = await this.fixing.run(() => service('findings').withFixes(project.steps, ids));
    if (steps) replaceSteps(steps);
  }

  private forget(): void {
    for (const task of [this.search, this.judging, this.fixing]) task.cancel();
    [this.list, this.states, this.ticks, this.tuning] = [[], [], {}, {}];
    [this.examined, this.scan, this.complete, this.progress] = [undefined, undefined, false, 0];
  }
}

export const findings = new Findings();

$effect.root(() => {
  $effect(() => findings.followVideo());
});
