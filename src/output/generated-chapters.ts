// Chapters that are made at each join, or at an interval, and named by mkvmerge's template.
import { type Excerpt, mergeEditions } from '../matroska/editions.ts';
import { LIMITS } from '../matroska/limits.ts';
import type { Chapter, Edition } from '../matroska/model.ts';
import { formatTimestamp } from '../matroska/timestamp.ts';
import { UserError } from '../platform/errors.ts';
import { DEFAULT_CHAPTER_LANGUAGE } from '../project/chapters.ts';
import type { Recipe } from '../project/schema.ts';

const DEFAULT_TEMPLATE = 'Chapter <NUM:2>';
/** A chapter takes about ten elements, and the file must stay readable. */
const MAX_GENERATED = LIMITS.elements / 20;

/** Where a file, or a part of a tape, starts in the whole output. */
export interface Join {
  readonly time: number;
  readonly file: string;
  /** In place of the template. */
  readonly title?: string;
}

function formatStart(time: number, format = '%H:%M:%S'): string {
  const [hours, minutes, seconds, fraction] = formatTimestamp(time).split(/[:.]/);
  const padded: Record<string, string> = { H: hours, M: minutes, S: seconds };
  return format.replace(/%([1-9]?)([hmsHMSn])/g, (_, places: string, code: string) =>
    code === 'n'
      ? fraction.slice(0, Number(places) || undefined)
      : (padded[code] ?? String(Number(padded[code.toUpperCase()]))),
  );
}

function chapterName(template: string, number: number, start: number, fileName: string): string {
  return template.replace(
    /<(NUM|START|FILE_NAME|FILE_NAME_WITH_EXT)(?::([^>]+))?>/g,
    (_, variable: string, detail?: string) => {
      if (variable === 'NUM') return String(number).padStart(Math.min(Number(detail ?? 1), 20), '0');
      if (variable === 'START') return formatStart(start, detail);
      return variable === 'FILE_NAME' ? fileName.replace(/\.[^.]*$/, '') : fileName;
    },
  );
}

/** Numbers its chapters on from one output file to the next. */
export class ChapterGenerator {
  private count = 0;

  constructor(private readonly recipe: Recipe) {}

  /** A file's editions with the chapters of its excerpts added. */
  addTo(editions: readonly Edition[], excerpts: readonly Excerpt[], joins: readonly Join[]): Edition[] {
    const { generateChapters, matroska } = this.recipe;
    const languages = [matroska?.chapterLanguage ?? DEFAULT_CHAPTER_LANGUAGE];
    const chapters = excerpts.flatMap((excerpt) =>
      this.marksIn(excerpt, joins).map(({ time, file, title }): Chapter => {
        const text = chapterName(generateChapters?.name ?? DEFAULT_TEMPLATE, ++this.count, time, file);
        return { start: Math.round(time - excerpt.shift), names: [{ text: title ?? text, languages }] };
      }),
    );
    if (chapters.length === 0) return [...editions];
    const [first, ...others] = mergeEditions(editions, [{ chapters }], true);
    if (!first.ordered) first.chapters.sort((a, b) => a.start - b.start);
    return [first, ...others];
  }

  private marksIn({ start, end }: Excerpt, joins: readonly Join[]): Join[] {
    const { generateChapters, split } = this.recipe;
    if (!generateChapters) return [];
    if (typeof generateChapters.every === 'number') {
      const interval = Math.round(generateChapters.every * 1e9);
      const first = Math.ceil(start / interval);
      const length = Math.max(Math.ceil(end / interval) - first, 0);
      if (!(length <= MAX_GENERATED))
        throw new UserError(`That interval would make more than ${MAX_GENERATED} chapters.`);
      return Array.from({ length }, (_, i) => ({ time: (first + i) * interval, file: '' }));
    }
    const keepsParts = typeof split === 'object' && ('parts' in split || 'frameParts' in split);
    const starts = keepsParts ? [...joins, { time: start, file: '' }] : joins;
    return starts
      .filter(({ time }, i) => time >= start && time < end && starts.findIndex((other) => other.time === time) === i)
      .sort((a, b) => a.time - b.time);
  }
}
