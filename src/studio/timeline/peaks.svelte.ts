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

  /** Cuts change only what steps and scripts make of a track, and drawing hours of it again takes a while. */
  private readonly wanted = $derived.by(() => {
    const { entry } = listening;
    const { script, timing, inputs } = project.recipe;
    const file = project.fileNamed(entry?.from.file ?? '');
    return entry?.steps?.length || script
      ? entry
      : entry && JSON.stringify([entry, timing, inputs, file?.size, file?.lastModified]);
  });

  constructor() {
    $effect(() => {
      const entry = this.wanted && untrack(() => listening.entry);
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
