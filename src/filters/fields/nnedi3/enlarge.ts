// Enlarging by repeated doubling, and the geometry that puts the result back in place.
import type { Clip } from '../../../engine/clip.ts';
import { planeSize, type Shape, type Size } from '../../../engine/format.ts';
import type { ChromaLocation } from '../../../engine/props.ts';
import { onColumns } from '../../each-plane.ts';
import { SITINGS } from '../../resize/geometry.ts';
import * as resizers from '../../resize/index.ts';
import type { ScalerName } from '../../resize/scalers.ts';

/** A stretch of one axis, in pixels from its edge. */
export interface Span {
  readonly start: number;
  readonly length: number;
}

/** The part of a picture to scale. */
export interface Window {
  readonly x: Span;
  readonly y: Span;
}

export interface Doublings {
  readonly x: number;
  readonly y: number;
}

export const wholeOf = ({ width, height }: Size): Window => ({
  x: { start: 0, length: width },
  y: { start: 0, length: height },
});

/** Scales `window` of a clip to `size`. */
export function scaleWindow(
  clip: Clip,
  kernel: ScalerName,
  { width, height }: Size,
  { x, y } = wholeOf(clip),
  tuning = {},
): Clip {
  const window = { src_left: x.start, src_width: x.length, src_top: y.start, src_height: y.length };
  return resizers[kernel]({ clip, width, height, ...window, ...tuning });
}

/** The window on one plane of `from` that fills that plane of `to`, when `window` of the picture fills the picture. */
export function planeWindow(from: Shape, to: Shape, location: ChromaLocation, plane: number, window: Window): Window {
  if (plane === 0) return window;
  function along(
    { start, length }: Span,
    size: number,
    count: number,
    subFrom: number,
    subTo: number,
    siting: number,
  ): Span {
    const [pitchFrom, pitchTo] = [2 ** subFrom, 2 ** subTo];
    const first = start + ((0.5 + siting * (pitchTo - 1)) * length) / size;
    const step = (pitchTo * length) / size / pitchFrom;
    return { start: (first - 0.5 - siting * (pitchFrom - 1)) / pitchFrom + 0.5 - step / 2, length: step * count };
  }
  const { width, height } = planeSize(to, plane);
  return {
    x: along(window.x, to.width, width, from.format.subW, to.format.subW, SITINGS[location][0]),
    y: along(window.y, to.height, height, from.format.subH, to.format.subH, SITINGS[location][1]),
  };
}

/** Makes a grey clip twice as high, with its rows as the top field (1) or the bottom one (0). */
export type Doubler = (clip: Clip, field: 0 | 1, across: boolean) => Clip;

/**
 * Doubles a grey clip, first across and then down. The first doubling of an axis keeps the top field and the others
 * the bottom one, so the picture always ends up half a pixel too far up and left.
 */
export function enlarge(clip: Clip, doublings: Doublings, double: Doubler): Clip {
  function repeat(rows: Clip, times: number, across: boolean): Clip {
    for (let done = 0; done < times; done++) rows = double(rows, done === 0 ? 1 : 0, across);
    return rows;
  }
  const wide = doublings.x ? onColumns(clip, (turned) => repeat(turned, doublings.x, true)) : clip;
  return repeat(wide, doublings.y, false);
}

/** Where `window` is after `enlarge`. */
export function enlargedWindow({ x, y }: Window, doublings: Doublings): Window {
  const along = ({ start, length }: Span, times: number) => ({
    start: start * 2 ** times - (times ? 0.5 : 0),
    length: length * 2 ** times,
  });
  return { x: along(x, doublings.x), y: along(y, doublings.y) };
}
