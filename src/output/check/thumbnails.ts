// The check compares pictures by their thumbnails.
import type { Clip } from '../../engine/clip.ts';
import { peakOf } from '../../engine/format.ts';
import { type Frame, rowSamples } from '../../engine/frame.ts';
import type { AnalysisContext } from '../../engine/measurement.ts';
import type { FrameRange } from '../../project/ranges.ts';

/** A thumbnail has the mean brightness of this many blocks each way. */
export const GRID = 16;
/** How many frames are looked at on either side of a join. A decoder reorders fewer than this. */
export const MARGIN = 5;

const remembered = new WeakMap<Clip, Map<number, Uint8Array>>();

function thumbnailOf({ planes, format }: Frame): Uint8Array {
  const plane = planes[format.family === 'rgb' ? 1 : 0];
  const [sums, counts] = [new Float64Array(GRID * GRID), new Float64Array(GRID * GRID)];
  const columns = Uint8Array.from({ length: plane.width }, (_, x) => Math.floor((x * GRID) / plane.width));
  for (let y = 0; y < plane.height; y++) {
    const [row, top] = [rowSamples(plane, format, y), GRID * Math.floor((y * GRID) / plane.height)];
    for (let x = 0; x < row.length; x++) {
      sums[top + columns[x]] += row[x];
      counts[top + columns[x]]++;
    }
  }
  return Uint8Array.from(sums, (sum, index) => Math.round((255 * sum) / counts[index] / peakOf(format)));
}

/** For a frame that is at hand now, and that the check would have to decode a whole group to reach. */
export function rememberThumbnail(clip: Clip, n: number, frame: Frame): void {
  remembered.set(clip, (remembered.get(clip) ?? new Map()).set(n, thumbnailOf(frame)));
}

export async function thumbnails(
  clip: Clip,
  [first, last]: FrameRange,
  { engine, signal }: AnalysisContext,
): Promise<Uint8Array[]> {
  const known = remembered.get(clip);
  const pictures: Uint8Array[] = [];
  for (let n = first; n <= last; n = first + pictures.length) {
    const picture = known?.get(n);
    let count = 0;
    while (n + count <= last && !known?.has(n + count)) count++;
    if (picture) pictures.push(picture);
    else for await (const frame of engine.frames(clip, { first: n, count, signal })) pictures.push(thumbnailOf(frame));
  }
  return pictures;
}
