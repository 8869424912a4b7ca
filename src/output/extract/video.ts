import { concat } from '../../matroska/bytes.ts';
import { selfContained } from '../../media/bitstream/parameter-sets.ts';
import { ascii, type FormatFor, framed, littleEndian } from './format.ts';

export const annexB =
  (extension: string): FormatFor =>
  (track) => {
    const reframe = selfContained(track, 'start-codes');
    return reframe && framed(extension, undefined, (packet) => [reframe(packet)]);
  };

const IVF_HEADER_BYTES = 32;
const TICKS_PER_SECOND = 1000;
/** Matroska leaves out the unit that starts each AV1 frame. */
const TEMPORAL_DELIMITER = Uint8Array.of(0x12, 0);

export const ivf =
  (fourcc: string): FormatFor =>
  ({ video }) => {
    if (!video) return undefined;
    const prefix = fourcc === 'AV01' ? TEMPORAL_DELIMITER : new Uint8Array();
    const header = (frames: number) =>
      concat([
        ascii('DKIF'),
        littleEndian([2, 0], [2, IVF_HEADER_BYTES]),
        ascii(fourcc),
        littleEndian([2, video.pixelWidth], [2, video.pixelHeight], [4, TICKS_PER_SECOND], [4, 1], [4, frames], [4, 0]),
      ]);
    return {
      extension: 'ivf',
      async write(packets, output) {
        let frames = 0;
        await output.append([header(0)]);
        for await (const { data, time } of packets) {
          const ticks = Math.max(Math.round((time * TICKS_PER_SECOND) / 1e9), 0);
          await output.append([littleEndian([4, prefix.length + data.length], [8, ticks]), prefix, data]);
          frames++;
        }
        output.patch(0, header(frames));
      },
    };
  };
