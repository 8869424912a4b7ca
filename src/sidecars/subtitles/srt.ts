import { UserError } from '../../platform/errors.ts';
import { formatClock } from '../clock.ts';
import { type Cue, looksLikeTiming, parseTiming, type TextSubtitles } from './cues.ts';

/**
 * The lines between two timing lines, split into one cue's text and the next cue's number. Numbers may be missing
 * or wrong, and a subtitle may itself be a number, so position decides first and value second.
 */
function splitOffNumber(lines: string[], expected: number): { text: string; number?: number } {
  const last = lines.findLastIndex((line) => line !== '');
  const joined = (end: number) => lines.slice(0, end).join('\n').trim();
  if (!/^\d+$/.test(lines[last] ?? '')) return { text: joined(lines.length) };
  const number = Number(lines[last]);
  const afterBlank = lines[last - 1] === '';
  const beforeTiming = last === lines.length - 1;
  const isNumber = (afterBlank && beforeTiming) || ((afterBlank || beforeTiming) && number === expected);
  return isNumber ? { text: joined(last), number } : { text: joined(lines.length) };
}

export function parseSrt(name: string, source: string): TextSubtitles {
  const lines = `${source}\n`.split('\n').map((line) => line.trim());
  const timings = lines.flatMap((line, index) => (looksLikeTiming(line) ? [index] : []));
  if (timings.length === 0) throw new UserError(`${name} has no subtitles: no line holds a start and an end time.`);

  let current = splitOffNumber(['', ...lines.slice(0, timings[0])], 1).number ?? 1;
  const cues = timings.map((at, index): Cue => {
    const { start, end } = parseTiming(name, { number: at + 1, text: lines[at] });
    const { text, number } = splitOffNumber(lines.slice(at + 1, timings[index + 1]), current + 1);
    current = number ?? current + 1;
    return { start, end, text: text.replaceAll('\n', '\r\n') };
  });
  // SubRip's own convention for a cue that is never shown is to give it no duration.
  return { codecId: 'S_TEXT/UTF8', cues: cues.filter((cue) => cue.text !== '' && cue.end !== cue.start) };
}

export async function* writeSrt(cues: AsyncIterable<Cue>): AsyncGenerator<string> {
  let count = 0;
  for await (const { start, end, text } of cues) {
    if (text.trim() === '') continue;
    yield `${++count}\n${formatClock(start, 3, ',')} --> ${formatClock(end, 3, ',')}\n${text.trim()}\n\n`;
  }
}
