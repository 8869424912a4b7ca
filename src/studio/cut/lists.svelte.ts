import { startsOf } from '../../project/ranges.ts';
import type { Line } from '../../sidecars/lines.ts';
import type { ListContent, TextFile } from '../services/cut-lists.ts';
import { addChapters, chapterAt, renameChapter } from '../state/chapter-marks.ts';
import { chapters } from '../state/chapters.svelte.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { rangeFinder } from '../timeline/edits.ts';
import { countOf } from '../ui/format.ts';

interface ImportOptions {
  /** Among the lines of a script. */
  line?: number;
  encoding?: string;
  /** Takes names although there are more or fewer than the chapters. */
  anyway?: boolean;
}

/** The files that are imported together. */
interface Batch extends Pick<ImportOptions, 'anyway'> {
  gesture: symbol;
  /** They have Trims and no chapters, so any names are those of the ranges. */
  ofRanges: boolean;
}

/** The names of the chapters in the order of the ranges, if each range starts with one and there are no others. */
function namesOfRanges(): string[] | undefined {
  const indices = startsOf(project.trims).map((start) => chapters.indexAt(start));
  const fit = indices.length > 0 && indices.length === chapters.marks.length && !indices.includes(-1);
  return fit ? indices.map((index) => chapters.marks[index].title) : undefined;
}

/** Replaces the chapters with one for each range. */
function nameRanges(names: readonly string[], gesture: symbol): void {
  const { times } = chapters;
  const added = startsOf(project.trims).map((start, n) => chapterAt(times, start, names[n] || `Chapter ${n + 1}`));
  chapters.edit((editions) => {
    editions.length = 0;
    addChapters(editions, times, added);
  }, gesture);
}

/** Names the chapters in the order in which they are played. */
function nameChapters(names: readonly string[], gesture: symbol): void {
  const { trims } = project;
  const rangeOf = rangeFinder(trims);
  // One whose first frame is cut goes with the next range to start.
  const turns = chapters.marks.map((mark) => {
    const range = rangeOf(mark);
    const next = range < 0 ? trims.findIndex(([first]) => first > mark.frame) : range;
    return { mark, turn: next < 0 ? trims.length : next };
  });
  turns.sort((a, b) => a.turn - b.turn);
  chapters.edit((editions) => {
    turns.forEach(({ mark }, index) => names[index] && renameChapter(editions, mark, names[index]));
  }, gesture);
}

/** Imports vfr.py's formats. Trims and chapters go into the project; the rest is kept here for saving lists. */
class Lists {
  readonly task = new Task();
  private readonly main = $derived(project.inputs.at(0));

  /** What the last import did. */
  remarks = $derived(this.forThisVideo<readonly string[]>([]));
  /** A script that has Trims on several lines. */
  script = $derived(this.forThisVideo<{ file: File; line: number; lines: Line[] } | undefined>(undefined));
  timecodes = $derived(this.forThisVideo<File | undefined>(undefined));
  template = $derived(this.forThisVideo<TextFile | undefined>(undefined));
  /** A file of the last import that is not Unicode, and the code page that it was read in. */
  doubtful = $derived(this.forThisVideo<TextFile | undefined>(undefined));
  /** A text of the last import that was not taken, as it has more or fewer lines than there are chapters. */
  misfit = $derived(this.forThisVideo<TextFile | undefined>(undefined));

  async import(files: readonly File[], { line, encoding, anyway }: ImportOptions = {}): Promise<void> {
    this.remarks = [];
    this.misfit = undefined;
    await this.task.run(async () => {
      const read = await Promise.all(
        files.map(async (file) => ({ file, content: await service('cutLists').read({ file, encoding }, line) })),
      );
      // Names are for the ranges or the chapters that come with them.
      read.sort((a, b) => Number(a.content.kind === 'names') - Number(b.content.kind === 'names'));
      const kinds = read.map(({ content }) => content.kind);
      const batch = { gesture: Symbol(), anyway, ofRanges: kinds.includes('trims') && !kinds.includes('chapters') };
      this.remarks = read.map(({ file, content }) => `${file.name}: ${this.apply({ file, encoding }, content, batch)}`);
      const guessed = read.findLast(({ content }) => content.codePage);
      this.doubtful = guessed && { file: guessed.file, encoding: guessed.content.codePage };
    });
  }

  /** The start of a field that is set by imports, and goes back to it when another video is opened. */
  private forThisVideo<Value>(start: Value): Value {
    void this.main;
    return start;
  }

  private apply(text: TextFile, content: ListContent, batch: Batch): string {
    switch (content.kind) {
      case 'trims': {
        const { trims, line, lines } = content;
        // Chapters that were made for the old ranges would be left on frames that now mean nothing.
        const names = project.recipe.editions && namesOfRanges();
        project.edit({ trims }, batch.gesture);
        if (names) nameRanges(names.length === trims.length ? names : [], batch.gesture);
        this.script = lines.length > 1 ? { file: text.file, line, lines } : undefined;
        return `${countOf(trims.length, 'range')}${names ? ', with a chapter for each' : ''}.`;
      }
      case 'chapters':
        chapters.setEditions(content.editions, batch.gesture);
        return `${countOf(chapters.marks.length, 'chapter')}, placed on the uncut video.`;
      case 'names':
        return this.applyNames(text, content.names, batch);
      case 'timecodes':
        this.timecodes = text.file;
        return 'lists can now be saved with these frame times.';
      case 'template':
        this.template = text;
        return 'its chapters can now be saved as a list.';
    }
  }

  private applyNames(text: TextFile, names: readonly string[], { gesture, anyway, ofRanges }: Batch): string {
    const [ranges, marks] = [project.trims.length, chapters.marks.length];
    const forRanges = ofRanges || marks === 0 || (names.length === ranges && names.length !== marks);
    const [count, noun] = forRanges ? [ranges, 'range'] : [marks, 'chapter'];
    if (count === 0) return 'not used. It could be chapter names, but there are no chapters or ranges to name.';
    if (count !== names.length && !anyway) {
      this.misfit = text;
      return `not used for chapter names, as it has ${countOf(names.length, 'line')} for ${countOf(count, noun)}.`;
    }
    (forRanges ? nameRanges : nameChapters)(names, gesture);
    return `names for ${countOf(Math.min(count, names.length), 'chapter')}.`;
  }
}

export const lists = new Lists();
