// What containers other than Matroska have in place of its attachments and its date.
import type { Attachment } from '../../matroska/model.ts';
import { concat } from '../../platform/bytes.ts';
import { fileFromBytes } from '../../platform/files.ts';
import { attachmentFrom } from '../../sidecars/attachments.ts';
import { readShot } from '../bitstream/shot.ts';
import { FfmpegError, OUTPUT, runFfmpeg, streamOutput } from '../ffmpeg/run.ts';
import { INPUT } from '../ffprobe.ts';
import { dvTime } from '../index/dv.ts';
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

/** A time with no zone is taken as it is written. Clocks that were never set start in 1904 or 1970. */
function parseTime(text = ''): Date | undefined {
  const [, day, time, zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.\d+)?([+-]\d\d:?\d\d)?/.exec(text) ?? [];
  const date = new Date(`${day}T${time}${zone.replace(/(\d\d):?(\d\d)/, '$1:$2')}`);
  return date.getUTCFullYear() > 1970 ? date : undefined;
}

/** The time that a DV or AVCHD camera wrote into the first picture. */
async function cameraTime(source: Source, signal?: AbortSignal): Promise<Date | undefined> {
  const { codec, info } = source;
  if (codec.name !== 'dvvideo' && (codec.name !== 'h264' || info.container !== 'mpegts')) return undefined;
  for await (const { data } of source.videoPackets(0, signal)) {
    if (codec.name === 'dvvideo') return parseTime(dvTime(data));
    const { time } = readShot(data);
    return time === undefined ? undefined : new Date(time);
  }
  return undefined;
}

/** When it was shot. The camera's word comes first, as a container may only say when it was written. */
export async function recordingDate(
  { tags }: FileInfo,
  source?: Source,
  signal?: AbortSignal,
): Promise<Date | undefined> {
  const tagged = ['com.apple.quicktime.creationdate', 'date', 'creation_time'].map((name) =>
    parseTime(tagNamed(tags, name)),
  );
  return (source && (await cameraTime(source, signal))) ?? tagged.find(Boolean);
}
