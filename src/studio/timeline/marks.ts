// Marking ranges at the playhead, and going from mark to mark.
import { chapters } from '../state/chapters.svelte.ts';
import { playhead } from '../state/playhead.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { kept } from './kept.svelte.ts';
import { landmarks } from './landmarks.svelte.ts';
import { markIn, markOut } from './ranges.ts';

export const startRange = (): void => kept.set(markIn(project.trims, playhead.frame, playhead.last));

export const endRange = (): void => kept.set(markOut(project.trims, playhead.frame));

/** Goes to the next (1) or previous (-1) end of a range, chapter or landmark. */
export function seekMark(direction: number): void {
  const marks = [
    0,
    playhead.last,
    ...project.trims.flat(),
    ...landmarks.all.map(({ range }) => range[0]),
    ...chapters.marks.map(({ frame }) => frame),
  ];
  const distances = marks.map((mark) => direction * (mark - playhead.frame)).filter((distance) => distance > 0);
  if (distances.length > 0) playhead.seek(playhead.frame + direction * Math.min(...distances));
}
