import { onMount } from 'svelte';
import { service } from '../state/engine.ts';
import { openVideo } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';

/** A video of up to this many pixels in all, about a minute and a half of SD, is searched for scenes unasked. */
const QUICK_PIXELS = 1e9;

/** What has been found out about the source's sound and scenes. Make it while a component starts. */
export class Overview {
  /** The loudness of the first audio track, from 0 to 255, in equal steps from the first frame to the end. */
  peaks = $state.raw<Uint8Array>();
  scenes = $state.raw<readonly number[]>();
  sceneProgress = $state(0);
  readonly listening = new Task();
  readonly searching = new Task();
  readonly hasSound = openVideo().info.streams.some(({ type }) => type === 'audio');

  constructor() {
    onMount(() => {
      void this.start();
      return () => [this.listening, this.searching].forEach((task) => task.cancel());
    });
  }

  async findScenes(): Promise<void> {
    this.sceneProgress = 0;
    const onProgress = (fraction: number) => void (this.sceneProgress = fraction);
    this.scenes = await this.searching.run((signal) => service('cut').sceneChanges(signal, onProgress));
  }

  private async start(): Promise<void> {
    const { width, height, frames } = openVideo().clip;
    const show = (peaks: Uint8Array) => void (this.peaks = peaks);
    const peaks = await this.listening.run(async (signal) => {
      this.scenes = await service('cut').knownSceneChanges();
      signal.throwIfAborted();
      if (!this.scenes && width * height * frames <= QUICK_PIXELS) void this.findScenes();
      return service('cut').waveform(signal, show);
    });
    if (peaks) show(peaks);
  }
}
