import { kernels } from '#kernels/tivtc';
import type { Clip } from '../../../engine/clip.ts';
import type { AnalysisContext } from '../../../engine/define-filter.ts';
import { at } from '../../../engine/frame.ts';
import { keptFor, measurement } from '../measurement.ts';

const CHECKED_FRAMES = 15;
const CRC_START = 0xffffffff;

/** What ties an output file to its clip: a CRC-32 of the luma of the first frames. */
export async function clipChecksum(clip: Clip, context: AnalysisContext): Promise<number> {
  const checksum = keptFor(clip, ['checksum'], () =>
    measurement(clip, async (_, job) => {
      let crc = CRC_START;
      for (let n = 0; n < Math.min(CHECKED_FRAMES, clip.numFrames); n++) {
        const [luma] = (await job.frame(clip, n)).planes;
        crc = await job.run(kernels.checksum(crc, ...at(luma), luma.width * luma.bytesPerSample, luma.height));
      }
      return crc >>> 0;
    }),
  );
  const [value] = await checksum.read({ engine: context.engine, signal: context.signal }, 0, 1);
  return value;
}
