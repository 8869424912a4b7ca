import type { ClipSummary } from './types.ts';

export const SIDES = ['left', 'right', 'top', 'bottom'] as const;
export type Side = (typeof SIDES)[number];

/** The smallest crop that keeps colour in its place, and each field's colour with that field. */
export function cropStep({ format, props }: Pick<ClipSummary, 'format' | 'props'>, side: Side): number {
  if (side === 'left' || side === 'right') return 2 ** format.subW;
  return 2 ** format.subH * (props.fieldOrder === 'progressive' ? 1 : 2);
}
