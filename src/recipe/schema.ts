import * as z from 'zod';
import { LONGEST_SCRIPT, MOST_OUTPUTS } from '../script/limits.ts';
import { PACKAGE_NAME, PACKAGE_VERSION } from '../script/names.ts';
import { AUDIO_CODECS, PRESETS, PRORES_PROFILES, VIDEO_CODECS, type VideoCodecName } from './codecs.ts';
import { MAX_RANGES, MAX_SHARED_PARTS, MAX_STEPS, MAX_TEXT } from './limits.ts';

// Compiling checks with `new Function` would break the studio's Content-Security-Policy.
z.config({ jitless: true });

export const RECIPE_VERSION = 1;

const frame = z.int().min(0);
const name = z.string().min(1).max(MAX_TEXT);
/** All, none, or those at these places among the source's tracks of the kind, from 0. */
const trackChoice = z.union([z.boolean(), z.array(z.int().min(0))], 'must be true, false or a list of numbers');

const step = z.strictObject({
  filter: name,
  args: z.record(z.string(), z.unknown()).optional(),
  /** A name by which later steps can take this one's result. */
  as: name.optional(),
  enabled: z.boolean().optional(),
});

const range = z
  .tuple([frame, frame], 'must be a first and a last frame, such as [0, 239]')
  .refine(([first, last]) => first <= last, 'must not end before it starts');

/** A Matroska file in the output's folder: its name, or all that a link to it needs. */
const link = z.union(
  [
    name.regex(/^[^/\\]+\.mkv$/i, "must be the name of an .mkv file in the output's folder"),
    z.strictObject({
      name,
      uid: z.string().regex(/^[\da-f]{32}$/i, 'must be 32 hex digits'),
      seconds: z.number().positive(),
    }),
  ],
  'must be the name of an .mkv file, or its name, uid and seconds',
);

/** Frames that every episode of a series has, and that are played from a file of their own. */
const sharedPart = z.strictObject({ range, title: name, file: link.optional(), creditless: link.optional() });

export const recipeSchema = z.strictObject({
  version: z.literal(RECIPE_VERSION),
  source: z.strictObject({ applyPulldown: z.boolean().optional() }).optional(),
  trims: z.array(range).max(MAX_RANGES).optional(),
  shared: z.array(sharedPart).max(MAX_SHARED_PARTS).optional(),
  steps: z.array(step).max(MAX_STEPS).optional(),
  /** JavaScript that runs after the steps. */
  script: z.string().max(LONGEST_SCRIPT).optional(),
  /** Which of the script's outputs is the result. By default, the lowest. */
  output: z
    .int()
    .min(0)
    .max(MOST_OUTPUTS - 1)
    .optional(),
  /** The version of each plugin that the steps and the script were made with. */
  plugins: z.record(z.string().regex(PACKAGE_NAME), z.string().regex(PACKAGE_VERSION, 'must be like 1.0.0')).optional(),
  title: z.string().max(MAX_TEXT).optional(),
  chapters: z
    .array(z.strictObject({ frame, title: z.string().max(MAX_TEXT).optional() }))
    .max(MAX_RANGES)
    .optional(),
  video: z
    .strictObject({
      codec: z.enum(Object.keys(VIDEO_CODECS) as VideoCodecName[]).optional(),
      crf: z.number().min(0).optional(),
      preset: z.enum(PRESETS).optional(),
      bits: z.int().optional(),
      profile: z.enum(PRORES_PROFILES).optional(),
      bitrate: z.number().min(10).max(1_000_000).optional(),
    })
    .optional(),
  audio: z
    .strictObject({ codec: z.enum(AUDIO_CODECS).optional(), bitrate: z.number().min(8).max(1536).optional() })
    .optional(),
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

export type Recipe = z.infer<typeof recipeSchema>;
export type SharedPart = z.infer<typeof sharedPart>;
export type Link = z.infer<typeof link>;
export type Step = z.infer<typeof step>;
