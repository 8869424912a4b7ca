import { SvelteMap } from 'svelte/reactivity';
import type { Container } from '../../output/model.ts';
import type { Draft } from '../services/types.ts';
import { service } from '../state/engine.ts';

/** Null where a trial failed. The plan's check says what is wrong with such settings. */
type Figure = number | null | undefined;

const keyOf = (kind: string, { recipe }: Draft, container: Container): string =>
  JSON.stringify([kind, container, { ...recipe, title: undefined }]);

/** How large exports would be and how long they would take, by short trials. They hold while the dialog is open. */
export class Estimates {
  private readonly figures = new SvelteMap<string, number | null>();

  of(draft: Draft, container: Container): { bytes: Figure; seconds: Figure } {
    const [bytes, seconds] = ['bytes', 'seconds'].map((kind) => this.figures.get(keyOf(kind, draft, container)));
    return { bytes, seconds };
  }

  /** One trial at a time, so that the timing has the machine to itself. */
  async measure(draft: Draft, container: Container, signal: AbortSignal): Promise<void> {
    for (const kind of ['bytes', 'seconds'] as const) {
      const key = keyOf(kind, draft, container);
      if (this.figures.has(key)) continue;
      const figure = await service('exports')
        .estimate(kind, draft, container, signal)
        .catch(() => null);
      if (signal.aborted) return;
      this.figures.set(key, figure);
    }
  }
}
