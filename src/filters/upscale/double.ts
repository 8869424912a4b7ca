import { kernels } from '#kernels/upscale';
import { type Clip, createClip, type Render } from '../../engine/clip.ts';
import { at } from '../../engine/frame.ts';
import type { GpuPath } from '../../engine/gpu-path.ts';
import { alignUp } from '../../engine/heap.ts';
import { storedWeights, type Weights } from '../network.ts';
import { doubleOnGpu } from './double.wgsl.ts';
import { hintsOf } from './hints.ts';
import { DESIGNS, type Quality } from './networks.ts';

/** The scratch memory of wasm/upscale/network.ts: a list, and rows of pairs with margins. */
const LIST_BYTES = 1024;
const MARGINS = 40;
const ROWS_OF_A_LEVEL = 64;

const builtInWeights = storedWeights<Quality>(() => import('./weights.json'));

/** Makes a grey integer clip twice as wide and high. Its edges stay where they are. */
export function doubled(clip: Clip, quality: Quality, weights: Weights<Quality> = builtInWeights): Clip {
  const design = DESIGNS[quality];
  const { format, width, height } = clip;
  const shape = { format, width: 2 * width, height: 2 * height };
  const hints = design.hinted ? hintsOf(clip) : undefined;
  const inputs = hints ? [clip, hints] : [clip];

  const render: Render = async (n, job) => {
    const [network, frame, hinted] = await Promise.all([
      weights(quality),
      job.frame(clip, n),
      hints && job.frame(hints, n),
    ]);
    const [target] = job.planes(shape);
    const [plain, inStep, outOfStep] = hinted?.planes.map(({ address }) => address) ?? [0, 0, 0];
    const planes = [
      ...at(target),
      ...at(frame.planes[0]),
      plain,
      inStep,
      outOfStep,
      hinted?.planes[0].stride ?? 0,
    ] as const;
    const layers = design.channels.length + 1;
    // An odd number of cache lines, so that the rows do not compete for the same ones.
    const stride = alignUp(4 * (width + MARGINS)) | 64;
    await job.rows(height, (top, bottom) => {
      const scratch = job.scratch(LIST_BYTES + (layers + 1) * ROWS_OF_A_LEVEL * stride);
      return kernels.enlarge(
        ...planes,
        width,
        height,
        format.bits,
        top,
        bottom,
        job.address(network),
        layers,
        scratch,
        stride,
      );
    });
    return { planes: [target], props: frame.props };
  };

  const gpu: GpuPath = {
    role: 'heavy',
    inputs,
    async render(n, job) {
      const [network, frame, hinted] = await Promise.all([
        weights(quality),
        job.frame(clip, n),
        hints && job.frame(hints, n),
      ]);
      const [result] = job.planes(shape);
      doubleOnGpu(job, { result, source: frame.planes[0], hints: hinted?.planes, design, network });
      return { planes: [result], props: frame.props };
    },
  };
  return createClip({ ...clip, ...shape, reads: inputs }, render, gpu);
}
