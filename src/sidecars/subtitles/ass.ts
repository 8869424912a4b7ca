// Advanced SubStation Alpha, and the older SSA, whose events have "Marked" in place of "Layer".
import { formatClock, parseSignedClock } from '../clock.ts';
import { keyAndValue, type Line, lineError } from '../lines.ts';
import { embeddedFiles } from './ass-attachments.ts';
import type { Cue, TextSubtitles } from './cues.ts';

const COLUMNS = ['Start', 'End', 'Style', 'Name', 'MarginL', 'MarginR', 'MarginV', 'Effect', 'Text'];

const standardColumns = (advanced: boolean): string[] => [advanced ? 'Layer' : 'Marked', ...COLUMNS];
const formatLine = (advanced: boolean): string => `Format: ${standardColumns(advanced).join(', ')}`;
const isEmbedding = (section: string): boolean => section === '[fonts]' || section === '[graphics]';

function columnsOf(format: string): string[] {
  const names = format.toLowerCase().split(',');
  return names.map((column) => column.trim().replace('actor', 'name'));
}

/** An event's values by column. The last column takes any further commas. */
function eventFields(value: string, columns: readonly string[]): Map<string, string> {
  const parts = value.split(',');
  const rest = parts.splice(columns.length - 1);
  if (rest.length > 0) parts.push(rest.join(','));
  return new Map(parts.map((part, index) => [columns[index], columns[index] === 'text' ? part : part.trim()]));
}

const inOrder = (fields: Map<string, string>, columns: readonly string[]): string =>
  columns.map((column) => fields.get(column.toLowerCase()) ?? '').join(',');

function toCue(name: string, line: Line, fields: Map<string, string>, order: number): Cue {
  const [start, end] = ['start', 'end'].map((column) => parseSignedClock(fields.get(column) ?? ''));
  if (!fields.has('text')) throw lineError(name, line, 'has fewer values than the Format line names');
  if (start === undefined || end === undefined) throw lineError(name, line, 'has no readable start and end time');
  const text = `${order},${inOrder(fields, ['Layer', ...COLUMNS.slice(2)])}`;
  return { start: Math.max(start, 0), end: Math.max(end, 0), text };
}

export function parseAss(name: string, source: string): TextSubtitles {
  const advanced = /^[ \t]*(?:ScriptType\s*:\s*v4\.00\+|\[V4\+ Styles\])/im.test(source);
  const header: string[] = [];
  const embedded: string[] = [];
  const cues: Cue[] = [];
  let section = '';
  let columns = columnsOf(standardColumns(advanced).join());

  for (const [index, raw] of source.trimEnd().split('\n').entries()) {
    const text = raw.trim();
    const line = { number: index + 1, text };
    // Embedded data may look like a section's name, but has no lower-case letters.
    const opensSection = /^\[.*\]$/.test(text) && (!isEmbedding(section) || /[a-z]|^\[EVENTS\]$/.test(text));
    if (opensSection) section = text.toLowerCase();
    const [key, value] = keyAndValue(text, ':');
    if (isEmbedding(section)) {
      if (!opensSection) embedded.push(text);
    } else if (key === 'dialogue') {
      cues.push(toCue(name, line, eventFields(value, columns), cues.length));
    } else if (section === '[events]' && key === 'format') {
      // Blocks always have the standard columns, and players read them by this line.
      columns = columnsOf(value);
      if (!columns.includes('text')) throw lineError(name, line, 'has no Text column');
      header.push(formatLine(advanced));
    } else if (section === '[events]' && key === 'comment' && value.split(',').length >= columns.length) {
      header.push(`Comment: ${inOrder(eventFields(value, columns), standardColumns(advanced))}`);
    } else if (text !== '' || header.length > 0) header.push(text);
  }
  return {
    codecId: advanced ? 'S_TEXT/ASS' : 'S_TEXT/SSA',
    header: `${header.join('\r\n')}\r\n\r\n`,
    cues,
    attachments: embeddedFiles(embedded),
  };
}

/** Splits a header where the events belong: at the end of its [Events] section, which is added if it is missing. */
function aroundEvents(header: string, advanced: boolean): [before: string, after: string] {
  const lines = header.trim().split('\n');
  if (!lines.some((line) => /^\[events\]/i.test(line))) lines.push('', '[Events]');
  const first = lines.findIndex((line) => /^\[events\]/i.test(line));
  const next = lines.findIndex((line, index) => index > first && line.startsWith('['));
  const after = next < 0 ? [] : ['', ...lines.splice(next), ''];
  if (!lines.slice(first).some((line) => /^format\s*:/i.test(line))) lines.splice(first + 1, 0, formatLine(advanced));
  return [`${lines.join('\n').trimEnd()}\n`, after.join('\n')];
}

/** Events go back into the order of the original script, which decides what is drawn on top. */
export async function* writeAss(cues: AsyncIterable<Cue>, header: string, advanced: boolean): AsyncGenerator<string> {
  const [before, after] = aroundEvents(header, advanced);
  const format = before.split('\n').findLast((line) => /^format\s*:/i.test(line)) ?? '';
  const columns = columnsOf(keyAndValue(format, ':')[1]);
  const stored = columnsOf(['Order', 'Layer', ...COLUMNS.slice(2)].join());
  const clock = (time: number) => formatClock(time, 2).replace(/^0/, '');
  const events: { order: number; line: string }[] = [];
  for await (const { start, end, text } of cues) {
    const fields = eventFields(text.trimEnd().replaceAll('\n', '\\N'), stored);
    fields.set('start', clock(start)).set('end', clock(end)).set('marked', 'Marked=0');
    events.push({ order: Number(fields.get('order')) || 0, line: `Dialogue: ${inOrder(fields, columns)}\n` });
  }
  yield before;
  for (const { line } of events.sort((a, b) => a.order - b.order)) yield line;
  yield after;
}
