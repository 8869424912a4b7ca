// Which frames of a range can be copied with no picture from outside it.
import type { FrameRange } from '../source.ts';
import { CONTINUES, EDITED_OUT, type Entry, FILLER, type VideoIndex } from './video-index.ts';

/**
 * The last frame, up to `last`, at which a copy from `entry` can stop: all that is stored until then is shown by then.
 * It is before the entry's first frame if there is none.
 */
function lastWhole({ flags, frameOf, packetOf }: VideoIndex, entry: Entry, last: number): number {
  let [whole, awaited, latest] = [entry.firstFrame - 1, entry.firstFrame, -1];
  for (let packet = entry.packet; packet < flags.length; packet++) {
    if (flags[packet] & (CONTINUES | FILLER)) continue;
    const frame = frameOf[packet];
    // Of the pictures that are never shown, only those that lead up to the keyframe are sure not to be needed.
    const isLeading = latest >= 0 && latest === frameOf[entry.packet] && !(flags[packet] & EDITED_OUT);
    if (frame > last || (frame < 0 && !isLeading)) break;
    latest = Math.max(latest, frame);
    while (awaited <= last && packetOf[awaited] <= packet) awaited++;
    if (awaited > latest) whole = awaited - 1;
  }
  return whole;
}

export function copyableRuns(index: VideoIndex, [first, last]: FrameRange): FrameRange[] {
  const runs: FrameRange[] = [];
  for (const entry of index.entries) {
    if (entry.firstFrame > last) break;
    if (entry.firstFrame < first || entry.firstFrame <= (runs.at(-1)?.[1] ?? -1)) continue;
    if (entry.gradual || (entry.countsOn && index.rigid)) continue;
    const end = lastWhole(index, entry, last);
    if (end >= entry.firstFrame) runs.push([entry.firstFrame, end]);
  }
  return runs;
}
