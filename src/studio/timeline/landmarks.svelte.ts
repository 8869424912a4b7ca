import { untrack } from 'svelte';
import type { Landmark } from '../services/cut.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';

/** The places where the source itself has something to tell: joins, changes of format and damage. */
class Landmarks {
  /** By their first frames. */
  all = $state.raw<readonly Landmark[]>([]);
  private readonly task = new Task();
  /** Decoding can meet further damage, which changes the warnings too. */
  private readonly known = $derived(project.warnings.join());

  /** For an effect. */
  follow(): void {
    void [project.video, this.known];
    untrack(async () => (this.all = (await this.task.run(() => service('cut').landmarks())) ?? this.all));
  }

  at(frame: number): Landmark[] {
    return this.all.filter(({ range: [first, last] }) => first <= frame && frame <= last);
  }
}

export const landmarks = new Landmarks();
