// The options that change a track's times.
import { toNanoseconds, toNumber } from '../../engine/rational.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { parseTimecodes } from '../../sidecars/timecodes.ts';
import type { ReadingEnvironment } from './environment.ts';
import type { Sync } from './options/syntax.ts';
import type { TrackOptions } from './options/track-options.ts';
import { withDisplayRank } from './rank.ts';
import { readSidecar } from './read-sidecar.ts';

export interface Timing {
  /** Gives new times to the frames, by their place in display order. */
  readonly timeOf?: (frame: number) => number;
  /** Applies after `timeOf`. */
  readonly sync?: Sync;
  readonly defaultDuration?: number;
}

const SAMPLED_FRAMES = 1000;

/** Players take a track's frame rate from its default duration, so a variable rate declares its commonest. */
function commonestDuration(timeOf: (frame: number) => number): number {
  const durations = Array.from({ length: SAMPLED_FRAMES }, (_, frame) => timeOf(frame + 1) - timeOf(frame));
  const counts = new Map<number, number>();
  for (const duration of durations) counts.set(duration, (counts.get(duration) ?? 0) + 1);
  return [...counts].reduce((most, next) => (next[1] > most[1] ? next : most))[0];
}

async function newTimes(
  track: Track,
  { timestamps, defaultDuration }: TrackOptions,
  environment: ReadingEnvironment,
): Promise<Timing> {
  if (timestamps) {
    const times = await readSidecar(timestamps, parseTimecodes, environment);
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

export async function loadTiming(
  track: Track,
  options: TrackOptions,
  environment: ReadingEnvironment,
): Promise<Timing> {
  const { timeOf, defaultDuration } = await newTimes(track, options, environment);
  const { sync } = options;
  if (!sync || (sync.delay === 0 && sync.factor === 1)) return { timeOf, defaultDuration };
  return { timeOf, sync, defaultDuration: defaultDuration && defaultDuration * sync.factor };
}

/** For the packets of one track. */
export async function* restamp(
  packets: AsyncIterable<Packet>,
  timeOf: (frame: number) => number,
): AsyncGenerator<Packet> {
  for await (const [packet, frame] of withDisplayRank(packets, ({ time }) => time)) {
    yield { ...packet, time: timeOf(frame), duration: timeOf(frame + 1) - timeOf(frame), lace: undefined };
  }
}

/** Moves a packet in place. False if that puts it before the start, where it is dropped. */
export function applySync(packet: Packet, { delay, factor }: Sync): boolean {
  packet.time = Math.round(packet.time * factor + delay * 1e6);
  packet.duration &&= Math.round(packet.duration * factor);
  return packet.time >= 0;
}
