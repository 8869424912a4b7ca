// A recipe's output tracks.
import * as z from 'zod';
import { MAX_STEPS } from '../limits.ts';
import { tags } from './metadata.ts';
import { audio, count, fileName, language, step, sync, text, uid } from './values.ts';

/** Each key narrows the choice, in this order. */
const selector = z.strictObject({
  file: fileName.optional(),
  /** Without one, only sound and subtitles are picked, unless `uid` or `id` names the track. */
  type: z.enum(['video', 'audio', 'subtitles', 'other']).optional(),
  language: language.optional(),
  uid: uid.optional(),
  /** The container's own number for the stream: a PID, a stream id or an MP4 track id. */
  id: count.optional(),
  /** Only tracks that no other entry picks. */
  others: z.literal(true).optional(),
  index: count.optional(),
});

const timing = {
  ...sync,
  /** A timecodes file that gives the packets new times. */
  timestamps: fileName.optional(),
  /** In nanoseconds. Video gets new times from it. */
  defaultDuration: z.number().positive().optional(),
};

const flag = z.boolean().optional();
const code = z.int().min(0).max(255).optional();
const counts = (length: number) => z.array(count).length(length).optional();
const points = (length: number) =>
  z
    .array(z.number().min(0).max(1))
    .length(2 * length)
    .optional();
const angle = (limit: number) => z.number().min(-limit).max(limit).optional();

/** What is set in the track's header. `src/project/track-header.ts` says what each does. */
const header = z.strictObject({
  /** An empty one removes the name. */
  name: text.optional(),
  language: language.optional(),
  default: flag,
  forced: flag,
  enabled: flag,
  hearingImpaired: flag,
  visualImpaired: flag,
  textDescriptions: flag,
  original: flag,
  commentary: flag,
  compression: z.enum(['none', 'zlib']).optional(),
  /** The rate at which AAC with SBR plays, where the stream cannot say. */
  outputSampleRate: z.number().positive().optional(),
  displaySize: z.array(z.int().min(1)).length(2).optional(),
  aspectRatio: z.number().positive().optional(),
  aspectFactor: z.number().positive().optional(),
  /** Left, top, right and bottom. */
  cropping: counts(4),
  fieldOrder: code,
  stereoMode: code,
  matrix: code,
  bitsPerChannel: code,
  chromaSubsample: counts(2),
  cbSubsample: counts(2),
  chromaSiting: counts(2),
  range: code,
  transfer: code,
  primaries: code,
  maxContentLight: count.optional(),
  maxFrameLight: count.optional(),
  chromaticity: points(3),
  whitePoint: points(1),
  maxLuminance: z.number().min(0).optional(),
  minLuminance: z.number().min(0).optional(),
  projectionType: code,
  yaw: angle(180),
  pitch: angle(90),
  rotation: angle(180),
});

/** A track of an appended file that goes on from this one, with a timing of its own. */
const part = z.strictObject({ from: selector, ...timing });

export const trackEntry = z.strictObject({
  from: selector,
  /** False leaves the tracks out, and keeps their place and settings. */
  keep: flag,
  ...header.shape,
  ...timing,
  /** For a sound track: filters whose ids start with `sound.`. */
  steps: z.array(step).max(MAX_STEPS).optional(),
  /** Draws subtitles into the picture, in place of keeping them as a track: all of them, or the forced ones. */
  burn: z.union([z.boolean(), z.literal('forced')], 'must be true, false or "forced"').optional(),
  /** In place of the recipe's own. */
  audio: audio.optional(),
  /** In place of the track's own tags: a list, or the name of a tags file. */
  tags: z.union([tags, fileName], 'must be a list of tags or the name of a file').optional(),
  /** In place of pairing by type and language. The timing above then holds for the first part alone. */
  parts: z.array(part).optional(),
});

export type TrackEntry = z.infer<typeof trackEntry>;
export type TrackSelector = z.infer<typeof selector>;
export type TrackHeader = z.infer<typeof header>;
export type TrackTiming = Omit<z.infer<typeof part>, 'from'>;
