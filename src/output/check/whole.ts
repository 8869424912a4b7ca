// Holds a track that was passed through whole against its inputs. They are read again only if it looks short.
import type { PlannedTrack } from '../model.ts';
import type { TrackTally } from './tally.ts';

/** A track is doubted if it lacks more than this share of the file's length, and more than so many nanoseconds. */
const DOUBTED = { share: 0.02, time: 1e9 };

function looksShort({ packets, first, last, gaps }: TrackTally, all: readonly TrackTally[], stated: number): boolean {
  const written = Math.max(...all.map((each) => each.last)) - Math.min(...all.map((each) => each.first));
  const length = Math.max(written, stated);
  const between = gaps.filter(({ start }) => start > first).reduce((sum, { start, end }) => sum + end - start, 0);
  return packets === 0 || length - (last - first) + between > Math.max(DOUBTED.share * length, DOUBTED.time);
}

export async function checkPassedThrough(
  { parts }: PlannedTrack,
  tally: TrackTally,
  all: readonly TrackTally[],
  signal: AbortSignal,
): Promise<string | undefined> {
  const stated = parts.reduce((sum, part) => sum + (part?.input.media.info.duration ?? 0), 0);
  // A delay may take packets off the start.
  if (parts.some((part) => part?.timing.sync) || !looksShort(tally, all, stated)) return undefined;
  let given = 0;
  for (const part of parts) {
    if (!part) continue;
    const stored = await part.input.media.on('stored');
    for await (const { invisible } of stored.packets({ tracks: [part.track.number], signal }))
      given += Number(!invisible);
  }
  return tally.packets < given ? `has ${tally.packets} of the ${given} packets that its input has` : undefined;
}
