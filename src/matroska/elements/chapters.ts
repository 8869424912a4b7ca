import { list, mapped, master, optional, optionalList, record, recursive, required, rest } from '../ebml/fields.ts';
import { binary, flag, text, uid, uint, type Value } from '../ebml/values.ts';
import type { Chapter, ChapterName, Edition } from '../model.ts';
import { randomUid } from '../uid.ts';
import { languages } from './languages.ts';

const chapterName = record<ChapterName>({
  text: required(0x85, text, ''),
  languages: languages(0x437c, 0x437d),
  countries: optionalList(0x437e, text),
});

const chapter: Value<Chapter> = record<Chapter>({
  uid: mapped(
    optional(0x73c4, uid),
    (stored) => stored,
    (given) => given ?? randomUid(),
  ),
  stringUid: optional(0x5654, text),
  start: required(0x91, uint, 0),
  end: optional(0x92, uint),
  hidden: optional(0x98, flag),
  enabled: optional(0x4598, flag),
  segmentUid: optional(0x6e67, binary),
  segmentEditionUid: optional(0x6ebc, uid),
  physicalEquiv: optional(0x63c3, uint),
  trackUids: optional(0x8f, master(list(0x89, uid))),
  names: list(0x80, chapterName),
  children: optionalList(
    0xb6,
    recursive(() => chapter),
  ),
  extra: rest,
});

const editionName = record<ChapterName>({ text: required(0x4521, text, ''), languages: optionalList(0x45e4, text) });

const edition = record<Edition>({
  uid: optional(0x45bc, uid),
  hidden: optional(0x45bd, flag),
  default: optional(0x45db, flag),
  ordered: optional(0x45dd, flag),
  names: optionalList(0x4520, editionName),
  chapters: list(0xb6, chapter),
  extra: rest,
});

export const chaptersElement = master(list(0x45b9, edition));
