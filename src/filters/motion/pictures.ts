// Motion is worked out on "working pictures": 12-bit samples in 16, with a margin of repeated ones.
// The numbers are those of wasm/motion/layout.ts.
import { kernels } from '#kernels/motion';
import { type Clip, type ClipInfo, createClip, type Job, type Origin, type Render } from '../../engine/clip.ts';
import { formatNamed, replaceFormat, type Size } from '../../engine/format.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { alignUp, type Block } from '../../engine/heap.ts';
import { keptFor } from '../../engine/node.ts';

export const WORKING_BITS = 12;
export const CELL = 8;
const MARGIN = 32;
/** A pyramid ends before a side gets shorter than this. */
const SMALLEST_SIDE = 12;

const strideOf = ({ width }: Size): number => alignUp(2 * (width + 2 * (MARGIN + CELL)));
const bytesOf = (size: Size): number => strideOf(size) * (size.height + 2 * MARGIN);

/** Pictures one after another from the start of a block. Those of one size have one stride. */
export function laidOut(block: Block, sizes: readonly Size[]): Plane[] {
  let start = block.address;
  return sizes.map((size) => {
    const stride = strideOf(size);
    const address = start + MARGIN * (stride + 2);
    start += bytesOf(size);
    return { address, stride, width: size.width, height: size.height, bytesPerSample: 2, block };
  });
}

export function workingPlanes(job: Job, sizes: readonly Size[]): Plane[] {
  const bytes = sizes.reduce((sum, size) => sum + bytesOf(size), 0);
  return laidOut(job.plane({ width: bytes, height: 1 }, 1).block, sizes);
}

export const workingPlane = (job: Job, size: Size): Plane => workingPlanes(job, [size])[0];

/** A clip of working pictures, with the planes of `like`. */
export const workingClip = (like: ClipInfo & Origin, render: Render): Clip =>
  createClip({ ...like, format: replaceFormat(like.format, { bits: 16 }) }, render);

/** The clip as working pictures. All who ask about one clip share them. */
export const widened = (clip: Clip): Clip =>
  keptFor(clip, ['working pictures'], () =>
    workingClip({ ...clip, reads: [clip] }, async (n, job) => {
      const sources = (await job.frame(clip, n)).planes;
      const planes = sources.map((source) => workingPlane(job, source));
      await job.run(
        sources.map((source, index) =>
          kernels.widen(...at(planes[index]), ...at(source), source.width, source.height, clip.format.bits),
        ),
      );
      return { planes };
    }),
  );

function levelSizes({ width, height }: Size): Size[] {
  const sizes = [{ width, height }];
  do {
    [width, height] = [Math.ceil(width / 2), Math.ceil(height / 2)];
    sizes.push({ width, height });
  } while (Math.min(width, height) >= 2 * SMALLEST_SIDE);
  return sizes;
}

/** The levels of a frame of `pyramids`, the largest first. */
export const levelsOf = (first: Plane): Plane[] => laidOut(first.block, levelSizes(first));

function blurredLevels(pictures: Clip, sizes: readonly Size[]): Clip {
  return createClip({ ...pictures, format: formatNamed('GRAY16'), reads: [pictures] }, async (n, job) => {
    const [picture] = (await job.frame(pictures, n)).planes;
    const levels = workingPlanes(job, sizes);
    await job.run(
      levels.map(({ address, stride, width, height }, index) =>
        index === 0
          ? kernels.blur(address, picture.address, stride, width, height)
          : kernels.halve(address, stride, ...at(levels[index - 1]), width, height),
      ),
    );
    return { planes: [levels[0]] };
  });
}

/** The first plane of each working picture, softened for matching. */
export const blurred = (pictures: Clip): Clip => blurredLevels(pictures, [pictures]);

/** The same, with ever smaller copies behind it. */
export const pyramids = (pictures: Clip): Clip =>
  keptFor(pictures, ['pyramids'], () => blurredLevels(pictures, levelSizes(pictures)));
