// AutoMKVChapters templates, with vfr.py's extensions: an [info] section, then one section for each edition.
import { rational, type Rational } from '../engine/rational.ts';
import { suggestion } from '../engine/suggest.ts';
import { toBcp47 } from '../matroska/language.ts';
import { UserError } from '../platform/errors.ts';
import { parseClock } from './clock.ts';
import { filledLines, keyAndValue, type Line, lineError, quoted } from './lines.ts';
import { parseRate } from './rates.ts';

export interface TemplateChapter {
  /** In the order of the template's languages. */
  readonly names: string[];
  /** The trim that gives its times, from 1. */
  readonly trim?: number;
  readonly start?: number;
  readonly end?: number;
  /** The segment UID, or the name, of the file that it is played from. */
  readonly link?: string;
  readonly uid?: bigint;
  readonly hidden: boolean;
  readonly enabled: boolean;
}

export interface TemplateEdition {
  readonly names: string[];
  readonly uid?: bigint;
  readonly default: boolean;
  readonly ordered: boolean;
  readonly hidden: boolean;
  readonly chapters: TemplateChapter[];
}

export interface Template {
  /** The file's name, for messages. */
  readonly name: string;
  readonly languages: string[];
  readonly countries: string[];
  readonly inputRate?: Rational;
  readonly outputRate?: Rational;
  /** Whether to write a qpfile, or the name to write it under. */
  readonly qpfile: boolean | string;
  readonly uid?: bigint;
  readonly editions: TemplateEdition[];
}

type Section = Map<string, Line>;
type Kind<T> = readonly [expected: string, parse: (value: string) => T | undefined];

const list = (value: string) => value.split(',').map((item) => item.trim());
const allOrNone = <T>(items: (T | undefined)[]) => (items.every((item) => item !== undefined) ? items : undefined);

/** The base of the UIDs is multiplied by 100, which must still fit in 64 bits. */
export const parseBaseUid = (value: string): bigint | undefined =>
  /^[1-9]\d{0,16}$/.test(value) ? BigInt(value) : undefined;

const TEXT: Kind<string> = ['text', (value) => value];
const FLAG: Kind<boolean> = ['0 or 1', (value) => (/^[01]$/.test(value) ? value === '1' : undefined)];
const COUNT: Kind<number> = [
  'a number from 1 to 999',
  (value) => (/^\d{1,3}$/.test(value) && Number(value)) || undefined,
];
const UID: Kind<bigint> = ['a number of up to 17 digits', parseBaseUid];
const TIME: Kind<number> = ['a time such as 00:01:30.000', parseClock];
const LANGUAGES: Kind<string[]> = ['language codes', (value) => allOrNone(list(value).map(toBcp47))];
/** In a template, a bare 24 or 30 means the NTSC rate. */
const RATE: Kind<Rational> = [
  'a frame rate',
  (value) => (value === '24' || value === '30' ? rational(Number(value) * 1000, 1001) : parseRate(value)),
];

const INFO_KEYS = ['editions', 'lang', 'country', 'inputfps', 'outputfps', 'createqpfile', 'uid'];
const EDITION_KEYS = ['name', 'default', 'ordered', 'hidden', 'chapters', 'uid'];
const CHAPTER_KEYS = ['name', 'chapter', 'start', 'end', 'suid', 'hidden', 'enabled', 'uid'];

function parseSections(name: string, text: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  let title = '';
  for (const line of filledLines(text, /^[#;]/)) {
    if (/^\[.*\]$/.test(line.text)) {
      title = line.text.replace(/[[\]\s]/g, '').toLowerCase();
      if (sections.has(title)) throw lineError(name, line, 'appears twice');
      sections.set(title, new Map());
      continue;
    }
    const [key] = keyAndValue(line.text, '=');
    const section = sections.get(title);
    if (!key || !section) throw lineError(name, line, 'is not a setting inside a [section]');
    const number = /^\d*/.exec(key)?.[0];
    const known = title === 'info' ? INFO_KEYS : number ? CHAPTER_KEYS.map((word) => number + word) : EDITION_KEYS;
    if (!known.includes(key)) {
      throw new UserError(`${name}, line ${line.number}: ${quoted(key)} is not a setting${suggestion(key, known)}`);
    }
    if (section.has(key)) throw lineError(name, line, 'repeats a setting');
    section.set(key, line);
  }
  return sections;
}

function settingsOf(name: string, sections: Map<string, Section>, title: string) {
  const section = sections.get(title);
  if (!section) throw new UserError(`${name} has no [${title}] section.`);
  return <T>(key: string, [expected, parse]: Kind<T>): T | undefined => {
    const line = section.get(key);
    const text = line && keyAndValue(line.text, '=')[1];
    if (!text) return undefined;
    const value = parse(text);
    if (value === undefined) throw lineError(name, line, `must give ${expected}`);
    return value;
  };
}

function parseEdition(get: ReturnType<typeof settingsOf>, languages: number): TemplateEdition {
  // With one language there is nothing to separate, so a comma is part of the name.
  const names = (key: string) => get(key, ['names', (value) => (languages > 1 ? list(value) : [value])]) ?? [];
  const chapter = (number: number): TemplateChapter => ({
    names: names(`${number}name`),
    trim: get(`${number}chapter`, COUNT),
    start: get(`${number}start`, TIME),
    end: get(`${number}end`, TIME),
    link: get(`${number}suid`, TEXT),
    uid: get(`${number}uid`, UID),
    hidden: get(`${number}hidden`, FLAG) ?? false,
    enabled: get(`${number}enabled`, FLAG) ?? true,
  });
  return {
    names: names('name'),
    uid: get('uid', UID),
    default: get('default', FLAG) ?? false,
    ordered: get('ordered', FLAG) ?? false,
    hidden: get('hidden', FLAG) ?? false,
    chapters: Array.from({ length: get('chapters', COUNT) ?? 1 }, (_, index) => chapter(index + 1)),
  };
}

export function parseTemplate(name: string, text: string): Template {
  const sections = parseSections(name, text);
  const get = settingsOf(name, sections, 'info');
  const languages = get('lang', LANGUAGES) ?? ['en'];
  const qpfile = get('createqpfile', TEXT) ?? '0';
  return {
    name,
    languages,
    countries: list(get('country', TEXT) ?? ''),
    inputRate: get('inputfps', RATE),
    outputRate: get('outputfps', RATE),
    qpfile: FLAG[1](qpfile) ?? qpfile,
    uid: get('uid', UID),
    editions: Array.from({ length: get('editions', COUNT) ?? 1 }, (_, index) =>
      parseEdition(settingsOf(name, sections, `edition${index + 1}`), languages.length),
    ),
  };
}
