import type { Clip } from '../../engine/clip.ts';
import { planeSize } from '../../engine/format.ts';
import type { Frame } from '../../engine/frame.ts';
import { choice } from '../../engine/params.ts';
import { resampleTimeline, type Timeline } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';

export const FIELD_CHOICES = [-2, -1, 3, 2, 1, 0] as const;

export const FIELD_OPTIONS = {
  default: -2,
  label: 'Frame rate and field order',
  labels: [
    'Double rate, order from the file',
    'Same rate, order from the file',
    'Double rate, top field first',
    'Double rate, bottom field first',
    'Same rate, keep the top field',
    'Same rate, keep the bottom field',
  ],
  doc: 'Double rate makes a frame of each field, and keeps all the motion. If motion jerks back and forth, try the other order.',
} as const;

/** The `field` argument of the deinterlacers, numbered as in nnedi3. */
export const fieldParam = choice(FIELD_CHOICES, FIELD_OPTIONS);

export const isDoubleRate = (field: number): boolean => field === -2 || field >= 2;

export const fieldTimeline = ({ timeline }: Clip, field: number): Timeline =>
  isDoubleRate(field) ? resampleTimeline(timeline, 1, 2, 2 * timeline.length) : timeline;

/** The input frame that output frame `n` is made from, and whether it keeps that frame's later field. */
export const fieldPosition = (field: number, n: number): { index: number; second: boolean } =>
  isDoubleRate(field) ? { index: n >> 1, second: n % 2 === 1 } : { index: n, second: false };

/** The parity of the rows to keep: 0 for the top field. With no flag on the frame or its clip, the top one is first. */
export function keptParity(field: number, clip: Clip, frame: Pick<Frame, 'props'>, second: boolean): number {
  const flagged = frame.props.fieldOrder === 'progressive' ? clip.props.fieldOrder : frame.props.fieldOrder;
  const topFirst = field < 0 ? flagged !== 'bff' : field % 2 === 1;
  return topFirst === second ? 1 : 0;
}

export const ORDER_CHOICES = [-1, 1, 0] as const;

/** For the `order` argument of the filters that take both fields of a frame. */
export const ORDER_OPTIONS = {
  default: -1,
  label: 'Field order',
  labels: ['From the file', 'Top field first', 'Bottom field first'],
  doc: 'Which field was filmed first. If frames stay combed or motion jerks back and forth, try the other order.',
} as const;

export const isTopFirst = (order: number, clip: Clip): boolean =>
  order === -1 ? clip.props.fieldOrder !== 'bff' : order === 1;

export function requireRows(clip: Clip, least: number): void {
  if (planeSize(clip, clip.format.numPlanes - 1).height >= least) return;
  throw new UserError(
    `every plane must be at least ${least} rows high, got ${clip.height} rows of ${clip.format.name}.`,
  );
}
