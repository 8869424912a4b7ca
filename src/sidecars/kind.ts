import { isUserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { fontMimeType } from './fonts/mime-type.ts';
import { looksLikeTiming } from './subtitles/cues.ts';
import { isPgs } from './subtitles/pgs.ts';
import { decodeText } from './text.ts';

const SUBTITLE_KINDS = ['srt', 'ass', 'webvtt', 'pgs', 'vobsub'] as const;

/** `ass` covers SSA, and `vobsub` is the .idx file. */
export type SubtitleKind = (typeof SUBTITLE_KINDS)[number];

export type SidecarKind =
  SubtitleKind | 'chapters' | 'tags' | 'segment-info' | 'font' | 'timecodes' | 'template' | 'trims' | 'qpfile';

export const isSubtitleKind = (kind: SidecarKind | undefined): kind is SubtitleKind =>
  SUBTITLE_KINDS.some((subtitles) => subtitles === kind);

const HEAD_BYTES = 2 ** 16;
/** Media files can hold subtitles as plain text, but text files never hold these control characters. */
const BINARY = /(?![\t-\r\x7f-\x9f])\p{Cc}/u;

const XML_ROOTS = new Map<string, SidecarKind>([
  ['Chapters', 'chapters'],
  ['Tags', 'tags'],
  ['Info', 'segment-info'],
]);

const PATTERNS: [SidecarKind, RegExp][] = [
  ['webvtt', /^\s*WEBVTT\b/],
  ['ass', /^[ \t]*\[(Script Info|V4\+? Styles)\]/im],
  ['vobsub', /^\s*#\s*VobSub\s+index\s+file/i],
  ['timecodes', /^\s*#\s*time(code|stamp)s?\s+format\s+v\d/i],
  ['template', /^[ \t]*\[edition *1\]/im],
  ['chapters', /^[ \t]*CHAPTER\d+\s*=/im],
];

/** Tried after SRT, whose text could match them. */
const LOOSE_PATTERNS: [SidecarKind, RegExp][] = [
  ['trims', /\btrim\s*\(/i],
  ['chapters', /^\s*(\d+:)?\d+:\d\d([.,]\d+)?[ \t]+\S/],
  ['qpfile', /^\s*\d+[ \t]+[IiKPBb]([ \t]+-?\d+)?[ \t]*(\n|$)/],
];

/** What a text holds, judged by its content. */
export function textKind(text: string): SidecarKind | undefined {
  const head = text.slice(0, HEAD_BYTES);
  if (head.trimStart().startsWith('<')) {
    return XML_ROOTS.get(/<(\w+)/.exec(head.replace(/<!--[^]*?(-->|$)/g, ''))?.[1] ?? '');
  }
  const matching = (patterns: typeof PATTERNS) => patterns.find(([, pattern]) => pattern.test(head))?.[0];
  const timed = head.split('\n').some((line) => looksLikeTiming(line.trim()));
  return matching(PATTERNS) ?? (timed ? 'srt' : matching(LOOSE_PATTERNS));
}

/** What a file holds, judged by its first bytes and never by its name. Undefined for media and anything unknown. */
export async function sidecarKind(file: InputFile): Promise<SidecarKind | undefined> {
  const head = await file.read(0, HEAD_BYTES);
  if (isPgs(head)) return 'pgs';
  if (fontMimeType(head)) return 'font';
  try {
    const { text } = decodeText(file.name, head, { roughly: true });
    return BINARY.test(text.slice(0, 64)) ? undefined : textKind(text);
  } catch (error) {
    if (isUserError(error)) return undefined;
    throw error;
  }
}
