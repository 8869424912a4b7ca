import { onMount } from 'svelte';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { shotDate } from './date-syntax.ts';

/** When the open video was shot, in words. Make it while a component starts. */
export class ShotDates {
  private dates = $state.raw<readonly string[]>([]);

  constructor() {
    onMount(() => {
      const task = new Task();
      void task.run(async (signal) => (this.dates = await service('album').dates(project.draft, signal)));
      return () => task.cancel();
    });
  }

  get words(): string | undefined {
    const sorted = this.dates.toSorted();
    const [first, last] = [sorted.at(0), sorted.at(-1)].map((date) => date?.slice(0, 10));
    if (!first || !last) return undefined;
    return first === last ? shotDate.format(sorted[0]) : [first, last].map(shotDate.format).join(' to ');
  }
}
