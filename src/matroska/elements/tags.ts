import { group, list, mapped, master, optional, optionalList, record, recursive, required } from '../ebml/fields.ts';
import { binary, flag, text, uid, uint, type Value } from '../ebml/values.ts';
import type { SimpleTag, Tag } from '../model.ts';
import { language } from './languages.ts';

const tagValue = mapped<{ string?: string; bytes?: Uint8Array }, SimpleTag['value']>(
  group({ string: optional(0x4487, text), bytes: optional(0x4485, binary) }),
  ({ string, bytes }) => string ?? bytes,
  (value) => (typeof value === 'string' ? { string: value } : { bytes: value }),
);

const simpleTag: Value<SimpleTag> = record<SimpleTag>({
  name: required(0x45a3, text, ''),
  value: tagValue,
  language: language(0x447a, 0x447b),
  default: optional(0x4484, flag),
  children: optionalList(
    0x67c8,
    recursive(() => simpleTag),
  ),
});

const targets = record<Tag['targets']>({
  typeValue: optional(0x68ca, uint),
  type: optional(0x63ca, text),
  trackUids: optionalList(0x63c5, uid),
  editionUids: optionalList(0x63c9, uid),
  chapterUids: optionalList(0x63c4, uid),
  attachmentUids: optionalList(0x63c6, uid),
});

const tag = record<Tag>({ targets: required(0x63c0, targets, {}), simple: list(0x67c8, simpleTag) });

export const tagsElement = master(list(0x7373, tag));
