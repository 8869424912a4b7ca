// Broadcast sound names its rate and channels in every frame, and changes them between programmes.
import type { SoundFormat } from '../../engine/sound/sound.ts';
import { Bits } from './bits.ts';

const AC3_RATES = [48_000, 44_100, 32_000];
/** By `acmod`: the channels, and their layout without and with one for low frequencies. */
const AC3_MODES = [
  [2, 'stereo', '2.1'],
  [1, 'mono', 'FC+LFE'],
  [2, 'stereo', '2.1'],
  [3, '3.0', '3.1'],
  [3, '3.0(back)', 'FL+FR+LFE+BC'],
  [4, '4.0', '4.1'],
  [4, 'quad(side)', 'FL+FR+LFE+SL+SR'],
  [5, '5.0(side)', '5.1(side)'],
] as const;
export const MPEG_RATES = [44_100, 48_000, 32_000];
const AAC_RATES = [96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000];
const AAC_LAYOUTS = ['', 'mono', 'stereo', '3.0', '4.0', '5.0', '5.1', '7.1'];

/** ATSC A/52, with its enhanced form. */
function readAc3(bits: Bits, data: Uint8Array): SoundFormat | undefined {
  const enhanced = data[5] >> 3 > 10;
  if (bits.read(16) !== 0x0b77 || (enhanced && data[2] >> 3 !== 0)) return undefined;
  const sampleRate = AC3_RATES[bits.skip(16).read(2)];
  const mode = bits.skip(enhanced ? 2 : 14).read(3);
  // Mixing levels come between, two bits each.
  if (!enhanced) bits.skip(2 * [mode & 1 && mode !== 1, mode & 4, mode === 2].filter(Boolean).length);
  const bass = bits.read(1);
  return { sampleRate, channels: AC3_MODES[mode][0] + bass, layout: AC3_MODES[mode][bass ? 2 : 1] };
}

function readMpeg(bits: Bits): SoundFormat | undefined {
  if (bits.read(11) !== 0x7ff) return undefined;
  const divisor = [4, NaN, 2, 1][bits.read(2)];
  const sampleRate = MPEG_RATES[bits.skip(7).read(2)] / divisor;
  const mono = bits.skip(2).read(2) === 3;
  return { sampleRate, channels: mono ? 1 : 2, layout: mono ? 'mono' : 'stereo' };
}

/** The rate is that of the core, which spectral band replication doubles. */
const aacFormat = (rate: number, setUp: number): SoundFormat | undefined =>
  AAC_LAYOUTS[setUp]
    ? { sampleRate: AAC_RATES[rate], channels: setUp === 7 ? 8 : setUp, layout: AAC_LAYOUTS[setUp] }
    : undefined;

const readAdts = (bits: Bits) =>
  bits.read(12) === 0xfff ? aacFormat(bits.skip(6).read(4), bits.skip(1).read(3)) : undefined;

/** Only some frames have the set-up, and only its first version is this simple. */
const readLatm = (bits: Bits) =>
  bits.read(11) === 0x2b7 && bits.skip(13).read(2) === 0 ? aacFormat(bits.skip(19).read(4), bits.read(4)) : undefined;

const READERS: Record<string, typeof readAc3 | undefined> = {
  ...{ ac3: readAc3, eac3: readAc3, mp2: readMpeg, mp3: readMpeg },
  ...{ aac: readAdts, aac_latm: readLatm },
};
const HEADER_BYTES = 8;

/** The form of the frame that starts `data`, in the codec that FFmpeg calls `codec`. Undefined if it does not say. */
export function frameFormat(codec: string, data: Uint8Array): SoundFormat | undefined {
  const format = data.length < HEADER_BYTES ? undefined : READERS[codec]?.(new Bits(data), data);
  return format?.sampleRate ? format : undefined;
}
