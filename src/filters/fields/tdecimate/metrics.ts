import { kernels } from '#kernels/tivtc';
import type { Clip } from '../../../engine/clip.ts';
import { at, type Frame } from '../../../engine/frame.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { blockGrid, type BlockSize } from '../block-grid.ts';
import { hintedWeave } from '../hints.ts';

export interface MetricOptions extends BlockSize {
  readonly chroma: boolean;
  readonly nt: number;
  readonly hint: boolean;
}

/** How a frame differs from the one before it. */
export interface Change {
  readonly n: number;
  /** The largest sum of differences in any block. */
  readonly peak: number;
  /** `peak` as a percentage of the most that it could be. */
  readonly percent: number;
  /** The sum over all the luma. */
  readonly total: number;
  /** Whether TFM gave both frames a field in common. Undefined without its hints. */
  readonly repeat?: boolean;
  readonly combed: boolean;
}

const LUMA_RANGE = 219;
const CHROMA_RANGE = 224;

function sharesField(previous: Frame, frame: Frame): boolean | undefined {
  const [before, own] = [previous, frame].map(({ props }) => hintedWeave(props));
  return before && own?.some((offset, side) => offset === before[side] - 1);
}

export function measureChanges(clip: Clip, options: MetricOptions): Measurement<Change> {
  const { blockx, blocky, nt, hint } = options;
  const { bits, subW, subH, numPlanes } = clip.format;
  const planes = options.chroma ? numPlanes : 1;
  const most = blockx * blocky * (LUMA_RANGE + ((planes - 1) * CHROMA_RANGE) / 2 ** (subW + subH));
  return keptFor(clip, ['changes', blockx, blocky, nt, hint, planes], () =>
    measurement({ inputs: [clip], length: clip.numFrames }, async (n, job) => {
      const [previous, frame] = await Promise.all([job.frame(clip, n - 1), job.frame(clip, n)]);
      const grid = blockGrid(job, clip, options);
      const [luma, ...chroma] = frame.planes.slice(0, planes).map((plane, index) => {
        const subsampling = index === 0 ? ([0, 0] as const) : ([subW, subH] as const);
        const layout = [plane.width, plane.height, bits, nt, ...subsampling, ...grid.shifts] as const;
        return kernels.addDifferences(...grid.target, ...at(previous.planes[index]), ...at(plane), ...layout);
      });
      const total = await job.run([grid.clear, luma]);
      const peak = await job.run([...chroma, grid.peak]);
      const repeat = hint ? sharesField(previous, frame) : undefined;
      return { n, peak, percent: (100 * peak) / most, total, repeat, combed: hint && !!frame.props.extra?._Combed };
    }),
  );
}
