// Languages as people call them.
import { KNOWN_LANGUAGES, toBcp47, TWO_LETTER_LANGUAGES } from '../../matroska/language.ts';
import type { Syntax } from './syntaxes.ts';

const english = new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard' });

export function languageName(tag = 'und'): string {
  if (tag === 'und') return 'Not set';
  try {
    return english.of(tag) ?? tag;
  } catch {
    // Files may hold any text as a language.
    return tag;
  }
}

/** Names that browsers do not give, or give to another code. */
const OTHER_NAMES = {
  tl: ['Tagalog'],
  fil: ['Filipino'],
  cmn: ['Mandarin'],
  yue: ['Cantonese'],
  nan: ['Hokkien', 'Taiwanese'],
  fa: ['Farsi'],
  bn: ['Bengali'],
  sl: ['Slovene'],
  nb: ['Bokmål'],
  nn: ['Nynorsk'],
  'nl-BE': ['Flemish'],
  'es-ES': ['Castilian'],
  'es-419': ['Latin American Spanish'],
  'pt-BR': ['Brazilian Portuguese', 'Brazilian'],
  'fr-CA': ['Canadian French'],
  'en-GB': ['British English'],
  'en-US': ['American English'],
  'zh-Hans': ['Simplified Chinese'],
  'zh-Hant': ['Traditional Chinese'],
};

const keyOf = (name: string): string =>
  name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}\s()]/gu, '');

/** Each name's tag and each tag's name. Making them takes a while, so it waits for the first use. */
let known: { tags: Map<string, string>; names: Map<string, string> } | undefined;

function dictionary(): NonNullable<typeof known> {
  if (known) return known;
  known = { tags: new Map(), names: new Map() };
  const others = Object.entries(OTHER_NAMES).flatMap(([tag, names]) => names.map((name) => [tag, name]));
  const usual = [...KNOWN_LANGUAGES, ...Object.keys(OTHER_NAMES)].map((tag) => [tag, languageName(tag)]);
  for (const [tag, name] of [...others, ...usual]) {
    // A name that is also a code, such as Ga, stays the code.
    if (known.tags.has(keyOf(name)) || (toBcp47(name) ?? tag) !== tag || name === tag) continue;
    known.tags.set(keyOf(name), tag);
    if (!known.names.has(tag)) known.names.set(tag, name);
  }
  return known;
}

let ownNames: Map<string, string> | undefined;

/** A language by what its speakers call it, such as Deutsch. */
function byOwnName(name: string): string | undefined {
  const nameOf = (tag: string) => new Intl.DisplayNames([tag, 'en'], { type: 'language' }).of(tag) ?? tag;
  ownNames ??= new Map(TWO_LETTER_LANGUAGES.map((tag) => [keyOf(nameOf(tag)), tag]));
  return ownNames.get(keyOf(name));
}

/** Shows a name where one says it all, and takes a name or a code. */
export const spokenLanguage: Syntax<string> = {
  expected: 'a language or its code, such as German, ger or pt-BR',
  parse: (text) => toBcp47(text) ?? dictionary().tags.get(keyOf(text)) ?? byOwnName(text),
  format: (tag) => (tag === 'und' ? '' : (dictionary().names.get(tag) ?? tag)),
  suggestions: () => [...dictionary().names].flatMap(([tag, name]) => (tag === 'und' ? [] : name)).sort(),
};
