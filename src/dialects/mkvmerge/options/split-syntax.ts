import type { Part, StreamSplit } from '../../../output/splitter.ts';
import { listOf, type Syntax, time, whole } from './syntax.ts';

/** mkvmerge has no split that keeps under a size. */
export type Split = StreamSplit & { by: Exclude<StreamSplit['by'], 'limit'> };

const size: Syntax<number> = {
  expected: 'a size, such as 700M',
  parse(text) {
    const [, amount, unit] = /^(\d+)([kmg]?)$/i.exec(text) ?? [];
    return amount ? Number(amount) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()) : undefined;
  },
  format: (bytes) => (bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20}M` : String(bytes)),
};

function partsOf(point: Syntax<number>): Syntax<Part[]> {
  const parts = listOf<Part>({
    expected: 'a range',
    parse(text) {
      const [, plus, from, to] = /^(\+?)([^-]*)-([^-]*)$/.exec(text) ?? [];
      if (plus === undefined) return undefined;
      const [start, end] = [point.parse(from), point.parse(to)];
      return (from && start === undefined) || (to && end === undefined)
        ? undefined
        : { start, end, joined: plus === '+' };
    },
    format: ({ start, end, joined }) =>
      (joined ? '+' : '') + [start, end].map((at) => (at === undefined ? '' : point.format(at))).join('-'),
  });
  return { ...parts, parse: (text) => ascending(parts.parse(text)) };
}

function ascending(parts: Part[] | undefined): Part[] | undefined {
  let previous = 0;
  for (const { start = previous, end = Infinity } of parts ?? []) {
    if (start < previous || end <= start) return undefined;
    previous = end;
  }
  return parts;
}

const AMOUNTS = { size, duration: time };
const POINTS = { timestamps: listOf(time), frames: listOf(whole(1)), chapters: listOf(whole(1)) };
const RANGES = { parts: partsOf(time), 'parts-frames': partsOf(whole()) };

/** Reads what follows the colon. */
export function parseSplit(by: string, text: string): Split | undefined {
  if (by === 'size' || by === 'duration') {
    const every = AMOUNTS[by].parse(text);
    return every ? { by, every } : undefined;
  }
  if (by === 'timestamps' || by === 'frames' || by === 'chapters') {
    const at = by === 'chapters' && text === 'all' ? [] : POINTS[by].parse(text);
    return at && { by, at: at.sort((a, b) => a - b) };
  }
  if (by !== 'parts' && by !== 'parts-frames') return undefined;
  const parts = RANGES[by].parse(text);
  return parts && { by, parts };
}

/** Writes what follows the colon. */
export function formatSplit(split: Split): string {
  if ('every' in split) return AMOUNTS[split.by].format(split.every);
  return 'at' in split ? POINTS[split.by].format(split.at) || 'all' : RANGES[split.by].format(split.parts);
}

export const split: Syntax<Split> = {
  expected:
    'size:700M, duration:00:10:00, timestamps:A,B, frames:A,B, chapters:all, or rising ranges as in parts:A-B,+C-D',
  parse(text) {
    const [, by, rest] = /^([a-z-]+):(.*)$/.exec(text.toLowerCase()) ?? [];
    if (!by) return parseSplit('size', text) ?? parseSplit('duration', text);
    return parseSplit(by === 'timecodes' ? 'timestamps' : by, rest);
  },
  format: (value) => `${value.by}:${formatSplit(value)}`,
};
