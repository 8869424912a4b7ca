// Clips that a runtime of their own makes tile by tile, and so slowly that the viewer and the estimates must allow for it.
import { type Clip, isClip } from './clip.ts';
import type { Rect } from './format.ts';
import type { AnalysisContext } from './measurement.ts';
import { upstreamOf } from './node.ts';

export interface Tiling {
  /** The clip that it works on. */
  readonly source: Clip;
  /** The part that someone is looking at, in fractions of the sides. A preview makes its tiles first. */
  visible: Rect;
  /** How far the preview of frame `n` has got. It is 0 once that is over. */
  tilesDone(n: number): number;
  /** A clip for one look: the tiles that are done, over a plain enlargement. */
  sketch(): Clip;
  /** From the tiles that were made lately, or from a few that are made for it. */
  secondsPerFrame(context: AnalysisContext): Promise<number>;
  /** A sentence, if it has had to leave the GPU. */
  whyNoGpu(): string | undefined;
}

export type TiledClip = Clip & { readonly tiling: Tiling };

/** Those that `clip` is made from, the nearest first. */
export const tiledClipsIn = (clip: Clip): TiledClip[] =>
  upstreamOf(clip).filter((node): node is TiledClip => isClip(node) && node.tiling !== undefined);
