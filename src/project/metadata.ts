// Editions and tags, between Matroska's model and the JSON that a recipe holds.
import { fromHex, toHex } from '../matroska/bytes.ts';
import type { Chapter, Edition, SimpleTag, Tag } from '../matroska/model.ts';
import type { WrittenChapter, WrittenEdition, WrittenSimpleTag, WrittenTag } from './schema/metadata.ts';

/** A chapter before the cuts, which says where it goes if they repeat its first frame. */
export type SourceChapter = Chapter & Pick<WrittenChapter, 'showing'>;

const maybe = <From, To>(value: From | undefined, convert: (value: From) => To): To | undefined =>
  value === undefined ? undefined : convert(value);

function writeChapter(chapter: Chapter): WrittenChapter {
  return {
    ...chapter,
    uid: chapter.uid?.toString(),
    segmentUid: maybe(chapter.segmentUid, toHex),
    segmentEditionUid: chapter.segmentEditionUid?.toString(),
    trackUids: chapter.trackUids?.map(String),
    extra: chapter.extra?.map(toHex),
    children: chapter.children?.map(writeChapter),
  };
}

function readChapter(chapter: WrittenChapter): Chapter {
  return {
    ...chapter,
    uid: maybe(chapter.uid, BigInt),
    segmentUid: maybe(chapter.segmentUid, fromHex),
    segmentEditionUid: maybe(chapter.segmentEditionUid, BigInt),
    trackUids: chapter.trackUids?.map(BigInt),
    extra: chapter.extra?.map(fromHex),
    children: chapter.children?.map(readChapter),
  };
}

export const writeEditions = (editions: readonly Edition[]): WrittenEdition[] =>
  editions.map(({ uid, extra, chapters, ...rest }) => ({
    ...rest,
    uid: uid?.toString(),
    extra: extra?.map(toHex),
    chapters: chapters.map(writeChapter),
  }));

export const readEditions = (editions: readonly WrittenEdition[]): Edition[] =>
  editions.map(({ uid, extra, chapters, ...rest }) => ({
    ...rest,
    uid: maybe(uid, BigInt),
    extra: extra?.map(fromHex),
    chapters: chapters.map(readChapter),
  }));

const writeSimpleTag = ({ value, children, ...rest }: SimpleTag): WrittenSimpleTag => ({
  ...rest,
  ...(value instanceof Uint8Array ? { binary: toHex(value) } : { value }),
  children: children?.map(writeSimpleTag),
});

const readSimpleTag = ({ value, binary, children, ...rest }: WrittenSimpleTag): SimpleTag => ({
  ...rest,
  value: maybe(binary, fromHex) ?? value,
  children: children?.map(readSimpleTag),
});

type Targets<Uid> = Partial<Record<'trackUids' | 'editionUids' | 'chapterUids' | 'attachmentUids', Uid[]>>;

const uidsOf = <From, To>(targets: Targets<From>, convert: (uid: From) => To): Targets<To> => ({
  trackUids: targets.trackUids?.map(convert),
  editionUids: targets.editionUids?.map(convert),
  chapterUids: targets.chapterUids?.map(convert),
  attachmentUids: targets.attachmentUids?.map(convert),
});

export const writeTags = (tags: readonly Tag[]): WrittenTag[] =>
  tags.map(({ targets, simple }) => ({
    targets: { typeValue: targets.typeValue, type: targets.type, ...uidsOf(targets, String) },
    simple: simple.map(writeSimpleTag),
  }));

export const readTags = (tags: readonly WrittenTag[]): Tag[] =>
  tags.map(({ targets, simple }) => ({
    targets: { typeValue: targets.typeValue, type: targets.type, ...uidsOf(targets, BigInt) },
    simple: simple.map(readSimpleTag),
  }));
