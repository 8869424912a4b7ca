// ADTS keeps AAC's configuration in each frame, which is too late for the header of FFmpeg's streamed Matroska.
// Its FLV can send a configuration at any point, so these streams travel as that.
import { streamCursor } from '../../matroska/cursor.ts';
import { readUnsigned } from '../../matroska/ebml/element.ts';
import type { Packet } from '../../matroska/model.ts';
import { FfmpegError, OUTPUT, runFfmpeg, type RunOptions, streamOutput } from '../ffmpeg/run.ts';
import type { FileInfo, StreamInfo } from '../source.ts';

const AS_FLV = ['-avoid_negative_ts', 'disabled', '-flvflags', 'no_metadata+no_duration_filesize', '-f', 'flv', OUTPUT];
const FILE_HEADER_BYTES = 13;
const TAG_HEADER_BYTES = 11;
const TAG_TRAILER_BYTES = 4;
const AUDIO_TAG = 8;

export const isAdts = ({ container }: FileInfo, { codec }: StreamInfo): boolean =>
  codec === 'aac' && ['aac', 'mpegts', 'mpeg'].includes(container);

/** `options` select one stream and lack an output. */
async function* audioTags(options: RunOptions): AsyncGenerator<{ time: number; isFrame: boolean; data: Uint8Array }> {
  const chunks = streamOutput(runFfmpeg, { ...options, args: [...options.args, ...AS_FLV] });
  const cursor = streamCursor(chunks);
  try {
    cursor.skip(FILE_HEADER_BYTES);
    while (await cursor.fill(TAG_HEADER_BYTES)) {
      const header = cursor.take(TAG_HEADER_BYTES);
      const size = readUnsigned(header, 1, 3);
      if (!(await cursor.fill(size))) return;
      const body = cursor.take(size);
      cursor.skip(TAG_TRAILER_BYTES);
      // The top byte of the time comes last.
      const time = (header[7] * 2 ** 24 + readUnsigned(header, 4, 3)) * 1e6;
      if (header[0] === AUDIO_TAG && size > 2) yield { time, isFrame: body[1] === 1, data: body.subarray(2) };
    }
  } finally {
    await chunks.return(undefined);
  }
}

export async function adtsConfiguration(options: RunOptions): Promise<Uint8Array> {
  for await (const { isFrame, data } of audioTags(options)) if (!isFrame) return data.slice();
  throw new FfmpegError('it has no packets');
}

export async function* adtsPackets(options: RunOptions): AsyncGenerator<Packet> {
  for await (const { time, isFrame, data } of audioTags(options))
    if (isFrame) yield { track: 1, time, key: true, data };
}
