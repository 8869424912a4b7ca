import { onMount } from 'svelte';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';

/** Listens to the source's first audio track. Make it while a component starts. */
export class Loudness {
  /** From 0 to 255, in equal steps from the first frame to the end. */
  peaks = $state.raw<Uint8Array>();
  readonly task = new Task();

  constructor() {
    onMount(() => {
      const show = (found?: Uint8Array) => void (this.peaks = found ?? this.peaks);
      void this.task.run((signal) => service('cut').waveform(project.draft, signal, show)).then(show);
      return () => this.task.cancel();
    });
  }
}
