// What the end of a subtitle file's name says of it, as in "Show 01.en.forced.srt".
import { toBcp47, TWO_LETTER_LANGUAGES } from '../../matroska/language.ts';
import type { TrackHeader } from '../../project/schema/tracks.ts';

type Flag = 'forced' | 'default' | 'hearingImpaired' | 'commentary';

const FLAGS = new Map<string, Flag>([
  ['forced', 'forced'],
  ['foreign', 'forced'],
  ['default', 'default'],
  ['sdh', 'hearingImpaired'],
  ['cc', 'hearingImpaired'],
  ['commentary', 'commentary'],
]);

/** Many three-letter words are the code of some rare language, so only the codes of widespread ones count. */
const COMMON = new Set([...TWO_LETTER_LANGUAGES, 'fil', 'yue', 'cmn']);
const english = new Intl.DisplayNames('en', { type: 'language' });
const BY_NAME = new Map([
  ...[...COMMON].reverse().map((code) => [english.of(code)?.toLowerCase(), code] as const),
  ['chs', 'zh-Hans'],
  ['cht', 'zh-Hant'],
]);

function languageOf(word: string): string | undefined {
  const tag = /^[a-z]{2,3}(-([a-z]{2}|han[st]|latn|cyrl|\d{3}))*$/i.test(word) ? toBcp47(word) : undefined;
  return BY_NAME.get(word.toLowerCase()) ?? (tag && COMMON.has(tag.split('-')[0]) ? tag : undefined);
}

/**
 * Reads languages and flags from the end of `text`, and gives what is left as the name. Unless the text `isSuffix`,
 * it may end in a title, so a code must be in lower case: "Let.It.Be" is not in Belarusian.
 */
export function labelsIn(text: string, isSuffix: boolean): TrackHeader {
  const words = text
    .replace(/\b([a-z]{2})_([A-Z]{2})\b/, '$1-$2')
    .split(/[\s._()[\]]+/)
    .map((word) => word.replace(/^-+|-+$/g, ''))
    .filter(Boolean);
  const labels: TrackHeader = {};
  const isSure = isSuffix || words.length === 1;
  for (let word = words.at(-1); word !== undefined; word = words.at(-1)) {
    const flag = FLAGS.get(word.toLowerCase());
    const language = labels.language || (!isSure && /^[A-Z][a-z]{1,2}$/.test(word)) ? undefined : languageOf(word);
    if (flag) labels[flag] = true;
    // After another language, "hi" is not Hindi but "hearing impaired".
    else if (language === 'hi' && languageOf(words.at(-2) ?? '')) labels.hearingImpaired = true;
    else if (language) labels.language = language;
    else break;
    words.pop();
  }
  // A name may also follow the language, as in ".en.Signs".
  const leading = isSuffix && !labels.language ? languageOf(words.at(0) ?? '') : undefined;
  const name = isSuffix ? words.slice(leading ? 1 : 0).join(' ') : '';
  return { ...labels, ...(leading && { language: leading }), ...(/\p{L}/u.test(name) && { name }) };
}
