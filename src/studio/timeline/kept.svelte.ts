// Every edit of the kept ranges goes through here, so that shared parts and chapters follow their ranges.
import { startsOf } from '../../project/ranges.ts';
import type { Recipe } from '../../project/schema.ts';
import { type ChapterMark, removeChapter, setShowing } from '../state/chapter-marks.ts';
import { chapters } from '../state/chapters.svelte.ts';
import { type Gesture, project } from '../state/project.svelte.ts';
import { movedShowings, sharedAfter } from './edits.ts';
import type { Range } from './ranges.ts';

class KeptRanges {
  /** The recipe as it was when its only range was to be removed. */
  private refusedAt = $state.raw<Recipe>();

  /** No range at all keeps everything, so the only one stays until the user says that this is meant. */
  readonly refused = $derived(this.refusedAt === project.recipe);

  /** Ranges that stay must be the objects of `project.trims`, by which they are known. */
  set(ranges: Range[], gesture: Gesture = Symbol()): void {
    const showings = movedShowings(chapters.marks, project.trims, ranges);
    project.edit({ trims: ranges, shared: sharedAfter(project.recipe.shared ?? [], project.trims, ranges) }, gesture);
    if (showings.length === 0) return;
    chapters.edit((editions) => showings.forEach(([mark, showing]) => setShowing(editions, mark, showing)), gesture);
  }

  remove(index: number): void {
    const { trims } = project;
    if (trims.length === 1) return void (this.refusedAt = project.recipe);
    const gesture = Symbol();
    // Where a frame is played twice with a chapter for each time, this range's would fall on the other.
    const own = chapters.marks[chapters.indexAt(startsOf(trims)[index])] as ChapterMark | undefined;
    if (own && chapters.marks.some((mark) => mark !== own && mark.frame === own.frame))
      chapters.edit((editions) => removeChapter(editions, chapters.times, own), gesture);
    this.set(project.trims.toSpliced(index, 1), gesture);
  }
}

export const kept = new KeptRanges();
