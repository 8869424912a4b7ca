import { UserError } from '../../platform/errors.ts';

type Bound = number | null | undefined;

/** The first and the last frame that a Python slice takes. */
export function sliceRange(
  length: number,
  start: Bound,
  end: Bound,
  stride: Bound,
): { first: number; last: number; step: number } {
  for (const [name, value] of Object.entries({ start, end, step: stride })) {
    if (!Number.isInteger(value ?? 0)) throw new UserError(`${name} must be a whole number, got ${String(value)}.`);
  }
  const step = stride ?? 1;
  if (step === 0) throw new UserError('step cannot be 0.');
  const [lowest, highest] = step > 0 ? [0, length] : [-1, length - 1];
  const place = (bound: Bound, otherwise: number) =>
    typeof bound === 'number' ? Math.min(Math.max(bound < 0 ? bound + length : bound, lowest), highest) : otherwise;
  const first = place(start, step > 0 ? lowest : highest);
  const count = Math.ceil((place(end, step > 0 ? highest : lowest) - first) / step);
  if (count < 1) throw new UserError(`no frames would be left of the clip's ${length}.`);
  return { first, last: first + (count - 1) * step, step };
}
