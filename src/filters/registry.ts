import type { AnyFilter } from '../engine/define-filter.ts';
import type { Sound } from '../engine/sound/sound.ts';
import { suggestion } from '../engine/suggest.ts';
import { UserError } from '../platform/errors.ts';
import * as aa from './aa/index.ts';
import * as borders from './borders/index.ts';
import * as colour from './colour/index.ts';
import * as composite from './composite/index.ts';
import * as dehalo from './dehalo/index.ts';
import * as descale from './descale/index.ts';
import * as fields from './fields/index.ts';
import * as fit from './fit/index.ts';
import * as noise from './noise/index.ts';
import * as ort from './ort/index.ts';
import * as placebo from './placebo/index.ts';
import * as resize from './resize/index.ts';
import * as rgvs from './rgvs/index.ts';
import * as sound from './sound/index.ts';
import * as spots from './spots/index.ts';
import * as std from './std/index.ts';
import * as steady from './steady/index.ts';
import * as text from './text/index.ts';
import * as upscale from './upscale/index.ts';
import * as vsutil from './vsutil/index.ts';
import * as warp from './warp/index.ts';

/** Each family's index.ts exports its filters, and nothing else. */
const FAMILIES: Record<string, AnyFilter>[] = [
  aa,
  borders,
  colour,
  composite,
  dehalo,
  descale,
  fields,
  fit,
  noise,
  ort,
  placebo,
  resize,
  rgvs,
  spots,
  std,
  steady,
  text,
  upscale,
  vsutil,
  warp,
];

/** The filters of pictures. */
export const FILTERS: readonly AnyFilter[] = FAMILIES.flatMap((family) => Object.values(family));

const byId = new Map(
  FILTERS.flatMap((filter) => [filter.description.id, ...(filter.description.aliases ?? [])].map((id) => [id, filter])),
);

/** With the aliases. */
export const FILTER_IDS: readonly string[] = [...byId.keys()];

export function findFilter(id: string): AnyFilter {
  const filter = byId.get(id);
  if (filter) return filter;
  if (SOUND_FILTER_IDS.includes(id)) throw new UserError(`${id} works on sound, so it belongs in a track's steps.`);
  throw new UserError(`There is no filter "${id}"${suggestion(id, FILTER_IDS)}`);
}

export const SOUND_FILTERS: readonly AnyFilter<Sound>[] = Object.values(sound);

export const SOUND_FILTER_IDS: readonly string[] = SOUND_FILTERS.map(({ description }) => description.id);

export function findSoundFilter(id: string): AnyFilter<Sound> {
  if (SOUND_FILTER_IDS.includes(id)) return SOUND_FILTERS[SOUND_FILTER_IDS.indexOf(id)];
  if (byId.has(id)) throw new UserError(`${id} works on pictures, so it cannot be one of a track's steps.`);
  throw new UserError(`There is no sound filter "${id}"${suggestion(id, SOUND_FILTER_IDS)}`);
}
