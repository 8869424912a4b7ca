import type { Recipe } from '../../project/schema.ts';
import type { Line } from '../../sidecars/lines.ts';
import type { ListContent, TextFile } from '../services/cut-lists.ts';
import { service } from '../state/engine.ts';
import { project } from '../state/project.svelte.ts';
import { Task } from '../state/task.svelte.ts';
import { countOf } from '../ui/format.ts';

const LONGEST_TITLE = 1000;

/** A chapter at the start of each kept range. */
export const chaptersAtRanges = (): NonNullable<Recipe['chapters']> =>
  project.trims
    .map(([first]) => first)
    .filter((frame, index, frames) => frames.indexOf(frame) === index)
    .map((frame, index) => ({ frame, title: `Chapter ${index + 1}` }))
    .sort((a, b) => a.frame - b.frame);

/** Imports vfr.py's formats. Trims and chapters go into the project; the rest is kept here for saving lists. */
export class Lists {
  readonly task = new Task();
  /** What the last import did. */
  remarks = $state.raw<readonly string[]>([]);
  /** A script that has Trims on several lines. */
  script = $state.raw<{ file: File; line: number; lines: Line[] }>();
  timecodes = $state.raw<File>();
  template = $state.raw<TextFile>();
  /** A file of the last import that is not Unicode, and the code page that it was read in. */
  doubtful = $state.raw<TextFile>();

  async import(files: readonly File[], { line, encoding }: { line?: number; encoding?: string } = {}): Promise<void> {
    this.remarks = [];
    await this.task.run(async () => {
      const read = await Promise.all(
        files.map(async (file) => ({ file, content: await service('cutLists').read({ file, encoding }, line) })),
      );
      // Names are for the ranges or the chapters that come with them.
      read.sort((a, b) => Number(a.content.kind === 'names') - Number(b.content.kind === 'names'));
      this.remarks = read.map(({ file, content }) => `${file.name}: ${this.apply({ file, encoding }, content)}`);
      const guessed = read.findLast(({ content }) => content.codePage);
      this.doubtful = guessed && { file: guessed.file, encoding: guessed.content.codePage };
    });
  }

  private apply({ file, encoding }: TextFile, content: ListContent): string {
    switch (content.kind) {
      case 'trims':
        project.edit({ trims: content.trims }, 'import');
        this.script = content.lines.length > 1 ? { file, line: content.line, lines: content.lines } : undefined;
        return `${countOf(content.trims.length, 'range')}.`;
      case 'chapters':
        this.setChapters(content.chapters);
        return `${countOf(content.chapters.length, 'chapter')}, placed on the uncut video.`;
      case 'names': {
        const chapters = project.chapters.length > 0 ? project.chapters : chaptersAtRanges();
        this.setChapters(chapters.map(({ frame, title }, index) => ({ frame, title: content.names[index] || title })));
        if (chapters.length === 0) return 'these look like chapter names, but there are no chapters or ranges to name.';
        return `names for ${countOf(Math.min(chapters.length, content.names.length), 'chapter')}.`;
      }
      case 'timecodes':
        this.timecodes = file;
        return 'saved lists will follow these frame times.';
      case 'template':
        this.template = { file, encoding };
        return 'its chapters can now be saved as a list.';
    }
  }

  private setChapters(chapters: NonNullable<Recipe['chapters']>): void {
    project.edit(
      { chapters: chapters.map(({ frame, title }) => ({ frame, title: title?.slice(0, LONGEST_TITLE) })) },
      'import',
    );
  }
}
