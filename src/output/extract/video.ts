import { rational, type Rational, toNumber } from '../../engine/rational.ts';
import { concat } from '../../matroska/bytes.ts';
import { selfContained } from '../../media/bitstream/parameter-sets.ts';
import { NTSC_RATES } from '../../sidecars/rates.ts';
import { ascii, type FormatFor, framed, littleEndian } from './format.ts';

export const annexB =
  (extension: string): FormatFor =>
  (track) => {
    const reframe = selfContained(track, 'start-codes');
    return reframe && framed(extension, undefined, (packet) => [reframe(packet)]);
  };

const IVF_HEADER_BYTES = 32;
const MILLISECONDS = rational(1000);
/** Matroska's times are rounded, so a frame may be this many seconds from where its rate puts it. */
const ROUNDING = 0.0011;
/** Matroska leaves out the unit that starts each AV1 frame. */
const TEMPORAL_DELIMITER = Uint8Array.of(0x12, 0);

function rateOf(frameDuration: number): Rational {
  const rate = 1e9 / frameDuration;
  return (
    NTSC_RATES.find((ntsc) => Math.abs(toNumber(ntsc) - rate) < 1e-3) ?? rational(Math.round(rate * 1000) || 1, 1000)
  );
}

/** Times count frames, since players and encoders take the unit for the rate. Only uneven ones count milliseconds. */
export const ivf =
  (fourcc: string): FormatFor =>
  ({ video, defaultDuration }) => {
    if (!video) return undefined;
    const prefix = fourcc === 'AV01' ? TEMPORAL_DELIMITER : new Uint8Array();
    const header = ({ num, den }: Rational, frames: number) =>
      concat([
        ascii('DKIF'),
        littleEndian([2, 0], [2, IVF_HEADER_BYTES]),
        ascii(fourcc),
        littleEndian([2, video.pixelWidth], [2, video.pixelHeight], [4, num], [4, den], [4, frames], [4, 0]),
      ]);
    return {
      extension: 'ivf',
      async write(packets, output) {
        let rate = defaultDuration ? rateOf(defaultDuration) : MILLISECONDS;
        const stamped: { position: number; seconds: number }[] = [];
        const ticks = (seconds: number) => Math.round(seconds * toNumber(rate));
        // The first frame's time is rounded apart, or one half way between two ticks would make the steps uneven.
        const stamp = (seconds: number, [{ seconds: first }] = stamped) =>
          littleEndian([8, Math.max(ticks(first) + ticks(seconds - first), 0)]);
        await output.append([header(rate, 0)]);
        for await (const { data, time } of packets) {
          const seconds = time / 1e9;
          const frames = (seconds - (stamped.at(0)?.seconds ?? seconds)) * toNumber(rate);
          if (Math.abs(frames - Math.round(frames)) > ROUNDING * toNumber(rate)) {
            rate = MILLISECONDS;
            for (const earlier of stamped) output.patch(earlier.position, stamp(earlier.seconds));
          }
          stamped.push({ position: output.position + 4, seconds });
          await output.append([littleEndian([4, prefix.length + data.length]), stamp(seconds), prefix, data]);
        }
        output.patch(0, header(rate, stamped.length));
      },
    };
  };
