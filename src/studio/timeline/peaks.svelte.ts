import { untrack } from 'svelte';
import type { Peaks } from '../services/sound.ts';
import { listening } from '../sound/listening.svelte.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';

/** Follows the peaks of the track that is heard. Make it while a component starts. */
export class TrackPeaks {
  /** After a change, the old ones show until the new have got as far. */
  peaks = $state.raw<Peaks>();
  readonly task = new Task();

  constructor() {
    $effect(() => {
      const { entry } = listening;
      if (!entry) return undefined;
      const draw = (signal: AbortSignal) =>
        service('sound').waveform(project.draft, entry, signal, (part) => signal.aborted || this.add(part));
      untrack(() => void this.task.run(draw));
      return () => this.task.cancel();
    });
  }

  private add(part: Peaks): void {
    const old = this.peaks;
    const fits = old?.total === part.total && old.channels.length === part.channels.length;
    const channels = fits ? old.channels : part.channels.map(() => new Uint8Array(part.total));
    channels.forEach((peaks, channel) => peaks.set(part.channels[channel], part.first));
    this.peaks = { ...part, first: 0, channels };
  }
}
