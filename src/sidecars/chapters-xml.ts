import { toIso639 } from '../matroska/language.ts';
import type { Chapter, ChapterName, Edition } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import { formatClock } from './clock.ts';
import {
  asCount,
  asFlag,
  asLanguage,
  asSegmentUid,
  asText,
  asTime,
  asUid,
  asWord,
  fromChildren,
} from './xml-values.ts';
import { parseXml, repeated, writeXml, type XmlElement, type XmlNode } from './xml.ts';

/** As in mkvmerge, the old pair of elements makes one tag: "de" and "at" give "de-AT". */
export function withCountry(language: string, country = ''): string {
  const region = country.toUpperCase().replace('UK', 'GB');
  return /^[A-Z]{2}$/.test(region) && !language.includes('-') ? `${language}-${region}` : language;
}

const readName = (element: XmlElement): ChapterName =>
  fromChildren(element, ({ required, some }) => {
    const countries = some('ChapterCountry', asWord);
    const legacy = some('ChapterLanguage', asLanguage)?.map((language) => withCountry(language, countries?.[0]));
    return {
      text: required('ChapterString', asText),
      languages: some('ChapLanguageIETF', asLanguage) ?? legacy,
      countries,
    };
  });

const readEditionName = (element: XmlElement): ChapterName =>
  fromChildren(element, ({ required, some }) => ({
    text: required('EditionString', asText),
    languages: some('EditionLanguageIETF', asLanguage),
  }));

const readTracks = (element: XmlElement): bigint[] =>
  fromChildren(element, ({ all }) => ({ uids: all('ChapterTrackNumber', asUid) })).uids;

const readChapter = (element: XmlElement): Chapter =>
  fromChildren(element, ({ all, optional, required, some }) => ({
    uid: optional('ChapterUID', asUid),
    stringUid: optional('ChapterStringUID', asText),
    start: required('ChapterTimeStart', asTime),
    end: optional('ChapterTimeEnd', asTime),
    names: all('ChapterDisplay', readName),
    hidden: optional('ChapterFlagHidden', asFlag),
    enabled: optional('ChapterFlagEnabled', asFlag),
    segmentUid: optional('ChapterSegmentUID', asSegmentUid),
    segmentEditionUid: optional('ChapterSegmentEditionUID', asUid),
    physicalEquiv: optional('ChapterPhysicalEquiv', asCount),
    trackUids: optional('ChapterTrack', readTracks),
    children: some('ChapterAtom', readChapter),
  }));

const readEdition = (element: XmlElement): Edition =>
  fromChildren(element, ({ all, optional, some }) => ({
    uid: optional('EditionUID', asUid),
    hidden: optional('EditionFlagHidden', asFlag),
    default: optional('EditionFlagDefault', asFlag),
    ordered: optional('EditionFlagOrdered', asFlag),
    names: some('EditionDisplay', readEditionName),
    chapters: all('ChapterAtom', readChapter),
  }));

export function parseChaptersXml(name: string, text: string): Edition[] {
  const root = parseXml(name, text, 'Chapters');
  const { editions } = fromChildren(root, ({ all }) => ({ editions: all('EditionEntry', readEdition) }));
  if (editions.some((edition) => edition.chapters.length === 0)) {
    throw new UserError(`${name} has an <EditionEntry> with no chapters.`);
  }
  return editions;
}

const nameNodes = ({ text, languages, countries }: ChapterName): XmlNode[] => [
  ['ChapterString', text],
  ...repeated('ChapterLanguage', [...new Set(languages?.map(toIso639))]),
  ...repeated('ChapLanguageIETF', languages),
  ...repeated('ChapterCountry', countries),
];

const editionNameNodes = ({ text, languages }: ChapterName): XmlNode[] => [
  ['EditionString', text],
  ...repeated('EditionLanguageIETF', languages),
];

const chapterNodes = (chapter: Chapter): XmlNode[] => [
  ['ChapterUID', chapter.uid],
  ['ChapterStringUID', chapter.stringUid],
  ['ChapterTimeStart', formatClock(chapter.start, 9)],
  ['ChapterTimeEnd', chapter.end === undefined ? undefined : formatClock(chapter.end, 9)],
  ['ChapterFlagHidden', chapter.hidden],
  ['ChapterFlagEnabled', chapter.enabled],
  ['ChapterSegmentUID', chapter.segmentUid],
  ['ChapterSegmentEditionUID', chapter.segmentEditionUid],
  ['ChapterPhysicalEquiv', chapter.physicalEquiv],
  ['ChapterTrack', chapter.trackUids?.length ? repeated('ChapterTrackNumber', chapter.trackUids) : undefined],
  ...repeated('ChapterDisplay', chapter.names.map(nameNodes)),
  ...repeated('ChapterAtom', chapter.children?.map(chapterNodes)),
];

const editionNodes = (edition: Edition): XmlNode[] => [
  ['EditionUID', edition.uid],
  ['EditionFlagHidden', edition.hidden],
  ['EditionFlagDefault', edition.default],
  ['EditionFlagOrdered', edition.ordered],
  ...repeated('EditionDisplay', edition.names?.map(editionNameNodes)),
  ...repeated('ChapterAtom', edition.chapters.map(chapterNodes)),
];

export const chaptersToXml = (editions: readonly Edition[]): string =>
  writeXml(['Chapters', repeated('EditionEntry', editions.map(editionNodes))]);
