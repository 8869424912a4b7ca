// Node 20's own TextDecoder reads windows-1252 as Latin-1 and lacks half of Korean. This one is the browser's
// in a browser, and follows the same standard in Node.
import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding-browser.js';
import { analyse } from 'chardet';

/** The legacy encodings that can be detected, commonest first, each with the writing that it serves. */
export const CODE_PAGES = {
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  gb18030: 'Simplified Chinese',
  shift_jis: 'Japanese',
  big5: 'Traditional Chinese',
  'euc-kr': 'Korean',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-1257': 'Baltic',
  'windows-1258': 'Vietnamese',
  'windows-874': 'Thai',
  'iso-8859-2': 'Central European',
  'iso-8859-5': 'Cyrillic',
  'iso-8859-7': 'Greek',
  'koi8-r': 'Cyrillic',
  'euc-jp': 'Japanese',
} as const;

const SAMPLE_BYTES = 16_384;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Things that text seldom holds unless it was decoded with the wrong table. */
const ODDITIES = [
  /[\ufffd\x80-\x9f\p{Co}\uff61-\uff9f]/gu,
  /[a-z](?![\p{sc=Latin}ºªµ])\p{L}|(?![\p{sc=Latin}µ])\p{L}[a-z]/gu,
  /\p{L}(?![´’‘…–—·\u3000-\u30ff\uff00-\uffef])(?=\P{ASCII})[\p{S}\p{No}\p{P}]\p{L}/gu,
  /\p{Ll}(?=\P{ASCII})\p{Lu}|(?=\P{ASCII})\p{Ll}\p{Lu}/gu,
  /[À-ž](?=[À-ž]{2})/gu,
];

/** Only the lines with bytes beyond ASCII: times and markup would drown the statistics. */
function sampleOf(bytes: Uint8Array): Uint8Array {
  const sample: number[] = [];
  for (let start = 0, end = 0, telling = false; end <= bytes.length && sample.length < SAMPLE_BYTES; end++) {
    telling ||= bytes[end] > 127;
    if (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== CARRIAGE_RETURN) continue;
    if (telling) sample.push(...bytes.subarray(start, Math.min(end, start + SAMPLE_BYTES)), LINE_FEED);
    start = end + 1;
    telling = false;
  }
  return Uint8Array.from(sample);
}

export const decodeAs = (encoding: string, bytes: Uint8Array): string => new TextDecoder(encoding).decode(bytes);

/** The standard name for an encoding's label, which may be spelled as iconv or Windows spells it. */
export function encodingNamed(label: string): string | undefined {
  const windows: Record<string, string> = { 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr', 950: 'big5', 65001: 'utf-8' };
  const page = /^(?:cp|windows|ms)?-?(\d+)$/i.exec(label.trim())?.[1];
  const name = normalizeEncoding(label) ?? (page && normalizeEncoding(windows[page] ?? `windows-${page}`));
  return name && name !== 'replacement' ? name : undefined;
}

/**
 * The likeliest legacy encoding. Letter statistics need a few sentences to go on, and a list of chapter names may
 * hold one accent, so each candidate also loses points for the oddities that it would produce.
 */
export function guessCodePage(bytes: Uint8Array): string {
  const sample = sampleOf(bytes);
  const evidence = sample.filter((byte) => byte > 127).length;
  const readings = analyse(sample).flatMap(({ name, confidence }) => {
    const encoding = encodingNamed(name);
    return encoding ? [{ text: decodeAs(encoding, sample), confidence }] : [];
  });
  const scores = Object.keys(CODE_PAGES).map((encoding, rank) => {
    const text = decodeAs(encoding, sample);
    const confidence = readings.find((reading) => reading.text === text)?.confidence ?? 0;
    const oddities = ODDITIES.reduce((sum, pattern) => sum + (text.match(pattern)?.length ?? 0), 0);
    const commonness = (rank === 0 ? 150 : -rank) / (evidence + 5);
    return { encoding, score: confidence + commonness - (200 * oddities) / evidence };
  });
  return scores.reduce((best, next) => (next.score > best.score ? next : best)).encoding;
}
