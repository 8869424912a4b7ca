// FFmpeg turns our Matroska stream into MP4, as it alone writes chapters, timed text, field order and HDR10 there.
import type { Clip } from '../engine/clip.ts';
import { toNanoseconds } from '../engine/rational.ts';
import { durationOf } from '../engine/timeline.ts';
import type { Contents, Edition, Packet } from '../matroska/model.ts';
import { matroskaStream } from '../matroska/stream.ts';
import { OUTPUT, runFfmpeg } from '../media/ffmpeg/run.ts';
import type { OutputFile } from '../platform/files.ts';

/** Microseconds, so that frame times are not rounded on the way. */
const TIMESTAMP_SCALE = 1000;
const USUAL_TIMESCALE = 90_000;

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

export async function writeMp4(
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
    ...(contents.tracks[0].codecId === 'V_MPEGH/ISO/HEVC' ? ['-tag:v', 'hvc1'] : []),
    ...(props.rotation ? ['-metadata:s:v', `rotate=${props.rotation}`] : []),
    ...['-video_track_timescale', String(timescale), '-f', 'mp4', OUTPUT],
  ];
  await runFfmpeg({ args, files: { '/in': stream, [OUTPUT]: output }, signal });
}
