import { type FrameRange, type LineContext, parseRangeLine, withoutComment } from './lines.ts';

interface PatternLine extends FrameRange {
  readonly pattern: string;
  readonly comment: string;
}

/** The pattern as it reads from its letter at `offset` on. */
export function rotatePattern(pattern: string, offset: number): string {
  const at = offset % pattern.length;
  return pattern.slice(at) + pattern.slice(0, at);
}

function format({ first, last, pattern, comment }: PatternLine): string {
  const frames = first === last ? first : `${first},${last}`;
  return `${frames} ${pattern.slice(0, last - first + 1)}${comment && ` ${comment}`}`;
}

function parse(context: LineContext, number: number, text: string, kind: RegExp): PatternLine | undefined {
  const content = withoutComment(text);
  if (!/^\d/.test(content)) return undefined;
  const { first, last, words } = parseRangeLine(context, number, content);
  if (words.length > 1 || !kind.test(words[0])) return undefined;
  return { first, last, pattern: words[0], comment: /[#;].*/.exec(text)?.[0] ?? '' };
}

/** What is left of a line before a range, and after it. */
function outside(line: PatternLine, { first, last }: FrameRange): PatternLine[] {
  const before = { ...line, last: first - 1 };
  const after = { ...line, first: last + 1, pattern: rotatePattern(line.pattern, last + 1 - line.first) };
  return [before, after].filter((part) => part.first <= part.last);
}

/**
 * Gives a range of an overrides file a new pattern, or none. Lines whose patterns are of the same `kind` make way for it
 * and stay in order. Every other line is left as it was written.
 */
export function setPattern(
  text: string,
  context: LineContext,
  kind: RegExp,
  range: FrameRange,
  pattern?: string,
): string {
  const written = text.trim() === '' ? [] : text.trimEnd().split('\n');
  const lines = written.flatMap((source, index): { source: string; first?: number }[] => {
    const line = parse(context, index + 1, source, kind);
    if (!line || line.last < range.first || line.first > range.last) return [{ source, first: line?.first }];
    return outside(line, range).map((part) => ({ source: format(part), first: part.first }));
  });
  if (pattern) {
    const later = lines.findIndex(({ first = -1 }) => first > range.first);
    lines.splice(later < 0 ? lines.length : later, 0, { source: format({ ...range, pattern, comment: '' }) });
  }
  return lines.map(({ source }) => `${source}\n`).join('');
}
