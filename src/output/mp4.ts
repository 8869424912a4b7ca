// FFmpeg turns our Matroska stream into MP4, as it alone writes chapters, timed text, field order and HDR10 there.
import type { Clip } from '../engine/clip.ts';
import { toNanoseconds } from '../engine/rational.ts';
import { durationOf } from '../engine/timeline.ts';
import type { Contents, Edition, Packet } from '../matroska/model.ts';
import { matroskaStream } from '../matroska/stream.ts';
import { OUTPUT, runFfmpeg } from '../media/ffmpeg/run.ts';
import type { OutputFile } from '../platform/files.ts';
import type { CheckedOutput } from '../platform/read-back.ts';
import type { FileWriter } from './files.ts';
import { inspectMp4, Tally } from './verify.ts';

/** Microseconds, so that frame times are not rounded on the way. */
const TIMESTAMP_SCALE = 1000;
const USUAL_TIMESCALE = 90_000;
const QUEUED_PACKETS = 16;

/** MP4 chapters follow each other without gaps. */
function plainChapters([edition]: readonly Edition[], duration: number): Edition[] {
  const chapters = (edition?.chapters ?? [])
    .filter(({ segmentUid, start }) => !segmentUid && start < duration)
    .sort((a, b) => a.start - b.start);
  const plain = chapters.map(({ start, names }, index) => ({
    uid: BigInt(index + 1),
    start,
    end: chapters[index + 1]?.start ?? duration,
    names,
  }));
  return plain.length > 0 ? [{ chapters: plain }] : [];
}

async function writeMp4(
  output: OutputFile,
  contents: Contents,
  packets: AsyncIterable<Packet>,
  { timeline, props }: Clip,
  signal: AbortSignal,
): Promise<void> {
  const editions = plainChapters(contents.editions, toNanoseconds(durationOf(timeline)));
  const stream = matroskaStream(contents.tracks, packets, TIMESTAMP_SCALE, { ...contents, editions });
  const { fps } = timeline;
  const timescale =
    fps && fps.num <= USUAL_TIMESCALE ? fps.num * Math.floor(USUAL_TIMESCALE / fps.num) : USUAL_TIMESCALE;
  const args = [
    ...[
      '-copyts',
      '-f',
      'matroska',
      '-i',
      '/in',
      '-map',
      '0',
      '-c',
      'copy',
      '-c:s',
      'mov_text',
      '-strict',
      'experimental',
    ],
    // Apple's players take HEVC under this name only.
    ...(contents.tracks.some(({ codecId }) => codecId === 'V_MPEGH/ISO/HEVC') ? ['-tag:v', 'hvc1'] : []),
    ...(props.rotation ? ['-metadata:s:v', `rotate=${props.rotation}`] : []),
    ...(contents.info.date ? ['-metadata', `creation_time=${contents.info.date.toISOString()}`] : []),
    ...['-video_track_timescale', String(timescale), '-f', 'mp4', OUTPUT],
  ];
  await runFfmpeg({ args, files: { '/in': stream, [OUTPUT]: output }, signal });
}

export function mp4Writer(output: CheckedOutput, contents: Contents, clip: Clip, signal: AbortSignal): FileWriter {
  const { readable, writable } = new TransformStream<Packet, Packet>(undefined, { highWaterMark: QUEUED_PACKETS });
  const [queue, reader] = [writable.getWriter(), readable.getReader()];
  async function* queued(): AsyncGenerator<Packet> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  }
  const tally = new Tally();
  const written = writeMp4(output, contents, tally.watch(queued()), clip, signal);
  // Whoever waits to add a packet must hear if FFmpeg has stopped taking them.
  written.catch((error: unknown) => reader.cancel(error));
  return {
    get size() {
      return output.size;
    },
    add: (packet) => queue.write(packet),
    async finish() {
      await Promise.all([queue.close(), written]);
      return inspectMp4(contents, tally);
    },
  };
}
