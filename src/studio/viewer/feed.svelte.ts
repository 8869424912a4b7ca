import { tick, untrack } from 'svelte';
import { isAbort } from '../../platform/errors.ts';
import { other } from '../compare/other.svelte.ts';
import type { Pictures } from '../services/types.ts';
import { service } from '../state/engine.ts';
import { playhead } from '../state/playhead.svelte.ts';
import { preview } from '../state/preview.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { explain } from '../state/task.svelte.ts';
import { Latest } from './latest.ts';
import { view } from './view.svelte.ts';

function release(pictures: Pictures | undefined): void {
  pictures?.before?.bitmap.close();
  pictures?.after?.bitmap.close();
}

/** The pictures for the viewer's present request. Make it while a component starts. */
export class Feed {
  pictures = $state.raw<Pictures>();
  error = $state<string>();
  /** True while what is shown is not what was asked for. */
  stale = $state(true);
  private readonly latest = new Latest();
  private asked = 0;

  constructor() {
    $effect(() => {
      const [request] = [view.request, preview.graph, other.shown];
      const ticket = ++this.asked;
      this.stale = true;
      const work = async (signal: AbortSignal) => {
        // A sketch travels apart from the answer, and may come after it.
        let isAnswered = false;
        const onSketch = (sketch: Pictures) =>
          void (isAnswered || playhead.speed ? release(sketch) : this.show(sketch));
        try {
          await this.show(
            await service('viewer')
              .look(request, signal, onSketch)
              .finally(() => (isAnswered = true)),
          );
        } catch (error) {
          if (!isAbort(error)) this.error = explain(error);
        }
        if (ticket === this.asked) this.stale = false;
      };
      this.latest.request(
        work,
        untrack(() => playhead.speed !== 0),
      );
    });
    $effect(() => () => {
      this.latest.stop();
      release(this.pictures);
    });
  }

  private async show(pictures: Pictures): Promise<void> {
    const old = this.pictures;
    this.pictures = pictures;
    this.error = undefined;
    project.warnings = pictures.warnings;
    await tick();
    release(old);
  }
}
