import { kernels } from '#kernels/tivtc';
import type { Clip } from '../../../engine/clip.ts';
import { at } from '../../../engine/frame.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { blockGrid, type BlockSize } from '../block-grid.ts';
import { hintedWeave, type Weave } from '../hints.ts';

export interface MetricOptions extends BlockSize {
  readonly chroma: boolean;
  readonly nt: number;
  readonly hint: boolean;
  /** Lets chroma count in `total` too. */
  readonly totalsChroma?: boolean;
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

/** For the weaves of two frames in a row. */
export const sharesField = (before?: Weave, own?: Weave): boolean | undefined =>
  before && own?.some((offset, side) => offset === before[side] - 1);

const planesOf = ({ format }: Clip, { chroma }: MetricOptions): number => (chroma ? format.numPlanes : 1);

export function percentOf(peak: number, clip: Clip, options: MetricOptions): number {
  const chroma = ((planesOf(clip, options) - 1) * CHROMA_RANGE) / 2 ** (clip.format.subW + clip.format.subH);
  return (100 * peak) / (options.blockx * options.blocky * (LUMA_RANGE + chroma));
}

export function measureChanges(clip: Clip, options: MetricOptions): Measurement<Change> {
  const { blockx, blocky, nt, hint, totalsChroma = false } = options;
  const { bits, subW, subH } = clip.format;
  const planes = planesOf(clip, options);
  return keptFor(clip, ['changes', blockx, blocky, nt, hint, planes, totalsChroma], () =>
    measurement({ inputs: [clip], length: clip.numFrames }, async (n, job) => {
      const [previous, frame] = await Promise.all([job.frame(clip, n - 1), job.frame(clip, n)]);
      const grid = blockGrid(job, clip, options);
      const [luma, ...chroma] = frame.planes.slice(0, planes).map((plane, index) => {
        const subsampling = index === 0 ? ([0, 0] as const) : ([subW, subH] as const);
        const layout = [plane.width, plane.height, bits, nt, ...subsampling, ...grid.shifts] as const;
        return kernels.addDifferences(...grid.target, ...at(previous.planes[index]), ...at(plane), ...layout);
      });
      let total = await job.run([grid.clear, luma]);
      for (const plane of totalsChroma ? chroma : []) total += await job.run(plane);
      const peak = await job.run([...(totalsChroma ? [] : chroma), grid.peak]);
      const repeat = hint ? sharesField(hintedWeave(previous.props), hintedWeave(frame.props)) : undefined;
      return {
        n,
        peak,
        percent: percentOf(peak, clip, options),
        total,
        repeat,
        combed: hint && !!frame.props.extra?._Combed,
      };
    }),
  );
}
