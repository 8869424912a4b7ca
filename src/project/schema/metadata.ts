// Matroska's editions and tags in a recipe: the same fields, with UIDs in decimal digits and bytes in hexadecimal.
import * as z from 'zod';
import { MAX_RANGES } from '../limits.ts';
import { count, uid } from './values.ts';

const bytes = z.string().regex(/^([\da-f]{2})*$/i, 'must be pairs of hex digits');
const flag = z.boolean().optional();
const words = z.array(z.string()).optional();
const uids = z.array(uid).optional();
const extra = z.array(bytes).optional();

const names = z.array(z.strictObject({ text: z.string(), languages: words, countries: words }));

/** Its times are in nanoseconds. */
const chapter = z.strictObject({
  uid: uid.optional(),
  stringUid: z.string().optional(),
  start: z.number().min(0),
  end: z.number().min(0).optional(),
  names,
  hidden: flag,
  enabled: flag,
  segmentUid: bytes.optional(),
  segmentEditionUid: uid.optional(),
  physicalEquiv: count.optional(),
  trackUids: uids,
  /** Where the ranges play its first frame more than once, the time that it marks, from 1. */
  showing: z.int().min(1).optional(),
  extra,
  get children() {
    return z.array(chapter).max(MAX_RANGES).optional();
  },
});

export const editions = z.array(
  z.strictObject({
    uid: uid.optional(),
    hidden: flag,
    default: flag,
    ordered: flag,
    names: names.optional(),
    chapters: z.array(chapter).max(MAX_RANGES),
    extra,
  }),
);

const simpleTag = z.strictObject({
  name: z.string(),
  value: z.string().optional(),
  /** In place of `value`. */
  binary: bytes.optional(),
  language: z.string().optional(),
  default: flag,
  get children() {
    return z.array(simpleTag).optional();
  },
});

export const tags = z.array(
  z.strictObject({
    targets: z.strictObject({
      typeValue: count.optional(),
      type: z.string().optional(),
      trackUids: uids,
      editionUids: uids,
      chapterUids: uids,
      attachmentUids: uids,
    }),
    simple: z.array(simpleTag),
  }),
);

export type WrittenChapter = z.infer<typeof chapter>;
export type WrittenEdition = z.infer<typeof editions>[number];
export type WrittenSimpleTag = z.infer<typeof simpleTag>;
export type WrittenTag = z.infer<typeof tags>[number];
