import type { AnyFilter } from '../engine/define-filter.ts';
import { suggestion } from '../engine/suggest.ts';
import { UserError } from '../platform/errors.ts';
import * as aa from './aa/index.ts';
import * as borders from './borders/index.ts';
import * as dehalo from './dehalo/index.ts';
import * as fields from './fields/index.ts';
import * as noise from './noise/index.ts';
import * as placebo from './placebo/index.ts';
import * as resize from './resize/index.ts';
import * as rgvs from './rgvs/index.ts';
import * as std from './std/index.ts';
import * as vsutil from './vsutil/index.ts';
import * as warp from './warp/index.ts';

/** Each family's index.ts exports its filters, and nothing else. */
const FAMILIES: Record<string, AnyFilter>[] = [
  aa,
  borders,
  dehalo,
  fields,
  noise,
  placebo,
  resize,
  rgvs,
  std,
  vsutil,
  warp,
];

export const FILTERS: readonly AnyFilter[] = FAMILIES.flatMap((family) => Object.values(family));

const byId = new Map(
  FILTERS.flatMap((filter) => [filter.description.id, ...(filter.description.aliases ?? [])].map((id) => [id, filter])),
);

/** With the aliases. */
export const FILTER_IDS: readonly string[] = [...byId.keys()];

export function findFilter(id: string): AnyFilter {
  const filter = byId.get(id);
  if (!filter) throw new UserError(`There is no filter "${id}"${suggestion(id, FILTER_IDS)}`);
  return filter;
}
