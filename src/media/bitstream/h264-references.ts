// The pictures that an H.264 decoder keeps for reference, and which of them a slice names (ITU-T H.264, 8.2.4 and
// 8.2.5). Only short-term references are followed.
import type { Slice } from './h264-headers.ts';

const UNMARK = 1;

export interface StoredFrame {
  /** Its `frame_num`, counted on where that wraps. */
  readonly number: number;
  /** The order count of its top and its bottom field, while each is marked for reference. */
  readonly fields: (number | undefined)[];
}

/** A frame, or its top (0) or bottom (1) field. */
export interface Reference {
  readonly frame: StoredFrame;
  readonly parity?: number;
}

export const parityOf = ({ field }: Slice): number | undefined => field && Number(field === 'bottom');

/** How far a picture's number lies below that of the current one, whose frame is `frames` later. */
export function distanceOf(frames: number, parity: number | undefined, slice: Slice): number {
  return slice.field ? 2 * frames + Number(parity !== parityOf(slice)) : frames;
}

/** Distances wrap at this. */
export const periodOf = ({ sps, field }: Slice): number => 2 ** sps.frameNumberBits * (field ? 2 : 1);

const marked = ({ fields }: StoredFrame) => fields.filter((order) => order !== undefined);
const orderOf = (frame: StoredFrame) => Math.min(...marked(frame));
const isSame = (a?: Reference, b?: Reference) => a !== undefined && a.frame === b?.frame && a.parity === b.parity;

/** For a field, the fields of these frames by turns, starting with its own parity. */
function referencesIn(frames: readonly StoredFrame[], slice: Slice): Reference[] {
  const own = parityOf(slice);
  if (own === undefined) return frames.filter((frame) => marked(frame).length === 2).map((frame) => ({ frame }));
  const sides = [own, 1 - own].map((parity) =>
    frames.filter(({ fields }) => fields[parity] !== undefined).map((frame) => ({ frame, parity })),
  );
  return frames.flatMap((_, turn) => sides.flatMap((side) => side.slice(turn, turn + 1)));
}

function initialLists(frames: readonly StoredFrame[], slice: Slice, order: number): Reference[][] {
  if (slice.lists.length < 2) return [referencesIn(frames.toReversed(), slice)];
  const rising = frames.toSorted((a, b) => orderOf(a) - orderOf(b));
  const past = rising.filter((frame) => orderOf(frame) <= order).reverse();
  const future = rising.slice(past.length);
  const [first, second] = [referencesIn([...past, ...future], slice), referencesIn([...future, ...past], slice)];
  const areAlike = second.length > 1 && second.every((each, index) => isSame(each, first[index]));
  return [first, areAlike ? [second[1], second[0], ...second.slice(2)] : second];
}

function finder(frames: readonly StoredFrame[], slice: Slice, number: number) {
  const all = referencesIn(frames, slice);
  return (distance: number) =>
    all.find(({ frame, parity }) => distanceOf(number - frame.number, parity, slice) === distance);
}

/**
 * The lists of a slice of the frame `number`, with gaps for pictures that are not there. `frames` are as stored, the
 * oldest first.
 */
export function listsOf(
  frames: readonly StoredFrame[],
  slice: Slice,
  number: number,
  order: number,
): (Reference | undefined)[][] {
  const [initial, find] = [initialLists(frames, slice, order), finder(frames, slice, number)];
  return slice.lists.map(({ length, changes }, index) => {
    let distance = 0;
    const named = changes.map(([isUp, step]) => {
      distance = (distance + (isUp ? -1 : 1) * (step + 1)) & (periodOf(slice) - 1);
      return find(distance);
    });
    const rest = initial[index].slice(0, length).filter((each) => !named.some((other) => isSame(each, other)));
    const list = [...named, ...rest];
    return Array.from({ length }, (_, place) => list[place]);
  });
}

/** What a reference picture makes a decoder let go of, with gaps for pictures that are not there. */
export function releasedBy(frames: readonly StoredFrame[], slice: Slice, number: number): (Reference | undefined)[] {
  const find = finder(frames, slice, number);
  if (slice.operations)
    return slice.operations.filter(([kind]) => kind === UNMARK).map(([, distance]) => find(distance + 1));
  const isFull = frames.length >= Math.max(slice.sps.maxReferences, 1) && frames.at(-1)?.number !== number;
  if (!isFull) return [];
  return slice.field ? referencesIn([frames[0]], slice) : [{ frame: frames[0] }];
}

/** The frames that are left. */
export function release(frames: readonly StoredFrame[], released: readonly (Reference | undefined)[]): StoredFrame[] {
  for (const { frame, parity } of released.filter((each) => each !== undefined))
    for (const field of parity === undefined ? [0, 1] : [parity]) frame.fields[field] = undefined;
  return frames.filter((frame) => marked(frame).length > 0);
}
