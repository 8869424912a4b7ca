// The one owner of the project's chapters. Every workspace reads and edits them here.
import type { Edition } from '../../matroska/model.ts';
import { readEditions, writeEditions } from '../../project/metadata.ts';
import type { Place } from '../../project/ranges.ts';
import { addChapters, chapterAt, chapterNamer, type ChapterMark, marksOf } from './chapter-marks.ts';
import { type Gesture, project } from './project.svelte.ts';

const NO_TIMES = [0];

class Chapters {
  private readonly written = $derived(project.recipe.editions);
  private readonly byFrame = $derived(project.recipe.chapters);

  readonly times: ArrayLike<number> = $derived(project.video?.times ?? NO_TIMES);

  /** In the time of the joined source. Until they are edited, they are the inputs' and those of a version 1 recipe. */
  readonly editions: readonly Edition[] = $derived.by(() => {
    const editions = this.written ? readEditions(this.written) : project.ownEditions;
    const within = this.byFrame?.filter(({ frame }) => frame < this.times.length - 1) ?? [];
    if (within.length === 0) return editions;
    const added = within
      .toSorted((a, b) => a.frame - b.frame)
      .map((place, index) => chapterAt(this.times, place, place.title ?? `Chapter ${index + 1}`));
    const all = structuredClone(editions) as Edition[];
    addChapters(all, this.times, added);
    return all;
  });

  /** What the timeline shows, in the order of the source. */
  readonly marks: readonly ChapterMark[] = $derived(project.video ? marksOf(this.editions, this.times) : []);

  private readonly indices = $derived(
    new Map(this.marks.map(({ frame, showing = 1 }, n) => [`${frame} ${showing}`, n])),
  );

  /** Whether the recipe has chapters in place of the inputs'. */
  readonly edited = $derived(this.written !== undefined || this.byFrame !== undefined);

  setEditions(editions: readonly Edition[], gesture?: Gesture): void {
    this.store(writeEditions(editions), gesture);
  }

  /** `change` is given a copy to change in place. */
  edit(change: (editions: Edition[]) => void, gesture?: Gesture): void {
    const editions = structuredClone(this.editions) as Edition[];
    change(editions);
    this.setEditions(editions, gesture);
  }

  /** Goes back to the inputs' chapters. */
  reset(): void {
    this.store(undefined);
  }

  indexAt({ frame, showing = 1 }: Place): number {
    return this.indices.get(`${frame} ${showing}`) ?? -1;
  }

  /** Starts a chapter at each of the places that has none. */
  addAt(places: readonly Place[]): void {
    const nextName = chapterNamer(this.marks.map(({ title }) => title));
    const added = places.filter((place) => this.indexAt(place) < 0).map((at) => chapterAt(this.times, at, nextName()));
    if (added.length > 0) this.edit((editions) => addChapters(editions, this.times, added));
  }

  private store(editions: typeof this.written, gesture?: Gesture): void {
    // Version 1's keys would add to these, or say which of the inputs' to keep.
    const keep = Object.entries(project.recipe.keep ?? {}).filter(([key]) => key !== 'chapters');
    // Chapters that are listed by frame cannot be taken in before the video is indexed.
    const chapters = project.video || !editions ? undefined : this.byFrame;
    project.edit({ editions, chapters, keep: keep.length > 0 ? Object.fromEntries(keep) : undefined }, gesture);
  }
}

export const chapters = new Chapters();
