// FFmpeg turns our Matroska stream into MP4 or MOV, as it alone writes chapters, timed text, field order and HDR10 there.
import type { Clip } from '../engine/clip.ts';
import { type FrameProps, UNSPECIFIED } from '../engine/props.ts';
import { toNanoseconds } from '../engine/rational.ts';
import { durationOf } from '../engine/timeline.ts';
import { viewOf } from '../matroska/bytes.ts';
import type { Contents, Edition, Packet, VideoSettings } from '../matroska/model.ts';
import { matroskaStream } from '../matroska/stream.ts';
import { isMirrored } from '../media/display.ts';
import { OUTPUT, runFfmpeg } from '../media/ffmpeg/run.ts';
import { indexOfBytes } from '../platform/bytes.ts';
import { fileFromBytes, type OutputFile } from '../platform/files.ts';
import type { CheckedOutput } from '../platform/read-back.ts';
import type { FileWriter } from './files.ts';
import { inspectMp4 } from './check/mp4.ts';
import { TrackTally } from './check/tally.ts';
import type { Container, Tell } from './model.ts';
import { headerDate, withDate } from './mp4-date.ts';
import { CHUNK_SECONDS, HeldIndex } from './mp4-index.ts';
import { EARLY_DECODING, showLeadingPictures } from './mp4-start.ts';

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

/** This version of FFmpeg can only write a turn, so the first track's matrix is set afterwards. */
function mirror(moov: Uint8Array, { pixelWidth: width, pixelHeight: height, rotation = 0 }: VideoSettings): void {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((rotation * Math.PI) / 180));
  const [a, b, c, d] = [-cos, sin, sin, cos];
  const shift = (across: number, down: number) => -Math.min(across * width, 0) - Math.min(down * height, 0);
  const cells = [a, b, 0, c, d, 0, shift(a, c), shift(b, d)];
  const at = indexOfBytes(moov, new TextEncoder().encode('tkhd'));
  // A header of version 1 has longer times before the matrix.
  const matrix = at + (moov[at + 4] === 1 ? 56 : 44);
  cells.forEach((cell, n) => viewOf(moov).setInt32(matrix + 4 * n, Math.round(cell * 2 ** 16)));
}

interface Layout {
  readonly container: Container;
  readonly clip: Clip;
  /** For the index, if it comes first. */
  readonly room: number;
}

interface Writing {
  readonly signal: AbortSignal;
  readonly warn: Tell;
}

const isTagged = ({ matrix, transfer, primaries, range }: FrameProps): boolean =>
  range === 'full' || [matrix, transfer, primaries].some((code) => code !== UNSPECIFIED);

async function writeMp4(
  output: OutputFile,
  contents: Contents,
  packets: AsyncIterable<Packet>,
  { container, clip, room }: Layout,
  { signal, warn }: Writing,
): Promise<void> {
  const { timeline, props } = clip;
  const editions = plainChapters(contents.editions, toNanoseconds(durationOf(timeline)));
  let firstPicture: number | undefined;
  async function* watched(): AsyncGenerator<Packet> {
    for await (const packet of packets) {
      if (packet.track === 1) firstPicture ??= packet.time;
      yield packet;
    }
  }
  const stream = matroskaStream(contents.tracks, watched(), TIMESTAMP_SCALE, { ...contents, editions });
  const { fps } = timeline;
  const timescale =
    fps && fps.num <= USUAL_TIMESCALE ? fps.num * Math.floor(USUAL_TIMESCALE / fps.num) : USUAL_TIMESCALE;
  // The plan leaves MP4 one attachment at most.
  const cover = contents.attachments.at(0);
  const args = [
    ...[
      '-copyts',
      '-f',
      'matroska',
      '-i',
      '/in',
      ...(cover ? ['-i', '/cover'] : []),
      '-map',
      '0',
      ...(cover ? ['-map', '1', '-disposition:v:1', 'attached_pic'] : []),
      '-c',
      'copy',
      '-c:s',
      'mov_text',
      '-strict',
      'experimental',
    ],
    // Apple's players take HEVC under this name only.
    ...(contents.tracks.some(({ codecId }) => codecId === 'V_MPEGH/ISO/HEVC') ? ['-tag:v:0', 'hvc1'] : []),
    ...(props.rotation ? ['-metadata:s:v:0', `rotate=${props.rotation}`] : []),
    // Left to itself, FFmpeg writes the colours only if all of them are known.
    ...(isTagged(props) ? ['-movflags', '+write_colr'] : []),
    ...['-bsf:v:0', EARLY_DECODING],
    ...headerDate(contents.info),
    ...(room > 0 ? ['-moov_size', String(room), '-chunk_duration', String(CHUNK_SECONDS * 1e6)] : []),
    ...['-video_track_timescale', String(timescale), '-f', container, OUTPUT],
  ];
  const video = contents.tracks[0].video;
  const index = new HeldIndex(output, room);
  const picture = cover && { '/cover': fileFromBytes(cover.name, await cover.read(0, cover.size)) };
  await runFfmpeg({ args, files: { '/in': stream, ...picture, [OUTPUT]: index.file }, signal });
  const isPlaced = await index.finish((moov) => {
    if (video && isMirrored(video)) mirror(moov, video);
    if (video && firstPicture) showLeadingPictures(moov, Math.round((firstPicture * timescale) / 1e9));
    return withDate(moov, contents.info);
  });
  if (!isPlaced)
    warn(`The index of ${output.name} is too large to come first, so it must be downloaded whole to play.`);
}

export function mp4Writer(output: CheckedOutput, contents: Contents, layout: Layout, writing: Writing): FileWriter {
  const { readable, writable } = new TransformStream<Packet, Packet>(undefined, { highWaterMark: QUEUED_PACKETS });
  const [queue, reader] = [writable.getWriter(), readable.getReader()];
  async function* queued(): AsyncGenerator<Packet> {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  }
  const tallies = contents.tracks.map((track) => new TrackTally(track));
  const written = writeMp4(output, contents, queued(), layout, writing);
  // Whoever waits to add a packet must hear if FFmpeg has stopped taking them.
  written.catch((error: unknown) => reader.cancel(error));
  return {
    get size() {
      return output.size;
    },
    add(packet) {
      // MP4 has no flag for a frame that is never shown, so it counts like any other.
      tallies[packet.track - 1].add({ ...packet, invisible: false });
      return queue.write(packet);
    },
    async finish() {
      await Promise.all([queue.close(), written]);
      return inspectMp4(contents, tallies);
    },
  };
}
