// An input as far as its start tells. To open any container but Matroska in full takes a pass over the whole file.
import { isMatroska } from '../matroska/reader.ts';
import { ffmpegCodecName } from '../media/codec-names.ts';
import { cacheKey } from '../media/index/cache-key.ts';
import { type Media, plainMedia } from '../media/media.ts';
import { type MediaOptions, openMedia } from '../media/open-media.ts';
import { probeFile } from '../media/probe.ts';
import type { FileInfo } from '../media/source.ts';
import { carrierOf, describeStream } from '../media/tracks/foreign-tracks.ts';
import type { InputFile } from '../platform/files.ts';
import { sidecarKind } from '../sidecars/kind.ts';

const MOST_REMEMBERED = 1000;

/** The studio plans again after every key that is typed. */
const probed = new Map<string, FileInfo>();

async function probe(file: InputFile, signal?: AbortSignal): Promise<FileInfo> {
  const key = await cacheKey(file);
  const info = probed.get(key) ?? (await probeFile(file, signal));
  if (probed.size >= MOST_REMEMBERED) probed.clear();
  probed.set(key, info);
  return info;
}

/** It lists its tracks, and may have no packets to give. With `quick`, a file that only FFmpeg can read lists none. */
export async function outlineOf(file: InputFile, options: MediaOptions & { quick?: boolean }): Promise<Media> {
  if (file.size === 0 || isMatroska(await file.read(0, 4)) || (await sidecarKind(file)))
    return openMedia(file, options);
  if (options.quick) return plainMedia(file, { format: '' });
  const { container, streams } = await probe(file, options.signal);
  const video = streams.find(({ type }) => type === 'video');
  const tracks = streams
    .filter(({ type }) => type !== 'data')
    .map((stream) => {
      const isCopied = stream === video || (/audio|subtitles/.test(stream.type) && carrierOf(stream));
      // Only a full opening gives Matroska's id of the codec. An empty one says that there is none.
      const codecId = isCopied ? stream.codec : '';
      return { ...describeStream(stream), codecId, codec: ffmpegCodecName(stream.codec), streamId: stream.id };
    });
  return { ...plainMedia(file, { format: container }), tracks };
}
