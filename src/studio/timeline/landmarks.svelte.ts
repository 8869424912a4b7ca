import { untrack } from 'svelte';
import type { Landmark } from '../services/cut.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';

/** The places where the source itself has something to tell: joins, changes of format, damage and other findings. */
class Landmarks {
  /** Set by the search for faults. */
  found = $state.raw<readonly Landmark[]>([]);
  private ofSource = $state.raw<readonly Landmark[]>([]);
  /** By their first frames. */
  readonly all = $derived([...this.ofSource, ...this.found].sort((a, b) => a.range[0] - b.range[0]));
  private readonly task = new Task();
  /** Decoding can meet further damage, which changes the warnings too. */
  private readonly known = $derived(project.warnings.join());

  /** For an effect. */
  follow(): void {
    void [project.video, this.known];
    untrack(async () => (this.ofSource = (await this.task.run(() => service('cut').landmarks())) ?? this.ofSource));
  }

  at(frame: number): Landmark[] {
    const here = this.all.filter(({ range: [first, last] }) => first <= frame && frame <= last);
    // The source and the search may both know of the same damage.
    return here.filter(({ text }, index) => here.findIndex((other) => other.text === text) === index);
  }
}

export const landmarks = new Landmarks();
