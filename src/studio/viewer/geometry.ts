// Where pictures lie on the stage. The "sheet" is the source as it is displayed: its pixel aspect applied, and turned.
import type { Rect, Size } from '../../engine/format.ts';
import { turnedSize, turnsOf } from '../../engine/framing.ts';
import { toNumber } from '../../engine/rational.ts';
import type { ClipSummary } from '../services/types.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

type Displayed = Pick<ClipSummary, 'width' | 'height'> & {
  readonly props: Pick<ClipSummary['props'], 'sar' | 'rotation'>;
};

/** A picture before it is turned about its centre. `turns` counts quarter turns counter-clockwise. */
export interface Placement extends Size {
  readonly centre: Point;
  readonly turns: number;
}

function turnPoint(point: Point, turns: number): Point {
  return turns === 0 ? point : turnPoint({ x: point.y, y: -point.x }, turns - 1);
}

const stretched = (clip: Displayed): Size => ({ width: clip.width * toNumber(clip.props.sar), height: clip.height });

export const displaySize = (clip: Displayed): Size => turnedSize(stretched(clip), turnsOf(clip));

export const fitScale = (inner: Size, outer: Size): number =>
  Math.min(outer.width / inner.width, outer.height / inner.height);

/** Lays a clip over the part of the source that it shows, measured from the sheet's centre. It is never distorted. */
export function placeOnSheet(clip: Displayed, window: Rect, source: Displayed): Placement {
  const whole = stretched(source);
  const centre = {
    x: (window.left + window.width / 2 - 0.5) * whole.width,
    y: (window.top + window.height / 2 - 0.5) * whole.height,
  };
  const room = turnedSize({ width: window.width * whole.width, height: window.height * whole.height }, turnsOf(source));
  const hasItsPixels =
    Math.round(window.width * source.width) === clip.width && Math.round(window.height * source.height) === clip.height;
  // A picture that is only given another shape keeps its rows beside the source's, and may stand out at the sides.
  const scale = hasItsPixels && turnsOf(clip) === turnsOf(source) ? 1 : fitScale(displaySize(clip), room);
  const { width, height } = stretched(clip);
  return {
    centre: turnPoint(centre, turnsOf(source)),
    width: width * scale,
    height: height * scale,
    turns: turnsOf(clip),
  };
}

/** The smallest upright box around some placements. */
export function boundsOf(placements: readonly Placement[]): Placement {
  const edges = (axis: 'x' | 'y', side: 'width' | 'height') =>
    placements.flatMap((each) =>
      [-1, 1].map((sign) => each.centre[axis] + (sign * turnedSize(each, each.turns)[side]) / 2),
    );
  const [xs, ys] = [edges('x', 'width'), edges('y', 'height')];
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return {
    centre: { x: (left + right) / 2, y: (top + bottom) / 2 },
    width: right - left,
    height: bottom - top,
    turns: 0,
  };
}

/** Moves a placement from the sheet to a pane that has `focus` at its middle. */
export function placeOnPane(placement: Placement, pane: Size, focus: Point, scale: number): Placement {
  const centre = {
    x: pane.width / 2 + (placement.centre.x - focus.x) * scale,
    y: pane.height / 2 + (placement.centre.y - focus.y) * scale,
  };
  return { ...placement, centre, width: placement.width * scale, height: placement.height * scale };
}

/** Where a point falls in a picture as it is stored: from 0 to 1 on each axis inside it. */
export function withinPicture({ centre, width, height, turns }: Placement, point: Point): Point {
  const { x, y } = turnPoint({ x: point.x - centre.x, y: point.y - centre.y }, (4 - turns) % 4);
  return { x: x / width + 0.5, y: y / height + 0.5 };
}

/** The part of a picture that a pane shows, in fractions of its sides as it is stored. It may reach past them. */
export function visiblePart(placement: Placement, pane: Size): Rect {
  const [a, b] = [0, 1].map((far) => withinPicture(placement, { x: far * pane.width, y: far * pane.height }));
  return { left: Math.min(a.x, b.x), top: Math.min(a.y, b.y), width: Math.abs(a.x - b.x), height: Math.abs(a.y - b.y) };
}

/** The focus nearest to `wanted` that leaves no gap beside a picture larger than the pane, and centres a smaller one. */
export function clampFocus(wanted: Point, bounds: Placement, pane: Size, scale: number): Point {
  const clamp = (axis: 'x' | 'y', side: 'width' | 'height') => {
    const slack = Math.max(0, bounds[side] - pane[side] / scale) / 2;
    return Math.max(bounds.centre[axis] - slack, Math.min(wanted[axis], bounds.centre[axis] + slack));
  };
  return { x: clamp('x', 'width'), y: clamp('y', 'height') };
}
