// What the workspace's boxes take, where that differs from mkvmerge's arguments.
import { toBcp47, TWO_LETTER_LANGUAGES } from '../../matroska/language.ts';
import { formatTimestamp } from '../../matroska/timestamp.ts';
import { segmentUid, type Syntax, time, whole } from '../../dialects/mkvmerge/options/syntax.ts';
import { languageName } from './words.ts';

export const LANGUAGE_LIST_ID = 'track-languages';

export const LANGUAGE_NAMES = TWO_LETTER_LANGUAGES.map((tag) => languageName(tag));

/** Shows a name where one says it all, and takes a name or a code. */
export const spokenLanguage: Syntax<string> = {
  expected: 'a language or its code, such as German, ger or pt-BR',
  parse: (text) =>
    TWO_LETTER_LANGUAGES[LANGUAGE_NAMES.findIndex((name) => name.toLowerCase() === text.toLowerCase())] ??
    toBcp47(text),
  format: (tag) => (tag === 'und' ? '' : TWO_LETTER_LANGUAGES.includes(tag) ? languageName(tag) : tag),
};

export const clock: Syntax<number> = {
  expected: 'a time, such as 1:30 or 00:01:30.500',
  parse: (text) => time.parse(text.replace(',', '.')) ?? time.parse(`${text}s`),
  format: (value) => formatTimestamp(value).replace(/0{6}$/, ''),
};

export const hexUid: Syntax<string> = {
  ...segmentUid,
  expected: '32 hexadecimal digits',
  parse: (text) => (text.startsWith('=') ? undefined : segmentUid.parse(text)),
};

const LONGEST_DELAY = 86_400_000;

export const milliseconds: Syntax<number> = {
  ...whole(-LONGEST_DELAY, LONGEST_DELAY),
  expected: 'whole milliseconds, such as 200 or -80',
};
