import { untrack } from 'svelte';
import { cutsSmartly } from '../../project/settings.ts';
import type { SmartSummary } from '../services/cut.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';

/** A drag makes many edits, and only the last is worth a plan. */
const PAUSE_MS = 150;

/** What a smart cut of the project would encode. Make it while a component starts. */
export class Encoded {
  /** Undefined unless the project is cut smartly. */
  summary = $state.raw<SmartSummary>();
  private readonly task = new Task();

  constructor() {
    $effect(() => {
      const { draft } = project;
      if (!cutsSmartly(draft.recipe)) return void (this.summary = undefined);
      const timer = setTimeout(async () => {
        const summary = await this.task.run((signal) => service('cut').smartSummary(draft, signal));
        if (summary || this.task.error) this.summary = summary;
      }, PAUSE_MS);
      return () => {
        clearTimeout(timer);
        untrack(() => this.task.cancel());
      };
    });
  }
}
