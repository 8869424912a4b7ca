import { kernels } from '#kernels/tivtc';
import type { Clip } from '../../../engine/clip.ts';
import { at } from '../../../engine/frame.ts';
import { type AnalysisContext, measurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';

const CHECKED_FRAMES = 15;
const CRC_START = 0xffffffff;

/** What ties an output file to its clip: a CRC-32 of the luma of the first frames. */
export async function clipChecksum(clip: Clip, context: AnalysisContext): Promise<number> {
  const checksum = keptFor(clip, ['checksum'], () =>
    measurement({ inputs: [clip], length: 1 }, async (_, job) => {
      let crc = CRC_START;
      for (let n = 0; n < Math.min(CHECKED_FRAMES, clip.numFrames); n++) {
        const [luma] = (await job.frame(clip, n)).planes;
        crc = await job.run(kernels.checksum(crc, ...at(luma), luma.width * luma.bytesPerSample, luma.height));
      }
      return crc >>> 0;
    }),
  );
  const [value] = await checksum.read({ engine: context.engine, signal: context.signal });
  return value;
}
