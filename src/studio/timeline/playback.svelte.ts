import { untrack } from 'svelte';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { listening } from '../sound/listening.svelte.ts';
import { playSound } from '../sound/play.ts';
import { frameAtTime, playhead, timeOf } from '../state/playhead.svelte.ts';
import { preview } from '../state/preview.svelte.ts';
import { openVideo, project } from '../state/project.svelte.ts';
import { explain } from '../state/task.svelte.ts';
import { playOrder, type Range } from './ranges.ts';

const FASTEST = 16;

/** Seconds since playback began. */
type Clock = () => number;

function wallClock(): Clock {
  const start = performance.now();
  return () => (performance.now() - start) / 1000;
}

/** Moves the playhead in time with the sound. The viewer shows as many of the frames as it can make. */
class Playback {
  muted = $state(false);
  skipsCuts = $state(true);
  /** Why there is no sound. */
  problem = $state<string>();

  toggle(): void {
    if (playhead.speed === 0 && playhead.frame === playhead.last) playhead.seek(0);
    playhead.speed = playhead.speed === 0 ? 1 : 0;
  }

  /** Plays forwards (1) or backwards (-1), and twice as fast each time. */
  shuttle(direction: number): void {
    playhead.speed = direction * Math.min(Math.max(1, 2 * direction * playhead.speed), FASTEST);
  }

  /** For an effect. */
  follow(): (() => void) | undefined {
    const { speed } = playhead;
    if (speed === 0) return undefined;
    // A change to the track is heard at once, as playing starts again from where it is.
    const entry = speed === 1 && !this.muted ? listening.track : undefined;
    const controller = new AbortController();
    const { skipsCuts } = this;
    // Ranges that are marked while it plays do not make it jump.
    untrack(() => {
      const ranges = playOrder(skipsCuts ? project.trims : [], playhead.frame, playhead.last, speed);
      void this.play(ranges, speed, entry, controller.signal);
    });
    return () => controller.abort();
  }

  private async play(
    ranges: readonly Range[],
    speed: number,
    entry: TrackEntry | undefined,
    signal: AbortSignal,
  ): Promise<void> {
    const stretches = ranges.map(([first, last]) => ({ start: timeOf(first), end: timeOf(last + 1) }));
    // Backwards, the frame on show has been seen already.
    if (speed < 0) stretches[0].end = timeOf(playhead.frame);
    this.problem = undefined;
    const onError = (error: unknown) => void (this.problem = explain(error));
    const clock = (entry && (await playSound(entry, stretches, signal, onError))) || wallClock();
    let passed = 0;
    for (const { start, end } of stretches) {
      for (let into; !signal.aborted && (into = Math.abs(speed) * clock() - passed) < end - start;) {
        this.show(speed > 0 ? start + into : end - into);
        await new Promise(requestAnimationFrame);
      }
      passed += end - start;
    }
    if (!signal.aborted) playhead.seek(ranges[ranges.length - 1][speed > 0 ? 1 : 0]);
  }

  private show(time: number): void {
    const frame = frameAtTime(time);
    const { fps } = openVideo().clip;
    const parts = Math.max(1, Math.round((preview.graph?.output.fps ?? 0) / (fps ?? Infinity)));
    playhead.frame = frame;
    playhead.phase = Math.floor((parts * (time - timeOf(frame))) / (timeOf(frame + 1) - timeOf(frame))) / parts;
  }
}

export const playback = new Playback();
