// What a recipe says about the files that it reads, and about those that it writes.
import * as z from 'zod';
import { MAX_INPUTS } from '../limits.ts';
import { bytesOf, SIZE } from '../sizes.ts';
import { count, fileName, language, name, sync, text } from './values.ts';

export const fileNames = z.array(fileName).max(MAX_INPUTS);

/** By name, or by place from 1. */
const attachmentList = z.array(z.union([z.string(), z.int().min(1)])).optional();

export const inputSettings = z.strictObject({
  /** The file that this name stands for, where one file is used twice with different settings. */
  file: fileName.optional(),
  /** Files that follow this one. Those that follow the main input are in the recipe's own `append`. */
  append: fileNames.optional(),
  /** The encoding of a text file. */
  charset: name.optional(),
  /** False leaves its chapters out. */
  chapters: z.union([z.literal(false), z.strictObject(sync)], 'must be false, or a delay and a stretch').optional(),
  /** False leaves its global tags out. True keeps them all, even those that an earlier part has too. */
  tags: z.boolean().optional(),
  /** False leaves them all out. Those in `once` go into the first file of a split only. */
  attachments: z
    .union(
      [z.literal(false), z.strictObject({ except: attachmentList, once: attachmentList })],
      'must be false, or lists named except and once',
    )
    .optional(),
});

export const attachment = z.strictObject({
  file: fileName,
  name: text.optional(),
  mimeType: text.optional(),
  description: z.string().optional(),
  /** Only the first file of a split gets it. */
  once: z.boolean().optional(),
});

const seconds = z.number().min(0);

/** Bytes, or text such as "4GB" (powers of ten) or "700MiB". */
export const size = z.custom<number | string>(
  (value) =>
    (Number.isSafeInteger(value) || (typeof value === 'string' && SIZE.test(value))) &&
    bytesOf(value as number | string) >= 1,
  'must be a size, such as "25MB", "4.7GB" or "700MiB"',
);

const maxFiles = z.int().min(2).optional();
/** With `joined`, it goes in the same file as the one before it. */
const kept = z.array(
  z.strictObject({ start: seconds.optional(), end: seconds.optional(), joined: z.boolean().optional() }),
);

export const split = z.union(
  [
    /** With `changes`, a file starts wherever the kept pictures or sound become another kind. */
    z.enum(['ranges', 'chapters', 'changes', 'dates', 'blanks']),
    /** No file is larger. */
    z.strictObject({ size, maxFiles }),
    /** As in mkvmerge, a file ends at the first keyframe after it has grown this large. */
    z.strictObject({ afterSize: size, maxFiles }),
    z.strictObject({ duration: seconds.positive(), maxFiles }),
    z.strictObject({ times: z.array(seconds), maxFiles }),
    /** Frames of the result and chapters count from 1, as in mkvmerge. No chapters at all means every one. */
    z.strictObject({ frames: z.array(count), maxFiles }),
    z.strictObject({ chapters: z.array(count), maxFiles }),
    /** Only these parts of the result are written, in seconds or in frames. */
    z.strictObject({ parts: kept.min(1), maxFiles }),
    z.strictObject({ frameParts: kept.min(1), maxFiles }),
  ],
  'must be "ranges", "chapters", "dates", "blanks", { "size": "4GB" } or { "duration": 600 }',
);

export const generateChapters = z.strictObject({
  /** At the start of each joined file, where the date jumps, after each blank stretch, or at this interval in seconds. */
  every: z.union(
    [z.enum(['part', 'dates', 'blanks']), seconds.positive()],
    'must be "part", "dates", "blanks" or a number of seconds',
  ),
  /** mkvmerge's template, such as `Chapter <NUM:2>`. */
  name: text.optional(),
});

/** `=` and the name of a file stands for that file's UID. */
const segmentUid = z.string().regex(/^([\da-f]{32}|=.+)$/is, 'must be 32 hex digits, or "=" and the name of a file');
const flag = z.boolean().optional();

export const matroska = z.strictObject({
  webm: flag,
  /** An output that holds all of the main input stands in for it, in the links to it and from it. */
  keepUids: flag,
  /** For the output files in turn. */
  segmentUids: z.array(segmentUid).optional(),
  previousUid: segmentUid.optional(),
  nextUid: segmentUid.optional(),
  /** A segment info file. */
  segmentInfo: fileName.optional(),
  /** The files of a split link to each other, and share one clock. */
  link: flag,
  /** With `track`, each appended track goes on from its own end rather than from that of the longest. */
  appendMode: z.enum(['file', 'track']).optional(),
  /** For tracks that have none. */
  defaultLanguage: language.optional(),
  /** For chapters that have none. */
  chapterLanguage: language.optional(),
  timestampScale: z.int().min(1000).max(10_000_000).optional(),
  noDate: flag,
  noCues: flag,
  noLacing: flag,
  noStatistics: flag,
});

export type InputSettings = z.infer<typeof inputSettings>;
export type NewAttachment = z.infer<typeof attachment>;
export type Split = z.infer<typeof split>;
export type MatroskaSettings = z.infer<typeof matroska>;
