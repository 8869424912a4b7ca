// Reads Extract-MKV's media.json: titles by disc, with "" for defaults.
import * as z from 'zod';
import { toBcp47 } from '../../matroska/language.ts';
import { UserError } from '../../platform/errors.ts';
import { checkShape, parseJson } from '../../project/json.ts';
import type { Choice, Entry } from './choice.ts';

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** People write a year in quotes, and the name of the film 1917 without. */
const count = z.preprocess(
  (value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value),
  z.int().min(0),
);
const text = z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string().max(1000));
const flag = z.boolean().optional();

const address = { source: text.optional(), title: text.optional(), index: count };
const labels = {
  name: text.optional(),
  language: z.string().refine(toBcp47, 'must be a language code such as eng').optional(),
  default: flag,
  forced: flag,
  commentary: flag,
};
const cropping = z.strictObject({ left: count, top: count, right: count, bottom: count }).partial().optional();

const entrySchema = z
  .strictObject({
    path: z.preprocess((value) => (Array.isArray(value) ? value.join('/') : value), text),
    name: text,
    year: count,
    version: text,
    season: count,
    episode: count,
    title: text,
    extra: text,
    type: text,
    video: z.array(z.strictObject({ track: z.strictObject(address), ...labels, cropping })),
    audio: z.array(z.strictObject({ track: z.strictObject({ ...address, core: flag }), ...labels })),
    subtitle: z.array(z.strictObject({ track: z.strictObject({ ...address, forced: flag }), ...labels })),
  })
  .partial();

/** A bare number is short for an index. One form to check gives plainer messages than two. */
function withLongTracks(entry: unknown): unknown {
  if (!isObject(entry)) return entry;
  const long = (item: unknown) =>
    isObject(item) && item.track !== undefined && !isObject(item.track)
      ? { ...item, track: { index: item.track } }
      : item;
  return Object.fromEntries(
    Object.entries(entry).map(([key, value]) => [key, Array.isArray(value) ? value.map(long) : value]),
  );
}

function readEntry(data: unknown, origin: string): Entry {
  const { video, audio, subtitle, ...naming } = checkShape(entrySchema, withLongTracks(data), origin, 'the entry');
  const lists = Object.entries({ video, audio, subtitle }).flatMap(([kind, list]) => {
    const short = list?.map((item) =>
      Object.keys(item.track).length === 1 ? { ...item, track: item.track.index } : item,
    );
    return short ? [[kind, short]] : [];
  });
  return { ...naming, ...Object.fromEntries(lists) };
}

/** `name` is the file's, for messages. */
export function parseMediaJson(name: string, source: string): Choice[] {
  const data = parseJson(source, name);
  if (!isObject(data)) throw new UserError(`${name} must hold an object with a key for each disc.`);
  const { '': top = {}, ...discs } = data;
  const defaults = readEntry(isObject(top) && '' in top ? top[''] : top, `${name}, defaults`);
  return Object.entries(discs).flatMap(([disc, listed]) => {
    if (!isObject(listed))
      throw new UserError(`${name}: the disc "${disc}" must be an object with a key for each title.`);
    const { '': own = {}, ...titles } = listed;
    const common = { ...defaults, ...readEntry(own, `${name}, defaults of ${disc}`) };
    return Object.entries(titles).map(([title, entry]) => ({
      disc,
      title,
      entry: { ...common, ...readEntry(entry, `${name}, title ${title} of ${disc}`) },
    }));
  });
}
