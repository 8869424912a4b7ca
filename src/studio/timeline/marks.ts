// Edits of ranges and chapters at the playhead.
import { playhead } from '../state/playhead.svelte.ts';
import { openVideo, project } from '../state/project.svelte.ts';
import { kept } from './kept.svelte.ts';
import { markIn, markOut } from './ranges.ts';

export const startRange = (): void => kept.set(markIn(project.trims, playhead.frame, playhead.last));

export const endRange = (): void => kept.set(markOut(project.trims, playhead.frame));

/** Gives the index of the chapter at the playhead, which may have been there already. */
export function addChapter(): number {
  const { frame } = playhead;
  if (!project.chapters.some((chapter) => chapter.frame === frame)) {
    const added = { frame, title: `Chapter ${project.chapters.length + 1}` };
    const chapters = [...project.chapters, added].sort((a, b) => a.frame - b.frame);
    // A recipe's chapters replace the file's own, unless it says to keep them.
    const joinsOwn = chapters.length === 1 && openVideo().info.chapters.length > 0;
    const { keep } = project.recipe;
    project.edit({ chapters, keep: joinsOwn ? { chapters: true, ...keep } : keep });
  }
  return project.chapters.findIndex((chapter) => chapter.frame === frame);
}

/** Goes to the next (1) or previous (-1) end of a range, or chapter. */
export function seekMark(direction: number): void {
  const marks = [0, playhead.last, ...project.trims.flat(), ...project.chapters.map(({ frame }) => frame)];
  const distances = marks.map((mark) => direction * (mark - playhead.frame)).filter((distance) => distance > 0);
  if (distances.length > 0) playhead.seek(playhead.frame + direction * Math.min(...distances));
}
