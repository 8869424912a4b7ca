// Marking the ranges to keep. A range is its first and last source frame, and no range at all keeps everything.
export type Range = [first: number, last: number];

export const rangeAt = (ranges: readonly Range[], frame: number): number =>
  ranges.findIndex(([first, last]) => first <= frame && frame <= last);

/** Inside a range, moves its start. Elsewhere, starts one that runs up to the next range or to `end`. */
export function markIn(ranges: readonly Range[], frame: number, end: number): Range[] {
  const inside = rangeAt(ranges, frame);
  if (inside >= 0) return ranges.with(inside, [frame, ranges[inside][1]]);
  const later = ranges.filter(([first]) => first > frame);
  const last = Math.min(end, ...later.map(([first]) => first - 1));
  return ranges.toSpliced(later.length > 0 ? ranges.indexOf(later[0]) : ranges.length, 0, [frame, last]);
}

/** Ends the range that the frame is in, or else the nearest before it. With none, keeps all up to the frame. */
export function markOut(ranges: readonly Range[], frame: number): Range[] {
  const inside = rangeAt(ranges, frame);
  const nearestEnd = Math.max(...ranges.map(([, last]) => last).filter((last) => last < frame));
  const index = inside >= 0 ? inside : ranges.findIndex(([, last]) => last === nearestEnd);
  return index >= 0 ? ranges.with(index, [ranges[index][0], frame]) : [[0, frame], ...ranges];
}

/** The stretches of 0 to `end` that are in no range. */
export function cutStretches(ranges: readonly Range[], end: number): Range[] {
  if (ranges.length === 0) return [];
  const gaps: Range[] = [];
  let next = 0;
  for (const [first, last] of [...ranges, [end + 1, end + 1]].sort(([a], [b]) => a - b)) {
    if (first > next && next <= end) gaps.push([next, first - 1]);
    next = Math.max(next, last + 1);
  }
  return gaps;
}

/**
 * What plays from `frame` on, forwards (1) or backwards (-1): the kept ranges in their own order. A cut part that
 * playback starts in is played too, as the next thing to keep may be in it. So is one that begins at the next frame.
 */
export function playOrder(ranges: readonly Range[], frame: number, end: number, direction: number): Range[] {
  if (direction < 0) {
    const mirrored = (list: readonly Range[]) => list.map(([first, last]): Range => [end - last, end - first]);
    return mirrored(playOrder(mirrored(ranges).reverse(), end - frame, end, 1));
  }
  const inside = ranges.findIndex(([first, last]) => first <= frame && frame < last);
  if (inside >= 0) return [[frame, ranges[inside][1]], ...ranges.slice(inside + 1)];
  const start = Math.min(end + 1, ...ranges.map(([first]) => first).filter((first) => first > frame));
  const next = ranges.findIndex(([first]) => first === start);
  return [[frame, start - 1], ...(next < 0 ? [] : ranges.slice(next))];
}
