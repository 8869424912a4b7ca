import { kernels } from '#kernels/tivtc';
import type { Clip, Job } from '../../../engine/clip.ts';
import type { Rect } from '../../../engine/format.ts';
import { at, type Frame } from '../../../engine/frame.ts';
import { blockGrid, type BlockSize } from '../block-grid.ts';
import type { Weave } from '../hints.ts';

export interface CombingOptions extends BlockSize {
  readonly cthresh: number;
  readonly metric: number;
  readonly chroma: boolean;
}

/** The fewest rows in which combing can be looked for. */
export const MIN_ROWS = 4;

/** The frames that a weave of frame `n` takes its top and its bottom field from. */
export const weaveFrames = (job: Job, clip: Clip, n: number, weave: Weave): Promise<Frame[]> =>
  Promise.all(weave.map((offset) => job.frame(clip, n + offset)));

/** The block of a weave that has the most combed pixels, and their number: the MIC. */
export async function findCombing(
  job: Job,
  [top, bottom]: readonly Frame[],
  options: CombingOptions,
): Promise<{ mic: number; block: Rect }> {
  const { format, width, height } = top;
  const masks = top.planes.slice(0, options.chroma ? undefined : 1).map((plane) => job.plane(plane, 1));
  const marking = masks.flatMap((mask, plane) => {
    const fields = [...at(top.planes[plane]), ...at(bottom.planes[plane])] as const;
    const size = [mask.width, mask.height] as const;
    const mark = kernels.markCombed(...at(mask), ...fields, ...size, format.bits, options.metric, options.cthresh);
    if (plane === 0) return [mark];
    return [mark, kernels.markUnderChroma(...at(masks[0]), ...at(mask), ...size, format.subW, format.subH)];
  });
  const grid = blockGrid(job, top, options);
  const count = kernels.countRuns(...grid.target, ...at(masks[0]), width, height, ...grid.shifts);
  const mic = await job.run([...marking, grid.clear, count, grid.peak]);
  return { mic, block: { ...grid.peakCorner(), width: options.blockx, height: options.blocky } };
}
