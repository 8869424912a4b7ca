// Whatever comes out of the sandbox may have been forged by the script, so all of it is checked here.
import * as z from 'zod';
import { MAX_SIDE } from '../engine/clip.ts';
import { UserError } from '../platform/errors.ts';
import { MOST_CACHE_MEGABYTES, MOST_OUTPUTS, MOST_SOUND_CALLS } from './limits.ts';

// Compiling checks with `new Function` would break the studio's Content-Security-Policy.
z.config({ jitless: true });

const index = z.int().min(0);
const clip = z.strictObject({ clip: index });
const value = z.union([z.number(), z.string(), z.boolean(), clip], 'must be a number, text, true, false or a clip');
const propValue = z.union(
  [z.number(), z.string().max(1000), z.boolean(), z.array(z.number()).max(1000)],
  'must be a number, short text, true, false or a list of numbers',
);
const side = z.int().min(1).max(MAX_SIDE).optional();

const plain = z.union([z.number(), z.string(), z.boolean()]);
const path = z.string().max(4096);
const foreignValue = z.union([plain, z.array(plain), z.null()]);
const soundCall = z.strictObject({
  filter: z.string(),
  args: z.record(z.string(), z.union([plain, z.array(plain)], 'must be a plain value or a list of them')),
});
const soundCalls = z.array(soundCall).max(MOST_SOUND_CALLS, `must have at most ${MOST_SOUND_CALLS} filters`);

const kernelCall = z.strictObject({
  op: z.literal('kernel'),
  language: z.enum(['wasm', 'wgsl']),
  plugin: z.string(),
  file: z.string(),
  name: z.string(),
  clips: z.array(clip).min(1).max(8),
  args: z.array(z.number()).max(64).default([]),
  planes: z.array(index).optional(),
  format: z.string().optional(),
  width: side,
  height: side,
});

export const request = z.discriminatedUnion('op', [
  z.object({
    op: z.literal('filter'),
    id: z.string(),
    args: z.record(z.string(), z.union([value, z.array(value)], 'must be a plain value, a clip or a list of them')),
    /** The clip before the dot in `clip.std.Crop()`. */
    chained: clip.optional(),
  }),
  z.object({
    op: z.literal('perFrame'),
    clip,
    clips: z.array(clip).max(32),
    callback: index,
  }),
  z.object({ op: z.literal('frame'), of: clip, n: z.int() }),
  z.object({ op: z.literal('row'), of: clip, n: z.int(), plane: z.int(), y: z.int() }),
  z.object({ op: z.literal('rows'), of: clip, n: z.int(), plane: z.int(), top: z.int() }),
  z.object({ op: z.literal('pixels'), plane: index, offset: index, data: z.string() }),
  z.object({ op: z.literal('list'), path }),
  z.object({ op: z.literal('read'), path, offset: index }),
  z.object({ op: z.literal('source'), path, pulldown: z.boolean(), isImage: z.boolean() }),
  z.object({ op: z.literal('nearest'), name: z.string().max(200) }),
  z.object({
    op: z.literal('standIn'),
    name: z.string().max(200),
    of: clip,
    positional: z.array(foreignValue).max(200),
    named: z.record(z.string(), foreignValue),
  }),
  z.object({ op: z.literal('still'), of: clip, n: z.int(), props: z.record(z.string(), propValue) }),
  z.object({ op: z.literal('scenes'), of: clip }),
  z.object({ op: z.literal('clip'), name: z.string() }),
  z.object({ op: z.literal('sound'), call: soundCall }),
  z.object({ op: z.literal('describe') }),
  z.object({ op: z.literal('module'), plugin: z.string(), file: z.string().optional() }),
  z.object({
    op: z.literal('log'),
    level: z.enum(['info', 'warning', 'error', 'advice']),
    text: z.string(),
    line: index.optional(),
  }),
  kernelCall,
]);

export type Request = z.infer<typeof request>;
export type RequestFor<Op extends Request['op']> = Extract<Request, { op: Op }>;

/** One that can be set, but neither shown nor written. */
const refusedOutput = z.object({ index, refusal: z.string().max(1000) });

export const scriptResult = z.object({
  outputs: z.array(z.union([z.object({ index, clip, alpha: clip.optional() }), refusedOutput])).max(MOST_OUTPUTS),
  sound: soundCalls.default([]),
  threads: z.int().min(1).optional(),
  cacheMegabytes: z.number().min(1).max(MOST_CACHE_MEGABYTES).optional(),
});

export const filterResult = clip;

export const soundResult = z.object({ steps: soundCalls });

export const frameResult = z.object({
  of: clip,
  /** From ModifyFrame: which frame of that clip, and its new properties. */
  n: z.int().optional(),
  props: z.record(z.string(), propValue).optional(),
  /** Clips that the script has no way to name again. */
  forgotten: z.array(index),
});

/** `subject` starts the message. */
export function checked<Schema extends z.ZodType>(schema: Schema, data: unknown, subject = ''): z.infer<Schema> {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  const name = path.findLast((key) => typeof key === 'string') ?? 'the value';
  throw new UserError(`${subject}${name} ${message.startsWith('must') ? message : `is not valid (${message})`}.`);
}
