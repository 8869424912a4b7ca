// What the one-step repairs have in common: one control, and a strength that they measure for themselves.
import { markAsCostly } from '../../engine/cache.ts';
import { type Clip, isClip } from '../../engine/clip.ts';
import {
  type Arguments,
  type BuildContext,
  defineFilter,
  type Filter,
  type FilterDeclaration,
  type Params,
} from '../../engine/define-filter.ts';
import { choice, clip, float, type FormatRule, INTEGER } from '../../engine/params.ts';
import type { FieldOrder } from '../../engine/props.ts';
import { measureOrder } from '../fields/measured-order.ts';
import { markAsRepaired, unrepaired } from './scenes.ts';

const commonParams = (accepts: FormatRule) => ({
  clip: clip({ accepts }),
  amount: float({
    default: 1,
    min: 0,
    max: 2,
    label: 'Less or more',
    doc: '1 is as much as the picture needs, which is measured scene by scene. 0 changes nothing.',
  }),
  scan: choice(['auto', 'progressive', 'tff', 'bff'], {
    default: 'auto',
    advanced: true,
    label: 'Fields',
    labels: ['As measured', 'Progressive', 'Interlaced, top field first', 'Interlaced, bottom field first'],
    doc: 'The two fields of interlaced video are never mixed. This is measured on the source, and read from the flag after other steps.',
  }),
});

type CommonParams = ReturnType<typeof commonParams>;

/** What a repair is given besides its own parameters. `amount` is above 0. */
export interface RepairInput {
  readonly clip: Clip;
  readonly amount: number;
  readonly order: FieldOrder;
}

export interface RepairDeclaration<P extends Params> extends Omit<
  FilterDeclaration<P>,
  'create' | 'analyse' | 'advise' | 'files'
> {
  /** 8 to 16-bit integer by default. */
  readonly accepts?: FormatRule;
  /** Keeps the clip's size, format and frames. `params` are the expert's, and all `advanced`. */
  repair(args: RepairInput & Arguments<P>): Clip;
}

const sameFields = new WeakMap<Clip, Clip>();

/** For a step that is no repair, but leaves both fields where they were. */
export function withSameFields(result: Clip, input: Clip): Clip {
  if (result !== input) sameFields.set(result, input);
  return result;
}

/** The clip before all the repairs, even crops and such steps that led to this one. */
function fieldsOrigin(later: Clip, source?: Clip): Clip {
  const clip = unrepaired(later);
  const { framing, height, inputs } = clip;
  const isCrop = typeof framing === 'object' && framing.height === height && framing.top % 2 === 0;
  const before = isCrop ? inputs[0] : sameFields.get(clip);
  return clip !== source && isClip(before) ? fieldsOrigin(before, source) : clip;
}

/** A capture's flag is often wrong. After a step that may have changed the fields, the flag is that step's word. */
export async function orderOf(clip: Clip, context: BuildContext): Promise<FieldOrder> {
  const origin = fieldsOrigin(clip, context.footage?.trimmed);
  return origin === context.footage?.trimmed ? measureOrder(origin, context) : clip.props.fieldOrder;
}

export function defineRepair<P extends Params>({
  accepts = INTEGER,
  params,
  repair,
  ...about
}: RepairDeclaration<P>): Filter<CommonParams & P> {
  const common: CommonParams = commonParams(accepts);
  type Given = Arguments<typeof common & P>;

  function make(args: Given, found?: FieldOrder): Clip {
    const { clip, amount, scan } = args as Arguments<typeof common>;
    if (amount === 0) return clip;
    const order = scan === 'auto' ? (found ?? clip.props.fieldOrder) : scan;
    const result = repair({ ...(args as Arguments<P>), clip, amount, order });
    [clip, result].forEach(markAsCostly);
    return markAsRepaired(result, clip);
  }

  return defineFilter<CommonParams & P>({
    credit: 'Reweave',
    ...about,
    params: { ...common, ...params },
    create: (args: Given) => make(args),
    async analyse(args: Given, context) {
      const { clip, amount, scan } = args as Arguments<typeof common>;
      return make(args, scan === 'auto' && amount > 0 ? await orderOf(clip, context) : undefined);
    },
  });
}
