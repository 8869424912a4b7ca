import { onMount } from 'svelte';
import { service } from '../state/engine.ts';
import { openVideo } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';

/** A video of up to this many pixels in all, about a minute and a half of SD, is searched unasked. */
const QUICK_PIXELS = 1e9;

/** The source's scene changes. Make it while a component starts. */
export class Scenes {
  frames = $state.raw<readonly number[]>();
  progress = $state(0);
  readonly task = new Task();

  constructor() {
    onMount(() => {
      const { width, height, frames } = openVideo().clip;
      void (width * height * frames <= QUICK_PIXELS ? this.find() : this.recall());
      return () => this.task.cancel();
    });
  }

  async find(): Promise<void> {
    this.progress = 0;
    const onProgress = (fraction: number) => void (this.progress = fraction);
    this.frames = await this.task.run((signal) => service('cut').sceneChanges(signal, onProgress));
  }

  private async recall(): Promise<void> {
    this.frames = await this.task.run(() => service('cut').knownSceneChanges());
  }
}
