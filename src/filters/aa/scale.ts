// Ways to scale one plane, as a grey clip.
import type { Clip } from '../../engine/clip.ts';
import type { Input } from '../../engine/define-filter.ts';
import type { Size } from '../../engine/format.ts';
import { eedi3, type EEDI3_PARAMS } from '../fields/eedi3.ts';
import { type Doubler, type Doublings, scaleWindow, wholeOf, type Window } from '../fields/nnedi3/enlarge.ts';
import type { ScalerName } from '../resize/scalers.ts';
import { repair } from '../rgvs/index.ts';
import { transpose } from '../std/index.ts';

/** With `noring`, each pixel is held within its neighbours in a copy scaled by a kernel that cannot overshoot. */
export function scale(clip: Clip, kernel: ScalerName, size: Size, window = wholeOf(clip), noring = false): Clip {
  const scaled = scaleWindow(clip, kernel, size, window);
  if (!noring || scaled === clip) return scaled;
  return repair({
    clip: scaled,
    repairclip: scaleWindow(clip, 'gauss', size, window, { filter_param_a: 100 }),
    mode: 1,
  });
}

/** How often each axis must double until no more than `slack` times is left to enlarge. */
export function doublingsFor({ x, y }: Window, { width, height }: Size, slack = 1): Doublings {
  const times = (ratio: number) => Math.max(0, Math.ceil(Math.log2(ratio / slack)));
  return { x: times(width / x.length), y: times(height / y.length) };
}

export type SearchOptions = Omit<Input<typeof EEDI3_PARAMS>, 'clip'>;

/** The search that both scripts default to. It connects more than EEDI3's own defaults do. */
export const SEARCH_DEFAULTS = { alpha: 0.4, beta: 0.2, gamma: 15, nrad: 3, mdis: 20 } as const;

/** Doubles with EEDI3. `mask` has the size of the first picture. With `spline`, the check falls back on Spline36. */
export function eedi3Doubler(search: SearchOptions, spline: boolean, mask?: Clip): Doubler {
  return (clip, field, across) => {
    const rows = { start: field ? 0.25 : -0.25, length: clip.height };
    const doubled = { width: clip.width, height: 2 * clip.height };
    const sclip = spline ? scale(clip, 'spline36', doubled, { ...wholeOf(clip), y: rows }, true) : undefined;
    const mclip = mask && scale(across ? transpose({ clip: mask }) : mask, 'point', clip);
    return eedi3({ ...search, clip, field, dh: true, sclip, mclip });
  };
}
