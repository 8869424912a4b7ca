// A camcorder shows two B frames before the keyframe that it stores first. FFmpeg takes a track to start with its first
// packet, and would hide them.
import { viewOf } from '../matroska/bytes.ts';
import { indexOfBytes } from '../platform/bytes.ts';

/** A bitstream filter: the decoding times that FFmpeg counts back from the first packet's picture count from zero. */
export const EARLY_DECODING = "setts=pts=PTS:dts='if(lt((N+0.5)*DURATION,STARTPTS-STARTDTS),DTS-STARTPTS,DTS)'";

const ENTRY_BYTES = 12;
const EMPTY_EDIT = -1;

/** Has the first track's edit list play from `ticks` earlier, in place of waiting for that long. */
export function showLeadingPictures(moov: Uint8Array, ticks: number): void {
  const [view, name] = [viewOf(moov), indexOfBytes(moov, new TextEncoder().encode('elst'))];
  const [wait, play] = [name + 12, name + 12 + ENTRY_BYTES];
  const waits =
    name >= 0 && moov[name + 4] === 0 && view.getUint32(name + 8) === 2 && view.getInt32(wait + 4) === EMPTY_EDIT;
  if (!waits || view.getInt32(play + 4) < ticks) return;
  view.setUint32(name - 4, view.getUint32(name - 4) - ENTRY_BYTES);
  view.setUint32(name + 8, 1);
  view.setUint32(wait, view.getUint32(wait) + view.getUint32(play));
  view.setInt32(wait + 4, view.getInt32(play + 4) - ticks);
  // The entry that is left over becomes padding.
  view.setUint32(play, ENTRY_BYTES);
  moov.set(new TextEncoder().encode('free'), play + 4);
  const header = indexOfBytes(moov, new TextEncoder().encode('mdhd'));
  if (moov[header + 4] === 0) view.setUint32(header + 20, view.getUint32(header + 20) + ticks);
  else view.setBigUint64(header + 28, view.getBigUint64(header + 28) + BigInt(ticks));
}
