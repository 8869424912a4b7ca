import * as z from 'zod';
import { LONGEST_SCRIPT, MOST_OUTPUTS } from '../script/limits.ts';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../script/names.ts';
import { PRESETS, VIDEO_CODECS, type VideoCodecName } from './codecs.ts';
import { MAX_COPIES, MAX_INPUTS, MAX_RANGES, MAX_SHARED_PARTS, MAX_STEPS, MAX_TRACKS } from './limits.ts';
import { attachment, fileNames, generateChapters, inputSettings, matroska, size, split } from './schema/files.ts';
import { editions, tags } from './schema/metadata.ts';
import { trackEntry } from './schema/tracks.ts';
import { audio, count, fileName, name, ranges, step, text, writtenRange } from './schema/values.ts';

export const RECIPE_VERSION = 2;

/** All, none, or those at these places among the source's tracks of the kind, from 0. */
const trackChoice = z.union([z.boolean(), z.array(count)], 'must be true, false or a list of numbers');

const range = z
  .tuple([count, count], 'must be a first and a last frame, such as [0, 239]')
  .refine(([first, last]) => first <= last, 'must not end before it starts');

/** A Matroska file in the output's folder: its name, or all that a link to it needs. */
const link = z.union(
  [
    name.regex(/^[^/\\]+\.mkv$/i, "must be the name of an .mkv file in the output's folder"),
    z.strictObject({
      name,
      uid: z.string().regex(/^[\da-f]{32}$/i, 'must be 32 hex digits'),
      seconds: z.number().positive(),
      /** Its picture size and the kinds of its tracks, which are held against the episode's. */
      size: z.tuple([count, count]).optional(),
      tracks: z
        .array(z.enum(['video', 'audio', 'subtitles', 'other']))
        .max(MAX_TRACKS)
        .optional(),
    }),
  ],
  'must be the name of an .mkv file, or its name, uid and seconds',
);

/** Frames that every episode of a series has, and that are played from a file of their own. */
const sharedPart = z.strictObject({ range, title: name, file: link.optional(), creditless: link.optional() });

const IN_KILOBITS = 'must be a number of kbit/s from 10 to 1000000';
const kilobits = z.number(IN_KILOBITS).min(10, IN_KILOBITS).max(1_000_000, IN_KILOBITS);

/** In ISO 8601. Without a zone, it is what a clock showed. */
const date = z.union(
  [z.iso.datetime({ offset: true, local: true }), z.iso.date()],
  'must be like 1998-07-04T14:30:00Z',
);

const settings = z.strictObject({
  /** Version 2 only adds keys, so a version 1 recipe needs no migration. */
  version: z.literal([1, RECIPE_VERSION]),
  /** Files that follow the main input, with all their tracks and chapters. Frame numbers count through them. */
  append: fileNames.optional(),
  /** Settings for single inputs, by their names. */
  inputs: z.record(fileName, inputSettings).optional(),
  /**
   * By default, time counts from the first picture. With `stored`, it is as in mkvmerge: every input keeps the times
   * that it is stored with, and joined files must fit, so that a copy needs no index.
   */
  timing: z.enum(['picture', 'stored']).optional(),
  source: z
    .strictObject({
      applyPulldown: z.boolean().optional(),
      /** The number of one of a broadcast's programmes. */
      programme: count.optional(),
      /** One of several videos, by its PID or track id, or by its index where the container has no ids. */
      videoStream: count.optional(),
    })
    .optional(),
  trims: ranges.optional(),
  /** What is done to kept pictures of another shape than the rest. By default they are padded with bars. */
  fit: z.enum(['pad', 'stretch']).optional(),
  /** The ranges to keep in seconds, for an output with no pictures. An end of null is the very end. */
  timeTrims: z
    .array(
      z
        .tuple([z.number().min(0), z.number().min(0).nullable()])
        .refine(([from, to]) => to === null || from < to, 'must end after it starts'),
    )
    .max(MAX_RANGES)
    .optional(),
  shared: z.array(sharedPart).max(MAX_SHARED_PARTS).optional(),
  steps: z.array(step).max(MAX_STEPS).optional(),
  /** JavaScript that runs after the steps. */
  script: z.string().max(LONGEST_SCRIPT).optional(),
  /** Makes `script` a VapourSynth script, in Python. */
  python: z
    .strictObject({
      /** The name of its file. */
      name: name.regex(/^[^/\\]+$/, 'must be a name without a folder'),
      /** The file, as the script names it, that stands for the main input. */
      source: z.string().max(4096).optional(),
      /** Global variables, as from vspipe's `-a`. */
      args: z.record(name, z.string().max(LONGEST_SCRIPT)).optional(),
    })
    .optional(),
  /** Which of the script's outputs is the result. By default, the lowest. */
  output: z
    .int()
    .min(0)
    .max(MOST_OUTPUTS - 1)
    .optional(),
  /** The version of each plugin that the steps and the script were made with. */
  plugins: z.record(z.string().regex(PACKAGE_NAME), z.string().regex(PACKAGE_VERSION, 'must be like 1.0.0')).optional(),
  title: text.optional(),
  chapters: z
    .array(z.strictObject({ frame: count, title: text.optional() }))
    .max(MAX_RANGES)
    .optional(),
  /** In place of the inputs' chapters, in the time of the source. */
  editions: editions.optional(),
  generateChapters: generateChapters.optional(),
  /** In place of the inputs' global tags. */
  tags: tags.optional(),
  attachments: z.array(attachment).max(MAX_INPUTS).optional(),
  /** When it was shot. */
  date: date.optional(),
  /** What was shot from a source frame on, and when. Each holds until the next, or until the camera's date jumps. */
  events: z
    .array(z.strictObject({ frame: count, title: text.optional(), date: date.optional() }))
    .max(MAX_RANGES)
    .optional(),
  /** The least pause of the camera, in seconds, that counts as a jump of its date. */
  eventGap: z.number().min(0).optional(),
  video: z
    .strictObject({
      codec: z.enum(Object.keys(VIDEO_CODECS) as VideoCodecName[]).optional(),
      crf: z.number().min(0).optional(),
      preset: z.enum(PRESETS).optional(),
      bits: z.int().optional(),
      profile: name.optional(),
      tune: name.optional(),
      level: z.union([z.number(), name], 'must be a level, such as 4.1').optional(),
      /** The average, in place of a quality, and the most in any second. Both are in kbit/s. */
      bitrate: kilobits.optional(),
      maxrate: kilobits.optional(),
      /** The most frames from one keyframe to the next. */
      keyint: z.int().min(1).max(100_000).optional(),
      /** Source frames that get another quality than `crf`. */
      ranges: z
        .array(z.strictObject({ frames: writtenRange, crf: z.number().min(0) }))
        .max(MAX_RANGES)
        .optional(),
      params: z
        .union([text, z.record(name, z.union([text, z.number(), z.boolean()]))], 'must be like { "ref": 4 } or "ref=4"')
        .optional(),
      /** A larger picture is scaled down until its shorter side has this many pixels. */
      resolution: z.int().min(16).max(8640).optional(),
    })
    .optional(),
  audio: audio.optional(),
  /** The output's tracks, in order. Without it, all are kept. */
  tracks: z.array(trackEntry).max(MAX_TRACKS).optional(),
  split: split.optional(),
  /** Where the output's name does not say. */
  container: z.enum(['mkv', 'mp4', 'mov', 'webm']).optional(),
  /** The most that each output file may take. The video is encoded to fill it. */
  size: size.optional(),
  /** The plan picks, or insists on, what phones, televisions and browsers play. */
  plays: z.literal('anywhere').optional(),
  matroska: matroska.optional(),
  keep: z
    .strictObject({
      audio: trackChoice.optional(),
      subtitles: trackChoice.optional(),
      attachments: z.boolean().optional(),
      chapters: z.boolean().optional(),
      tags: z.boolean().optional(),
    })
    .optional(),
});

/** A further output of the same run. In its name, `{name}` is that of the first without its extension. */
const copy = settings
  .pick({ video: true, audio: true, plays: true, size: true, split: true, tracks: true, steps: true })
  .extend({
    name: name.regex(
      /^[^/\\]+\.(mkv|mp4|mov|webm)$/i,
      "must be the name of an .mkv, .mp4, .mov or .webm file in the output's folder",
    ),
  });

export const recipeSchema = settings.extend({ copies: z.array(copy).max(MAX_COPIES).optional() });

export type Recipe = z.infer<typeof recipeSchema>;
export type SharedPart = z.infer<typeof sharedPart>;
export type Link = z.infer<typeof link>;
export type Step = z.infer<typeof step>;
