import type { Chapter, Edition } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import { chaptersToXml, parseChaptersXml } from './chapters-xml.ts';
import { formatClock, padded, parseClock } from './clock.ts';
import { filledLines, keyAndValue, type Line, lineError } from './lines.ts';

export { chaptersToXml };

export type ChapterFormat = 'xml' | 'ogm' | 'x264';

export interface ChapterMark {
  start: number;
  title: string;
}

/** The name of a chapter that has none, from its place in the list. */
export const defaultChapterName = (index: number): string => `Chapter ${padded(index + 1)}`;

/** `CHAPTER01=00:00:00.000` and `CHAPTER01NAME=Intro`. A name belongs to the time above it, whatever its number. */
function parseOgm(name: string, lines: Line[]): ChapterMark[] {
  const marks: ChapterMark[] = [];
  for (const line of lines) {
    const [key, value] = keyAndValue(line.text, '=');
    const last = marks.at(-1);
    if (/^chapter\d+name$/.test(key)) {
      if (!last || last.title) throw lineError(name, line, 'has no time above it');
      last.title = value;
      continue;
    }
    const start = /^chapter\d+$/.test(key) ? parseClock(value) : undefined;
    if (start === undefined) throw lineError(name, line, 'is not a line such as CHAPTER01=00:01:30.000');
    marks.push({ start, title: '' });
  }
  return marks;
}

/** A time and a name on each line. */
function parseX264(name: string, lines: Line[]): ChapterMark[] {
  return lines.map((line) => {
    const [clock] = line.text.split(/\s/, 1);
    const start = parseClock(clock);
    if (start === undefined) throw lineError(name, line, 'does not start with a time such as 00:01:30.000');
    return { start, title: line.text.slice(clock.length).trim() };
  });
}

/** Reads Matroska XML, OGM or x264 chapters. `language` is for the last two, which cannot state one. */
export function parseChapters(name: string, text: string, { language }: { language?: string } = {}): Edition[] {
  if (text.trimStart().startsWith('<')) return parseChaptersXml(name, text);
  const lines = filledLines(text, /^[#;]/);
  if (lines.length === 0) throw new UserError(`${name} has no chapters.`);
  const marks = /^\d/.test(lines[0].text) ? parseX264(name, lines) : parseOgm(name, lines);
  const chapters = marks.map(({ start, title }, index) => ({
    start,
    names: [{ text: title || defaultChapterName(index), ...(language && { languages: [language] }) }],
  }));
  return [{ chapters }];
}

export const defaultEdition = (editions: readonly Edition[]): Edition | undefined =>
  editions.find((edition) => edition.default) ?? editions.at(0);

/** What a player's menu lists: the default edition's visible chapters, nested ones too, each with one name. */
export function chapterMarks(editions: readonly Edition[]): ChapterMark[] {
  const visible = (chapters: Chapter[] = []): Chapter[] =>
    chapters
      .filter((chapter) => chapter.enabled !== false)
      .flatMap((chapter) => [...(chapter.hidden ? [] : [chapter]), ...visible(chapter.children)]);
  return visible(defaultEdition(editions)?.chapters)
    .sort((a, b) => a.start - b.start)
    .map(({ start, names }, index) => ({
      start,
      title: names.at(0)?.text.replace(/[\r\n]+/g, ' ') || defaultChapterName(index),
    }));
}

function chaptersToOgm(editions: readonly Edition[]): string {
  const lines = chapterMarks(editions).map(({ start, title }, index) => {
    const key = `CHAPTER${padded(index + 1)}`;
    return `${key}=${formatClock(start)}\n${key}NAME=${title}\n`;
  });
  return lines.join('');
}

const chaptersToX264 = (editions: readonly Edition[]): string =>
  chapterMarks(editions)
    .map(({ start, title }) => `${formatClock(start)} ${title}\n`)
    .join('');

export const writeChapters = (editions: readonly Edition[], format: ChapterFormat): string =>
  ({ xml: chaptersToXml, ogm: chaptersToOgm, x264: chaptersToX264 })[format](editions);
