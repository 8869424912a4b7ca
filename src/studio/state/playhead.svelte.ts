import { lastWhere } from '../../engine/timeline.ts';
import { project } from './project.svelte.ts';

/** When source frame `n` starts, in seconds. One past the last frame gives the duration. */
export const timeOf = (n: number): number => project.video?.times[n] ?? 0;

export const frameAtTime = (seconds: number): number =>
  lastWhere(project.video?.frames ?? 1, (n) => timeOf(n) <= seconds);

/** The moment on show. It counts source frames, as trims and chapters do. */
class Playhead {
  frame = $state(0);
  /** How far into that frame, from 0 up to 1. Where steps raise the frame rate, it chooses among their frames. */
  phase = $state(0);
  /** Source seconds for each second: 0 when paused, negative backwards. */
  speed = $state(0);

  readonly last = $derived((project.video?.frames ?? 1) - 1);

  /** Pauses there. */
  seek(frame: number, phase = 0): void {
    this.speed = 0;
    this.frame = Math.max(0, Math.min(Math.round(frame), this.last));
    this.phase = phase;
  }
}

export const playhead = new Playhead();
