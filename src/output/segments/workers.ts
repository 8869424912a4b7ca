import { host } from '#host';
import type { Clip } from '../../engine/clip.ts';
import { layoutOf } from '../../media/decode/decoder.ts';
import type { VideoEncoding } from '../video/encoding.ts';
import { segmentCount } from './layout.ts';

/** The share of the device's memory that encoders may take. */
const MEMORY_SHARE = 1 / 4;
/** An encoder, a decoder and their pipes, before any picture. */
const BASE_BYTES = 100e6;
/** The frames that a decoder and the steps keep. */
const FRAMES_BEFORE = 40;
/** What an encoder holds for its look-ahead and references, in frames' worth of memory. */
const FRAMES_HELD: Partial<Record<VideoEncoding['codec'], number>> = { x264: 170, vp9: 100 };
/** Graphics cards allow only a few sessions, and more would be no faster. */
const MOST_BROWSER_ENCODERS = 3;

/** How many segments to encode at once. */
export function encoderCount(clip: Clip, { codec }: VideoEncoding, threads: number): number {
  // x265 has threads of its own, and takes a gigabyte.
  if (codec === 'x265') return 1;
  const each = BASE_BYTES + (FRAMES_BEFORE + (FRAMES_HELD[codec] ?? 10)) * layoutOf(clip).bytes;
  const most = codec.startsWith('webcodecs') ? MOST_BROWSER_ENCODERS : Infinity;
  return Math.max(
    1,
    Math.min(threads, most, segmentCount(clip.numFrames), Math.floor((MEMORY_SHARE * host.memory) / each)),
  );
}
