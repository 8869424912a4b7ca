// Field orders that are measured for each file, so that a recipe need not name one. A file's own flag is often wrong.
import type { Clip } from '../../engine/clip.ts';
import type { BuildContext } from '../../engine/define-filter.ts';
import { type WholeMeasurement, wholeMeasurement } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { choice } from '../../engine/params.ts';
import type { FieldOrder } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import { unrepaired } from '../repair/scenes.ts';
import { diagnose, type Diagnosis } from './diagnosis/diagnose.ts';
import type { DiagnosisOptions } from './diagnosis/options.ts';
import { FIELD_CHOICES, FIELD_OPTIONS, ORDER_CHOICES, ORDER_OPTIONS } from './field-param.ts';

/** Enough to tell the order, for a clip that is made anew whenever an earlier step changes. */
export const QUICK_LOOK: DiagnosisOptions = { sample: 96 };

/** How a clip's fields were made. Steps, presets and findings share it. `keyframes` only make it quicker. */
export function scanOf(
  clip: Clip,
  options: DiagnosisOptions = {},
  keyframes: readonly { readonly frame: number }[] = [],
): WholeMeasurement<Diagnosis> {
  const frames = keyframes.map(({ frame }) => frame);
  return keptFor(clip, ['scan', options.sample, options.threshold, options.parity], () =>
    wholeMeasurement([clip], (context) => diagnose(clip, context, options, frames)),
  );
}

/** The scan of a step's input. Cuts and repairs change no field, so the source's own serves for them all. */
export function scanOfInput(clip: Clip, { footage }: BuildContext): WholeMeasurement<Diagnosis> {
  if (unrepaired(clip) === footage?.trimmed) return scanOf(footage.source, {}, footage.keyframes);
  return scanOf(clip, QUICK_LOOK);
}

/** Where nothing moves the pixels tell nothing, and the flag is the better guide. */
export function orderFound({ fieldOrder, ranges, moving }: Diagnosis, { props }: Clip): FieldOrder {
  const combed = fieldOrder ?? ranges.find((range) => range.fieldOrder)?.fieldOrder;
  return combed ?? (moving > 0 ? 'progressive' : props.fieldOrder);
}

export const measureOrder = async (clip: Clip, context: BuildContext): Promise<FieldOrder> =>
  orderFound(await scanOfInput(clip, context).read(context), clip);

/** For a filter's `create`, which cannot wait for a measurement. */
export function stated<T>(name: string, value: T): Exclude<T, string> {
  if (typeof value !== 'string') return value as Exclude<T, string>;
  throw new UserError(`${name} "${value}" must look at the pictures first, so it works only in a step or a script.`);
}

export const measuredFieldParam = choice(['auto', 'auto-same', ...FIELD_CHOICES], {
  ...FIELD_OPTIONS,
  labels: ['Double rate, order as measured', 'Same rate, order as measured', ...FIELD_OPTIONS.labels],
  doc: `${FIELD_OPTIONS.doc} A measured order is found anew for each video, and one with no comb lines is left as it is.`,
});

export const measuredOrderParam = choice(['auto', ...ORDER_CHOICES], {
  ...ORDER_OPTIONS,
  labels: ['As measured', ...ORDER_OPTIONS.labels],
});

/** An `order` argument as a number. */
export async function settleOrder(order: 'auto' | -1 | 0 | 1, clip: Clip, context: BuildContext): Promise<-1 | 0 | 1> {
  return order === 'auto' ? ({ tff: 1, bff: 0, progressive: -1 } as const)[await measureOrder(clip, context)] : order;
}
