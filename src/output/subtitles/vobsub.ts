// A DVD subpicture carries its own schedule: a chain of dated command sequences, of which the last takes it down.
import { viewOf } from '../../matroska/bytes.ts';
import { subpictureDuration } from '../../sidecars/subtitles/vobsub-stream.ts';

/** The places of the dates. */
function datesOf(view: DataView): number[] {
  const places: number[] = [];
  let at = view.byteLength >= 4 ? view.getUint16(2) : Infinity;
  for (; at + 4 <= view.byteLength && at > (places.at(-1) ?? 0); at = view.getUint16(at + 2)) places.push(at);
  return places;
}

/** A copy whose schedule is scaled to end after `duration`. */
export function retimeSubpicture(data: Uint8Array, duration: number): Uint8Array {
  const scale = duration / (subpictureDuration(data) ?? duration);
  const copy = Uint8Array.from(data);
  const view = viewOf(copy);
  for (const at of datesOf(view)) view.setUint16(at, Math.min(Math.round(view.getUint16(at) * scale), 0xffff));
  return copy;
}

/** A copy that gives all its commands at once, but for those that take it down. */
export function shownAtOnce(data: Uint8Array): Uint8Array {
  const copy = Uint8Array.from(data);
  const view = viewOf(copy);
  const dates = datesOf(view);
  for (const at of subpictureDuration(data) ? dates.slice(0, -1) : dates) view.setUint16(at, 0);
  return copy;
}
