// The values that several parts of a recipe share.
import * as z from 'zod';
import { toBcp47 } from '../../matroska/language.ts';
import { AUDIO_CODECS } from '../codecs.ts';
import { MAX_DELAY, MAX_RANGES, MAX_TEXT } from '../limits.ts';

// Compiling checks with `new Function` would break the studio's Content-Security-Policy.
z.config({ jitless: true });

const MAX_PATH = 4096;

export const count = z.int().min(0);
export const name = z.string().min(1).max(MAX_TEXT);
export const text = z.string().max(MAX_TEXT);
export const fileName = z.string().min(1).max(MAX_PATH);
export const language = z.string().refine((code) => toBcp47(code), 'must be a language code, such as en, ger or pt-BR');

/** Matroska's UIDs have 64 bits, which a JSON number cannot hold. */
export const uid = z.union([z.string().regex(/^\d{1,20}$/), count], 'must be a UID in decimal digits');

/** Every time is multiplied by `stretch`, and then `delay` milliseconds are added. */
export const sync = {
  delay: z.number().min(-MAX_DELAY).max(MAX_DELAY).optional(),
  stretch: z.number().positive().optional(),
};

export const writtenRange = z
  .tuple([z.int(), z.int().nullable()], 'must be a first and a last frame, such as [0, 239]')
  .refine(
    ([first, last]) => last === null || first <= last || (first >= 0 && last < 0),
    'must not end before it starts',
  );

export const ranges = z.array(writtenRange).max(MAX_RANGES);

export const step = z.strictObject({
  filter: name,
  args: z.record(z.string(), z.unknown()).optional(),
  /** A name by which later steps can take this one's result. */
  as: name.optional(),
  enabled: z.boolean().optional(),
  /** The source frames that it applies to. Others pass through. */
  ranges: ranges.optional(),
});

export const audio = z.strictObject({
  codec: z.enum(AUDIO_CODECS).optional(),
  bitrate: z.number().min(8).max(1536).optional(),
});
