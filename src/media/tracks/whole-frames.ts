// A recording starts and stops in the middle of an audio frame, and FFmpeg passes the pieces on as packets.
// Copied into a new file, they would make players report errors.
import { MPEG_RATES } from '../bitstream/sound-headers.ts';

const AC3_KBITS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];
const LAYER_2_KBITS = [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384];
const LAYER_3_KBITS = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const LOW_RATE_KBITS = [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];

/** Each gives the least size of the frame that starts a packet, or NaN if no frame does. */
function ac3Size(data: Uint8Array): number {
  if (data[0] !== 0x0b || data[1] !== 0x77) return NaN;
  if (data[5] >> 3 > 10) return 2 * ((((data[2] & 7) << 8) | data[3]) + 1);
  return 2 * Math.floor((96_000 * AC3_KBITS[(data[4] & 63) >> 1]) / [48_000, 44_100, 32_000][data[4] >> 6]);
}

function mpegSize(data: Uint8Array): number {
  if (data[0] !== 0xff || data[1] < 0xe0) return NaN;
  const halvings = [2, NaN, 1, 0][(data[1] >> 3) & 3];
  const isLayer3 = ((data[1] >> 1) & 3) === 1;
  const kbits = (halvings > 0 ? LOW_RATE_KBITS : isLayer3 ? LAYER_3_KBITS : LAYER_2_KBITS)[data[2] >> 4];
  const samples = halvings > 0 && isLayer3 ? 576 : 1152;
  return Math.floor((125 * kbits * samples * 2 ** halvings) / MPEG_RATES[(data[2] >> 2) & 3]);
}

/** Only the usual big-endian core states its size this plainly. Other forms pass. */
const dtsSize = (data: Uint8Array): number =>
  data[0] === 0x7f ? (((data[5] & 3) << 12) | (data[6] << 4) | (data[7] >> 4)) + 1 : 0;

const SIZES: Record<string, ((data: Uint8Array) => number) | undefined> = {
  ac3: ac3Size,
  eac3: ac3Size,
  mp2: mpegSize,
  mp3: mpegSize,
  dts: dtsSize,
};

/** The size of the first frame of a packet. In DTS-HD and Blu-ray's E-AC-3, that frame is the core. */
export const firstFrameSize = (codec: string, data: Uint8Array): number => SIZES[codec]?.(data) ?? 0;

/** Whether a packet of the codec that FFmpeg calls `codec` holds a whole frame, as far as can be told. */
export const isWholeFrame = (codec: string, data: Uint8Array): boolean => data.length >= firstFrameSize(codec, data);
