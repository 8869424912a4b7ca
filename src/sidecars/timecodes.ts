// mkvmerge's timestamp files. Version 1 lists ranges of frames with their rates; version 2 gives each frame's time.
import {
  add,
  divide,
  fromNanoseconds,
  rational,
  type Rational,
  toNanoseconds,
  toNumber,
  ZERO,
} from '../engine/rational.ts';
import { lastWhere } from '../engine/timeline.ts';
import { UserError } from '../platform/errors.ts';
import { MILLISECOND } from './clock.ts';
import { filledLines, type Line, lineError } from './lines.ts';
import { NTSC_RATES, parseRoundedRate } from './rates.ts';

/** When each frame starts, in seconds. A clip's timeline is one of these. */
export interface FrameTimes {
  /** Null if the rate varies. */
  readonly fps: Rational | null;
  time(n: number): Rational;
}

export type TimecodeFormat = 'v1' | 'v2';

export const constantRate = (fps: Rational): FrameTimes => ({ fps, time: (n) => divide(rational(n), fps) });

function parseRanges(name: string, lines: Line[]) {
  const ranges = lines.map((line) => {
    const [, first, last, rate = ''] = /^(\d{1,9})\s*[,;\t]\s*(\d{1,9})\s*[,;\t](.*)$/.exec(line.text) ?? [];
    const fps = parseRoundedRate(rate);
    if (!fps) throw lineError(name, line, 'is not a first frame, a last frame and a rate');
    if (Number(last) < Number(first)) throw lineError(name, line, 'ends before it starts');
    return { line, first: Number(first), last: Number(last), fps };
  });
  ranges.sort((a, b) => a.first - b.first);
  const overlapping = ranges.find((range, index) => index > 0 && range.first <= ranges[index - 1].last);
  if (overlapping) throw lineError(name, overlapping.line, 'overlaps another range');
  return ranges;
}

function parseVersion1(name: string, [assume, ...lines]: Line[]): FrameTimes {
  const assumed = parseRoundedRate(/^assume(.*)/i.exec(assume.text)?.[1] ?? '');
  if (!assumed) throw lineError(name, assume, 'is not a default rate such as "assume 23.976"');
  const runs = [{ first: 0, start: ZERO, fps: assumed }];
  function time(n: number): Rational {
    const { first, start, fps } = runs[lastWhere(runs.length, (index) => runs[index].first <= n)];
    return add(start, divide(rational(n - first), fps));
  }
  for (const { first, last, fps } of parseRanges(name, lines)) {
    runs.push({ first, start: time(first), fps });
    runs.push({ first: last + 1, start: time(last + 1), fps: assumed });
  }
  return { fps: lines.length === 0 ? assumed : null, time };
}

/** Frames beyond the list go on at the average rate of this many before them. */
const TAIL_FRAMES = 24;

function parseVersion2(name: string, lines: Line[]): FrameTimes {
  const times = lines.map((line) => {
    if (!/^-?\d{1,9}([.,]\d*)?(e[+-]?0?\d)?$/i.test(line.text)) {
      throw lineError(name, line, 'is not a time in milliseconds');
    }
    return Math.round(Number(line.text.replace(',', '.')) * MILLISECOND);
  });
  const backwards = times.findIndex((time, index) => index > 0 && time < times[index - 1]);
  if (backwards > 0) throw lineError(name, lines[backwards], 'is earlier than the time before it');
  const last = times.length - 1;
  if (times[last] === times[0]) throw new UserError(`${name} needs at least two different times.`);
  const tail = Math.min(last, TAIL_FRAMES);
  const step = (times[last] - times[last - tail]) / tail;
  return { fps: null, time: (n) => fromNanoseconds(n <= last ? times[n] : times[last] + (n - last) * step) };
}

export function parseTimecodes(name: string, text: string): FrameTimes {
  const version = /^\s*#\s*time(?:code|stamp)s?\s+format\s+(v\d)/i.exec(text)?.[1].toLowerCase();
  if (version !== 'v1' && version !== 'v2') {
    throw new UserError(`${name} must start with "# timecode format v1" or "# timecode format v2".`);
  }
  const lines = filledLines(text, /^#/);
  if (lines.length === 0) throw new UserError(`${name} holds no times.`);
  return version === 'v1' ? parseVersion1(name, lines) : parseVersion2(name, lines);
}

/** Containers round times to a millisecond, which must not split a steady rate into thousands of ranges. */
const TOLERANCE_SECONDS = 0.000501;
const SHORTEST_FRAME_SECONDS = 0.00001;
const USUAL_RATES = [...NTSC_RATES.map(toNumber), 24, 25, 30, 50, 60];

/** The longest run from `first` that one rate describes, given the time that the runs before it add up to. */
function steadyRun(time: (n: number) => number, first: number, length: number, reached: number) {
  let [shortest, longest, count] = [SHORTEST_FRAME_SECONDS, Infinity, 0];
  for (; first + count < length; count++) {
    const span = time(first + count + 1) - reached;
    const low = Math.max(shortest, (span - TOLERANCE_SECONDS) / (count + 1));
    const high = Math.min(longest, (span + TOLERANCE_SECONDS) / (count + 1));
    if (low > high && count > 0) break;
    [shortest, longest] = [low, Math.max(low, high)];
  }
  const middle = 2 / (shortest + longest);
  const usual = USUAL_RATES.filter((rate) => 1 / rate >= shortest && 1 / rate <= longest);
  const rate = usual.sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle)).at(0) ?? middle;
  return { first, count, rate: Number(rate.toFixed(9)) };
}

function version1Lines(times: FrameTimes, length: number): string[] {
  if (times.fps) return [`assume ${Number(toNumber(times.fps).toFixed(9))}`];
  const runs: ReturnType<typeof steadyRun>[] = [];
  const framesAt = new Map<number, number>();
  for (let first = 0, reached = toNumber(times.time(0)); first < length;) {
    const run = steadyRun((n) => toNumber(times.time(n)), first, length, reached);
    runs.push(run);
    framesAt.set(run.rate, (framesAt.get(run.rate) ?? 0) + run.count);
    first += run.count;
    reached += run.count / run.rate;
  }
  const [assumed] = [...framesAt].reduce((most, next) => (next[1] > most[1] ? next : most));
  const others = runs.filter(({ rate }) => rate !== assumed);
  return [`assume ${assumed}`, ...others.map(({ first, count, rate }) => `${first},${first + count - 1},${rate}`)];
}

/** Describes `length` frames. Version 2 ends with the time at which the last frame ends, as mkvextract's does. */
export function writeTimecodes(times: FrameTimes, length: number, format: TimecodeFormat): string {
  const lines =
    format === 'v1'
      ? version1Lines(times, length)
      : Array.from({ length: length + 1 }, (_, n) => (toNanoseconds(times.time(n)) / MILLISECOND).toFixed(6));
  return `# timecode format ${format}\n${lines.join('\n')}\n`;
}
