// A plugin's declarations go into forms, listings and scripts, so they must have the very shape of our own.
import * as z from 'zod';
import { type FilterDescription, GROUPS, SOUND_GROUP } from '../../engine/define-filter.ts';
import { anyOf } from '../../engine/params.ts';
import { FILTER_IDS } from '../../filters/registry.ts';
import { UserError } from '../../platform/errors.ts';
import { checked } from '../requests.ts';

const ALL_GROUPS = [...GROUPS, SOUND_GROUP] as const;
const MOST_FILTERS = 200;
const MOST_PARAMS = 100;

/** What `core` and clips have of their own. */
const MEMBERS =
  'plugins version width height format fps props slice concat repeat frames constructor then reweave sound'.split(' ');

const words = z.string('must be text').regex(/^\P{Cc}{1,1000}$/u, 'must be one line of up to 1000 characters');
const literal = z.union([z.number(), z.string(), z.boolean()]);
const flag = z.boolean().optional();

const param = z.object({
  name: z.string().regex(/^(?!__proto__$)[A-Za-z_]\w{0,63}$/, 'must be letters, digits and underscores'),
  kind: z.enum(['clip', 'sound', 'int', 'float', 'bool', 'choice', 'text', 'planes', 'format', 'file']),
  doc: words,
  required: z.boolean(),
  label: words.optional(),
  unit: words.optional(),
  formats: words.optional(),
  default: z.union([literal, z.array(literal)]).optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  maxLength: z.int().min(1).optional(),
  choices: z.array(literal).min(1).max(1000).optional(),
  labels: z.array(words).optional(),
  advanced: flag,
  optional: flag,
  list: flag,
});

const description = z.object({
  id: z.string().regex(/^[a-z][a-z\d_]{0,31}\.[A-Za-z]\w{0,63}$/, 'must be like "namespace.Name"'),
  title: words,
  summary: words,
  group: z.enum(ALL_GROUPS, `must be ${anyOf(ALL_GROUPS.map((group) => `"${group}"`))}`),
  credit: words.optional(),
  params: z.array(param).max(MOST_PARAMS),
});

export const namespaceOf = ({ id }: { id: string }): string => id.slice(0, id.indexOf('.'));

export function checkDescriptions(data: unknown): FilterDescription[] {
  const listed = checked(z.array(z.looseObject({ id: z.unknown() })).max(MOST_FILTERS), data);
  if (listed.length === 0) throw new UserError('its main module exports no filter that defineFilter has made.');
  const filters = listed.map((each) => checked(description, each, `in ${JSON.stringify(each.id)?.slice(0, 100)}, `));
  const reserved = [...MEMBERS, ...FILTER_IDS.map((id) => namespaceOf({ id }))];
  for (const filter of filters) {
    const namespace = namespaceOf(filter);
    if (reserved.includes(namespace)) throw new UserError(`the namespace "${namespace}" is Reweave's own.`);
    const nodes = filter.params.filter(
      ({ kind }) => kind === 'sound' || (kind === 'clip' && filter.group === SOUND_GROUP),
    );
    if (nodes.map(({ name, kind }) => `${name} ${kind}`).join() !== (filter.group === SOUND_GROUP ? 'sound sound' : ''))
      throw new UserError(
        `${filter.id} must have both the group "Sound" and one parameter \`sound\` with no clips, or neither.`,
      );
    if (filters.find(({ id }) => id === filter.id) !== filter) throw new UserError(`it has ${filter.id} twice.`);
  }
  return filters;
}
