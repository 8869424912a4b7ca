// Keeps only the subtitles that a disc marks as forced: those that translate signs and foreign speech.
import { concat } from '../../matroska/bytes.ts';
import { uint16At } from '../../sidecars/subtitles/binary.ts';
import { isForcedSubpicture } from '../../sidecars/subtitles/vobsub-stream.ts';

/** Is given a track's packets in order, and gives what to store of each, if anything. */
export type PacketFilter = (data: Uint8Array) => Uint8Array | undefined;

const [PALETTE, PICTURE, COMPOSITION, WINDOWS, END] = [0x14, 0x15, 0x16, 0x17, 0x80];
const HEADER = 3;
/** Places in a composition segment, header included. */
const [STATE, PALETTE_ONLY, OBJECT_COUNT] = [10, 11, 13];
const [CROPPED, FORCED] = [0x80, 0x40];
const FIRST_FRAGMENT = 0x80;

function segmentsOf(data: Uint8Array): Uint8Array[] {
  const segments: Uint8Array[] = [];
  for (let at = 0; at + HEADER <= data.length; at += HEADER + uint16At(data, at + 1)) {
    segments.push(data.subarray(at, at + HEADER + uint16At(data, at + 1)));
  }
  return segments;
}

function forcedObjects(composition: Uint8Array): Uint8Array[] {
  const objects: Uint8Array[] = [];
  for (let at = OBJECT_COUNT + 1; at < composition.length;) {
    const object = composition.subarray(at, (at += composition[at + 3] & CROPPED ? 16 : 8));
    if (object[3] & FORCED) objects.push(object);
  }
  return objects;
}

/** A display set may show pictures that an earlier one defined, so what a dropped set defines waits for the next. */
function forcedPgs(): PacketFilter {
  const waiting = new Map<string, Uint8Array[]>();
  let state = 0;
  let showing = false;
  return (data) => {
    const segments = segmentsOf(data);
    const composition = segments.find(([type]) => type === COMPOSITION);
    if (!composition) return undefined;
    if (composition[STATE]) waiting.clear();
    state = Math.max(state, composition[STATE]);
    for (const segment of segments.filter(([type]) => type !== COMPOSITION && type !== END)) {
      const [type] = segment;
      const key = `${type} ${type === PICTURE ? uint16At(segment, HEADER) : type === PALETTE ? segment[HEADER] : 0}`;
      const goesOn = type === PICTURE && !(segment[HEADER + 3] & FIRST_FRAGMENT);
      waiting.set(key, [...((goesOn && waiting.get(key)) || []), segment.slice()]);
    }
    const objects = forcedObjects(composition);
    if (objects.length === 0 && !showing) return undefined;

    const kept = concat([composition.subarray(0, OBJECT_COUNT + 1), ...objects]);
    kept.set([(kept.length - HEADER) >> 8, kept.length - HEADER], 1);
    kept[STATE] = state;
    kept[OBJECT_COUNT] = objects.length;
    if (!showing || objects.length === 0) kept[PALETTE_ONLY] = 0;
    const defined = [...waiting.values()].flat();
    waiting.clear();
    [state, showing] = [0, objects.length > 0];
    const inOrder = [WINDOWS, PALETTE, PICTURE].flatMap((wanted) => defined.filter(([type]) => type === wanted));
    return concat([kept, ...inOrder, Uint8Array.of(END, 0, 0)]);
  };
}

export const forcedOnly = (codecId: string): PacketFilter =>
  codecId === 'S_VOBSUB' ? (data) => (isForcedSubpicture(data) ? data : undefined) : forcedPgs();
