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

/** chardet names the ISO table whenever the bytes allow it, but these Windows tables have nearly the same letters. */
const WINDOWS_TWINS: Record<string, string> = { 'iso-8859-2': 'windows-1250', 'iso-8859-7': 'windows-1253' };

const SAMPLE_BYTES = 16_384;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** Things that text seldom holds unless it was decoded with the wrong table. */
const ODDITIES = [
  // Unassigned codes, controls and half-width kana.
  /[\ufffd\x80-\x9f\p{Co}\uff61-\uff9f]/gu,
  // Two scripts in one word.
  /[a-z](?![\p{sc=Latin}ºªµ])\p{L}|(?![\p{sc=Latin}µ])\p{L}[a-z]/gu,
  // A symbol inside a word.
  /\p{L}(?![´’‘…–—·\u3000-\u30ff\uff00-\uffef])(?=\P{ASCII})[\p{S}\p{No}\p{P}]\p{L}/gu,
  // A capital inside a word.
  /\p{Ll}(?=\P{ASCII})\p{Lu}|(?=\P{ASCII})\p{Ll}\p{Lu}/gu,
  // What becomes of Ά in the other Greek table.
  /(?<!\p{L})[’¶]\p{sc=Greek}/gu,
  // Three accented letters in a row.
  /[À-ž](?=[À-ž]{2})/gu,
  // A run of tiny words in another script, which is what stray accented letters turn into.
  / [^\P{L}\p{sc=Latin}\p{sc=Hangul}]{1,2}(?=(?: [^\P{L}\p{sc=Latin}]{1,2}){2} )/gu,
];

/** The letters beyond ASCII that each language written in Latin letters uses. */
const ALPHABETS = [
  'àâçéèêëîïôœùû áéíñóúü àáâãçéêíóôõú àèéìòù äöüß åäöé åæøé áæðéíóöúýþ àçèéíïòóúü',
  'áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ',
  'âçğıiîöşü ąčęėįšųūž āčēģīķļņšūž äõöüšž àáâăèéêíđóôơùúư\u0300\u0301\u0303\u0309\u0323',
].flatMap((row) => row.split(' '));

/** For each other script, characters that make up at least the given share of ordinary text. */
const COMMON_CHARACTERS: [characters: RegExp, share: number][] = [
  [/[оеаиінтсрвлкмдп]/giu, 0.75],
  [/[αάοόιίεέτσςνηήυρπκμ]/giu, 0.75],
  [/[יוהלארתבמשנם]/gu, 0.7],
  [/[اليمونرتبةعده]/gu, 0.7],
  [/[านรอกเงมยลวดทสต]/gu, 0.48],
  [/[ぁ-ヶ]/gu, 0.4],
  [/[이다는에을를의가하지고한니기로서사리어요시자은도습수]/gu, 0.3],
  [/[的一是不了在有我你他人中大到用要以个個这這为為们們时時无無]/gu, 0.12],
];

/** From 0 to 1: how well the letters of a text suit one language. Half a fit comes by chance, and counts little. */
function languageFit(text: string): number {
  const letters = text.match(/(?=\P{ASCII})[\p{L}\p{M}]/gu) ?? [];
  const inAlphabet = (alphabet: string) => letters.filter((letter) => alphabet.includes(letter.toLowerCase()[0]));
  const counts = [
    ...ALPHABETS.map((alphabet) => inAlphabet(alphabet).length),
    ...COMMON_CHARACTERS.map(([characters, share]) => (text.match(characters)?.length ?? 0) / share),
  ];
  return letters.length === 0 ? 1 : Math.min(Math.max(...counts) / letters.length, 1) ** 4;
}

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
 * hold one accent, so each candidate is also judged by the letters and the oddities that it would produce.
 */
export function guessCodePage(bytes: Uint8Array): string {
  const sample = sampleOf(bytes);
  const evidence = sample.filter((byte) => byte > 127).length;
  const readings = analyse(sample).flatMap(({ name, confidence }) => {
    const encoding = encodingNamed(name);
    return encoding ? [{ text: decodeAs(encoding, sample), twin: WINDOWS_TWINS[encoding], confidence }] : [];
  });
  const scores = Object.keys(CODE_PAGES).map((encoding, rank) => {
    const text = decodeAs(encoding, sample);
    const confidence = readings.find((reading) => reading.text === text || reading.twin === encoding)?.confidence ?? 0;
    const oddities = ODDITIES.reduce((sum, pattern) => sum + (text.match(pattern)?.length ?? 0), 0);
    const commonness = (rank === 0 ? 150 : -rank) / (evidence + 5);
    return { encoding, score: confidence / 2 + 80 * languageFit(text) + commonness - (200 * oddities) / evidence };
  });
  return scores.reduce((best, next) => (next.score > best.score ? next : best)).encoding;
}
