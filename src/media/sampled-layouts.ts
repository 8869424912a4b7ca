// Changes of size in the codecs whose headers the scan does not read. They are found by sampling, and then by halving.
import { viewOf } from '../matroska/bytes.ts';
import type { InputFile } from '../platform/files.ts';
import { findRuns } from './index/runs.ts';
import type { VideoIndex } from './index/video-index.ts';
import { describeKeyframe, type Look } from './look.ts';
import type { Indexed } from './packets.ts';

/** Each of their keyframes names its own size. In the other codecs, the container does for all. */
const SELF_SIZED = /^(mjpegb|jpeg2000|png|prores|dnxhd|cfhd|h26[13]|flv1|vp6[af]?|rv[1-4]0)$/;
/** About this many pixels are decoded in search of a change. */
const PIXELS_TO_DECODE = 4e6;
const DECODED = { fewest: 1, most: 16 };

const READ_BYTES = 1024;
/** A container's own header may come before the picture. */
const START_WITHIN = 32;
const [MARKER, START_OF_IMAGE] = [0xff, 0xd8];
const FRAME_MARKERS = [0xc0, 0xc1, 0xc2, 0xc3];
const FRAME_HEADER_BYTES = 12;
const MOST_SEGMENTS = 32;

/** The depth, the size and the sampling in a JPEG's frame header (ITU-T T.81, B.2.2). */
async function jpegLayout(file: InputFile, byte: number): Promise<string | undefined> {
  let [start, bytes] = [byte, await file.read(byte, READ_BYTES)];
  const opening = bytes.subarray(0, START_WITHIN);
  let at = opening.findIndex((value, place) => value === MARKER && bytes[place + 1] === START_OF_IMAGE) + 2;
  for (let segment = 0; at >= 2 * Number(start === byte) && segment < MOST_SEGMENTS; segment++) {
    if (at + FRAME_HEADER_BYTES > bytes.length)
      [bytes, start, at] = [await file.read(start + at, READ_BYTES), start + at, 0];
    if (bytes.length < FRAME_HEADER_BYTES || bytes[at] !== MARKER) return undefined;
    if (FRAME_MARKERS.includes(bytes[at + 1])) return bytes.subarray(at + 4, at + FRAME_HEADER_BYTES).join();
    at += bytes[at + 1] === MARKER ? 1 : 2 + viewOf(bytes).getUint16(at + 2);
  }
  return undefined;
}

/** Undefined for a codec that needs no sampling. */
export async function sampledLayouts(
  video: Indexed,
  { width, height }: Look,
  signal?: AbortSignal,
): Promise<VideoIndex['layouts'] | undefined> {
  const { file, stream, index } = video;
  const { entries, bytes } = index;
  const isJpeg = stream.codec === 'mjpeg';
  if (entries.length < 2 || !(isJpeg || SELF_SIZED.test(stream.codec))) return undefined;
  async function read(n: number): Promise<string | undefined> {
    signal?.throwIfAborted();
    if (isJpeg) return jpegLayout(file, bytes[entries[n].packet]);
    const picture = await describeKeyframe(video, entries[n], signal);
    return picture && [picture.width, picture.height, picture.pix_fmt].join();
  }
  const known = new Map<number, string | undefined>();
  const layoutAt = async (n: number) => (known.has(n) ? known : known.set(n, await read(n))).get(n);
  const decoded = Math.max(DECODED.fewest, Math.min(Math.floor(PIXELS_TO_DECODE / (width * height)), DECODED.most));
  const runs = await findRuns(entries.length, layoutAt, isJpeg ? undefined : decoded);
  return runs.map(({ frame, value }) => ({ frame: entries[frame].firstFrame, layout: value }));
}
