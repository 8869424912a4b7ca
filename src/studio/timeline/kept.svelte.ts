// Every edit of the kept ranges goes through here, so that shared parts and chapters follow their ranges.
import type { Recipe } from '../../project/schema.ts';
import { setShowing } from '../state/chapter-marks.ts';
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
    if (project.trims.length > 1) this.set(project.trims.toSpliced(index, 1));
    else this.refusedAt = project.recipe;
  }
}

export const kept = new KeptRanges();
