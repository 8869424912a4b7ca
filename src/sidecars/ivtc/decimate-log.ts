// The file of differences that TDecimate writes as `output` and reads back as `input`.
import { UserError } from '../../platform/errors.ts';
import { quoted } from '../lines.ts';
import { activeLines, type LineContext, lineError, parseRangeLine } from './lines.ts';

/** How a frame differs from the one before it: in its worst block, and over all its luma. */
export interface Difference {
  readonly peak: number;
  readonly total: number;
}

/** What the differences were measured on, and how. */
export interface LogHeader {
  readonly checksum: number;
  readonly blockx: number;
  readonly blocky: number;
  readonly chroma: boolean;
}

export interface DecimateLog extends Partial<LogHeader> {
  /** Sparse, and indexed by frame. */
  readonly frames: readonly (Difference | undefined)[];
}

export function formatDecimateLog(header: LogHeader, frames: readonly Difference[]): string {
  const { checksum, blockx, blocky, chroma } = header;
  const settings = `crc32 = ${checksum.toString(16)}, blockx = ${blockx}, blocky = ${blocky}, chroma = ${chroma ? 'T' : 'F'}`;
  const lines = frames.map(({ peak, total }, n) => `${n} ${peak} ${total}`);
  return `${['#TDecimate by Reweave', settings, ...lines].join('\n')}\n`;
}

function headerOf(line: string): Partial<LogHeader> {
  const value = (name: string, pattern: string) =>
    new RegExp(`\\b${name}\\s*=\\s*(${pattern})\\b`, 'i').exec(line)?.[1];
  const [checksum, chroma] = [value('crc32', '[\\da-f]{1,8}'), value('chroma', '[tf]')];
  const [blockx, blocky] = ['blockx', 'blocky'].map((name) => Number(value(name, '\\d+')) || undefined);
  return {
    checksum: checksum === undefined ? undefined : parseInt(checksum, 16),
    blockx,
    blocky,
    chroma: chroma === undefined ? undefined : chroma.toUpperCase() === 'T',
  };
}

export function parseDecimateLog(text: string, context: LineContext): DecimateLog {
  const frames: Difference[] = [];
  let header: Partial<LogHeader> = {};
  for (const { number, content } of activeLines(text)) {
    if (/^crc32\b/i.test(content)) header = headerOf(content);
    else if (/^\d+\s+\d{1,20}\s+\d{1,20}$/.test(content)) {
      const { first, words } = parseRangeLine(context, number, content);
      frames[first] = { peak: Number(words[0]), total: Number(words[1]) };
    } else {
      const problem = `must be a frame and its two differences, as TDecimate writes, got ${quoted(content)}`;
      throw lineError(context.name, number, problem);
    }
  }
  if (frames.length === 0) {
    throw new UserError(`${context.name} holds no differences, so it is not an output file of TDecimate.`);
  }
  return { ...header, frames };
}
