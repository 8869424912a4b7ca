// What containers other than Matroska have in place of its attachments and its date.
import type { Attachment } from '../../matroska/model.ts';
import { concat } from '../../platform/bytes.ts';
import { fileFromBytes } from '../../platform/files.ts';
import { attachmentFrom } from '../../sidecars/attachments.ts';
import { taggedDate } from '../../sidecars/dates.ts';
import { cameraDate } from '../dates.ts';
import { FfmpegError, OUTPUT, runFfmpeg, streamOutput } from '../ffmpeg/run.ts';
import { INPUT } from '../ffprobe.ts';
import { tagNamed } from '../probe.ts';
import type { FileInfo, Source, StreamInfo } from '../source.ts';
import type { TimedFile } from './timed-file.ts';

const IMAGE_EXTENSIONS: Record<string, string | undefined> = {
  ...{ mjpeg: 'jpg', png: 'png', bmp: 'bmp' },
  ...{ gif: 'gif', webp: 'webp', tiff: 'tif' },
};

async function pictureOf({ file, info }: TimedFile, { index }: StreamInfo, signal?: AbortSignal): Promise<Uint8Array> {
  const args = [
    '-f',
    info.container,
    '-i',
    INPUT,
    '-map',
    `0:${index}`,
    '-c',
    'copy',
    '-frames',
    '1',
    '-f',
    'rawvideo',
  ];
  const chunks: Uint8Array[] = [];
  try {
    for await (const chunk of streamOutput(runFfmpeg, { args: [...args, OUTPUT], files: { [INPUT]: file }, signal }))
      chunks.push(chunk);
    return concat(chunks);
  } catch (error) {
    if (error instanceof FfmpegError) return new Uint8Array();
    throw error;
  }
}

/** The cover art, under the names that players look for, by the index of each picture's stream. */
export async function coversOf(timed: TimedFile, signal?: AbortSignal): Promise<Map<number, Attachment>> {
  const covers = new Map<number, Attachment>();
  for (const stream of timed.info.streams) {
    const extension = stream.type === 'attachment' && IMAGE_EXTENSIONS[stream.codec];
    const picture = extension && (await pictureOf(timed, stream, signal));
    if (!picture || picture.length === 0) continue;
    const name = `cover${covers.size > 0 ? `-${covers.size + 1}` : ''}.${extension}`;
    covers.set(stream.index, await attachmentFrom(fileFromBytes(name, picture)));
  }
  return covers;
}

/** When it was shot. The camera's word comes first, as a container may only say when it was written. */
export async function recordingDate(
  { tags, container }: FileInfo,
  source?: Source,
  signal?: AbortSignal,
): Promise<Date | undefined> {
  const mayHaveClock = source && (source.codec.name === 'dvvideo' || container === 'mpegts');
  const tagged = ['com.apple.quicktime.creationdate', 'date', 'creation_time'].map((name) =>
    taggedDate(tagNamed(tags, name)),
  );
  const date = (mayHaveClock && (await cameraDate(source, 0, signal))) || tagged.find(Boolean);
  return date && new Date(1000 * Math.floor(date.time / 1000));
}
