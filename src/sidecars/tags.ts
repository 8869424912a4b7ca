import { toIso639 } from '../matroska/language.ts';
import type { SimpleTag, Tag } from '../matroska/model.ts';
import { UserError } from '../platform/errors.ts';
import { quoted } from './lines.ts';
import { asBinary, asCount, asFlag, asLanguage, asText, asUid, asWord, fromChildren } from './xml-values.ts';
import { parseXml, repeated, writeXml, type XmlElement, type XmlNode } from './xml.ts';

const readSimple = (element: XmlElement): SimpleTag =>
  fromChildren(element, ({ optional, required, some }) => {
    const name = required('Name', asWord);
    const text = optional('String', asText);
    const binary = optional('Binary', asBinary);
    if (text !== undefined && binary) {
      throw new UserError(`${element.file}: the tag ${quoted(name ?? '')} has both <String> and <Binary>.`);
    }
    const legacy = optional('TagLanguage', asLanguage);
    return {
      name,
      value: text ?? binary,
      language: optional('TagLanguageIETF', asLanguage) ?? legacy,
      default: optional('DefaultLanguage', asFlag),
      children: some('Simple', readSimple),
    };
  });

const readTargets = (element: XmlElement): Tag['targets'] =>
  fromChildren(element, ({ optional, some }) => ({
    typeValue: optional('TargetTypeValue', asCount),
    type: optional('TargetType', asWord),
    trackUids: some('TrackUID', asUid),
    editionUids: some('EditionUID', asUid),
    chapterUids: some('ChapterUID', asUid),
    attachmentUids: some('AttachmentUID', asUid),
  }));

const readTag = (element: XmlElement): Tag =>
  fromChildren(element, ({ all, optional }) => ({
    targets: optional('Targets', readTargets) ?? {},
    simple: all('Simple', readSimple),
  }));

/** Reads Matroska tags XML. */
export function parseTags(name: string, text: string): Tag[] {
  // AutoMKVChapters never closes the root element. In anyone else's file, that means that it was cut off.
  const unclosed = /Generated with AutoMKVchapters/i.test(text) && !text.includes('</Tags>');
  const root = parseXml(name, unclosed ? `${text}</Tags>` : text, 'Tags');
  return fromChildren(root, ({ all }) => ({ tags: all('Tag', readTag) })).tags;
}

const simpleNodes = (tag: SimpleTag): XmlNode[] => [
  ['Name', tag.name],
  [typeof tag.value === 'string' ? 'String' : 'Binary', tag.value],
  ['TagLanguage', tag.language && toIso639(tag.language)],
  ['TagLanguageIETF', tag.language],
  ['DefaultLanguage', tag.default],
  ...repeated('Simple', tag.children?.map(simpleNodes)),
];

const targetNodes = (targets: Tag['targets']): XmlNode[] => [
  ['TargetTypeValue', targets.typeValue],
  ['TargetType', targets.type],
  ...repeated('TrackUID', targets.trackUids),
  ...repeated('EditionUID', targets.editionUids),
  ...repeated('ChapterUID', targets.chapterUids),
  ...repeated('AttachmentUID', targets.attachmentUids),
];

const tagNodes = (tag: Tag): XmlNode[] => [
  ['Targets', targetNodes(tag.targets)],
  ...repeated('Simple', tag.simple.map(simpleNodes)),
];

export const tagsToXml = (tags: readonly Tag[]): string => writeXml(['Tags', repeated('Tag', tags.map(tagNodes))]);
