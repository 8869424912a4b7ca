import { packedSize, packWithin } from '../../engine/frame.ts';
import type { Block } from '../../engine/heap.ts';
import { toNumber } from '../../engine/rational.ts';
import { openFfmpegOutput } from '../../media/ffmpeg/packets.ts';
import { type EncodedFrame, type EncodedVideo, type EncodeJob, nominalRate } from './encoding.ts';
import { ffmpegArguments } from './ffmpeg-arguments.ts';
import type { CodecFields } from '../../media/tracks/video-track.ts';

const BITMAP_HEADER_BYTES = 40;

/** FFmpeg wraps FFV1 in a Video for Windows header, where RFC 9043 gives it a codec ID of its own. */
function unwrapFfv1({ codecId, codecPrivate }: CodecFields): CodecFields {
  if (codecId !== 'V_MS/VFW/FOURCC' || !codecPrivate) return { codecId, codecPrivate };
  const size = new DataView(codecPrivate.buffer, codecPrivate.byteOffset).getUint32(0, true);
  return {
    codecId: 'V_FFV1',
    codecPrivate: size > BITMAP_HEADER_BYTES ? codecPrivate.subarray(BITMAP_HEADER_BYTES, size) : undefined,
  };
}

export async function encodeWithFfmpeg(job: EncodeJob): Promise<EncodedVideo> {
  const { clip, encoding, signal } = job;
  async function* raw(): AsyncGenerator<Uint8Array> {
    // The pipe has copied one frame before it asks for the next.
    let packed: Block | undefined;
    try {
      for await (const { planes } of job.frames) {
        packed ??= planes[0].block.heap.allocate(packedSize(planes));
        yield packWithin(clip.format.family === 'rgb' ? [planes[1], planes[2], planes[0]] : planes, packed);
      }
    } finally {
      packed?.release();
    }
  }
  const { tracks, packets } = await openFfmpegOutput({
    // A cluster for each frame hands it over as soon as it is made.
    args: [...ffmpegArguments(job), '-cluster_size_limit', '0', '-flush_packets', '1'],
    files: { '/in': raw() },
    role: 'video encoder',
    threaded: encoding.codec === 'x265',
    signal,
  });
  const rate = toNumber(nominalRate(clip));
  async function* frames(): AsyncGenerator<EncodedFrame> {
    for await (const { time, key, data } of packets) yield { frame: Math.round((time / 1e9) * rate), key, data };
  }
  return { codec: unwrapFfv1(tracks[0]), frames: frames() };
}
