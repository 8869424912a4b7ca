import { formatClock, parseClock } from '../clock.ts';
import type { Line } from '../lines.ts';
import { type Cue, looksLikeTiming, parseTiming, type TextSubtitles } from './cues.ts';

/** Matroska counts the times inside a cue's text from the cue's start. */
const shiftInnerTimes = (text: string, offset: number): string =>
  text.replace(/<([\d:.]{5,20})>/g, (tag, clock: string) => {
    const time = parseClock(clock);
    return time === undefined ? tag : `<${formatClock(time + offset)}>`;
  });

/** Blocks end at a blank line, or where a second cue starts without one. */
function blocksOf(source: string): Line[][] {
  const blocks: Line[][] = [[]];
  source.split('\n').forEach((text, index) => {
    const block = blocks[blocks.length - 1];
    const crowded = looksLikeTiming(text.trim()) && (block.length > 1 || /-->|^\s*WEBVTT/.test(block[0]?.text ?? ''));
    if (text.trim() === '' || crowded) blocks.push([]);
    if (text.trim() !== '') blocks[blocks.length - 1].push({ number: index + 1, text: text.trimEnd() });
  });
  return blocks.filter((block) => block.length > 0);
}

export function parseWebVtt(name: string, source: string): TextSubtitles {
  const header: string[] = [];
  const cues: Cue[] = [];
  let notes: string[] = [];
  for (const block of blocksOf(source)) {
    const lines = block.map((line) => line.text.trim());
    const at = lines.findIndex(looksLikeTiming);
    if (at < 0) {
      (cues.length === 0 ? header : notes).push(
        block
          .map((line) => line.text)
          .join('\n')
          .trim(),
      );
      continue;
    }
    const { start, end, settings } = parseTiming(name, { number: block[at].number, text: lines[at] });
    const addition = [settings, at > 0 ? lines[0] : '', notes.join('\n')].join('\n');
    const text = shiftInnerTimes(lines.slice(at + 1).join('\n'), -start);
    cues.push({ start, end, text, addition: addition.trim() === '' ? undefined : addition });
    notes = [];
  }
  return { codecId: 'S_TEXT/WEBVTT', header: header.join('\n\n'), cues: cues.filter((cue) => cue.text !== '') };
}

export async function* writeWebVtt(cues: AsyncIterable<Cue>, header: string): AsyncGenerator<string> {
  yield `${header.trim() || 'WEBVTT'}\n`;
  for await (const { start, end, text, addition = '' } of cues) {
    const [settings, id, ...notes] = addition.split('\n');
    const timing = `${formatClock(start)} --> ${formatClock(end)} ${settings}`.trimEnd();
    const note = notes.join('\n').trim();
    // A blank line would end the cue.
    const lines = [id, timing, ...shiftInnerTimes(text, start).split('\n')].filter((line) => line?.trim());
    yield `${note && `\n${note}\n`}\n${lines.join('\n')}\n`;
  }
}

/** WebM keeps a cue's identifier and settings in the first two lines of the block itself. */
export async function* fromWebmCues(cues: AsyncIterable<Cue>): AsyncGenerator<Cue> {
  for await (const cue of cues) {
    const [id, settings = '', ...lines] = cue.text.split('\n');
    yield { ...cue, text: shiftInnerTimes(lines.join('\n'), -cue.start), addition: `${settings}\n${id}` };
  }
}
