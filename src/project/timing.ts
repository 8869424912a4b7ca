// The settings that change a track's times.
import { toNanoseconds, toNumber } from '../engine/rational.ts';
import type { Track } from '../matroska/model.ts';
import { type FrameTimes, parseTimecodes } from '../sidecars/timecodes.ts';
import type { TrackTiming } from './schema/tracks.ts';

/** Every time is multiplied by `stretch`, and then `delay` nanoseconds are added. */
export interface Sync {
  readonly delay: number;
  readonly stretch: number;
}

export interface Timing {
  /** Gives new times to the frames, by their place in display order. */
  readonly timeOf?: (frame: number) => number;
  /** Applies after `timeOf`. Absent if it would change nothing. */
  readonly sync?: Sync;
  readonly defaultDuration?: number;
}

type ReadTimecodes = (name: string, parse: typeof parseTimecodes) => Promise<FrameTimes>;

const SAMPLED_FRAMES = 1000;

export const syncOf = ({ delay = 0, stretch = 1 }: TrackTiming = {}): Sync | undefined =>
  delay === 0 && stretch === 1 ? undefined : { delay: delay * 1e6, stretch };

/** Players take a track's frame rate from its default duration, so a variable rate declares its commonest. */
function commonestDuration(timeOf: (frame: number) => number): number {
  const durations = Array.from({ length: SAMPLED_FRAMES }, (_, frame) => timeOf(frame + 1) - timeOf(frame));
  const counts = new Map<number, number>();
  for (const duration of durations) counts.set(duration, (counts.get(duration) ?? 0) + 1);
  return [...counts].reduce((most, next) => (next[1] > most[1] ? next : most))[0];
}

async function newTimes(
  track: Track,
  { timestamps, defaultDuration }: TrackTiming,
  read: ReadTimecodes,
): Promise<Timing> {
  if (timestamps) {
    const times = await read(timestamps, parseTimecodes);
    const timeOf = (frame: number) => toNanoseconds(times.time(frame));
    return {
      timeOf,
      defaultDuration: defaultDuration ?? (times.fps ? 1e9 / toNumber(times.fps) : commonestDuration(timeOf)),
    };
  }
  if (defaultDuration && track.type === 'video')
    return { timeOf: (frame) => Math.round(frame * defaultDuration), defaultDuration };
  return { defaultDuration: defaultDuration ?? track.defaultDuration };
}

export async function loadTiming(track: Track, timing: TrackTiming, read: ReadTimecodes): Promise<Timing> {
  const { timeOf, defaultDuration } = await newTimes(track, timing, read);
  const sync = syncOf(timing);
  return { timeOf, sync, defaultDuration: defaultDuration && defaultDuration * (sync?.stretch ?? 1) };
}
