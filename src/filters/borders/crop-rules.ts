// The page loads this file.
import type { ClipInfo } from '../../engine/clip.ts';

export const SIDES = ['left', 'right', 'top', 'bottom'] as const;
export type Side = (typeof SIDES)[number];
export type Margins = Record<Side, number>;

type Layout = Pick<ClipInfo, 'format' | 'props'>;

/** The smallest crop that keeps colour in its place, and each field's colour with that field. */
export function cropStep({ format, props }: Layout, side: Side): number {
  if (side === 'left' || side === 'right') return 2 ** format.subW;
  return 2 ** format.subH * (props.fieldOrder === 'progressive' ? 1 : 2);
}

export const eachSide = (margin: (side: Side) => number): Margins =>
  Object.fromEntries(SIDES.map((side) => [side, margin(side)])) as Margins;

export const roundedUp = (margins: Margins, clip: Layout): Margins =>
  eachSide((side) => Math.ceil(margins[side] / cropStep(clip, side)) * cropStep(clip, side));
