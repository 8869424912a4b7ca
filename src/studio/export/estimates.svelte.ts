import { SvelteMap } from 'svelte/reactivity';
import type { Container } from '../../output/model.ts';
import type { Recipe } from '../../project/schema.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { formatDuration } from '../ui/format.ts';
import { signatureOf } from './choices.ts';

export interface Trial {
  readonly recipe: Recipe;
  readonly container: Container;
}

/** How long exports would take, by short trials. They hold for as long as the steps and ranges stay as they are. */
export class Estimates {
  /** Null for settings that cannot be used. */
  private readonly seconds = new SvelteMap<string, number | null>();

  wordsFor({ recipe, container }: Trial): string {
    const seconds = this.seconds.get(signatureOf(recipe, container));
    if (seconds === undefined) return 'Timing…';
    return seconds === null ? '' : `About ${formatDuration(seconds)}`;
  }

  /** Makes the trials that are still lacking, one at a time, so that each has the machine to itself. */
  async measure(trials: readonly Trial[], signal: AbortSignal): Promise<void> {
    for (const { recipe, container } of trials) {
      const signature = signatureOf(recipe, container);
      if (this.seconds.has(signature)) continue;
      // The check of the chosen settings says what is wrong with them.
      const seconds = await service('exports')
        .estimate({ ...project.draft, recipe }, container, signal)
        .catch(() => null);
      if (signal.aborted) return;
      this.seconds.set(signature, seconds);
    }
  }
}
