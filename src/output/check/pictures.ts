// Decodes a written file across its joins and at its ends, where its frames must be the planned ones, in order.
import type { Clip } from '../../engine/clip.ts';
import type { Engine } from '../../engine/engine.ts';
import { peakOf } from '../../engine/format.ts';
import { type Frame, rowSamples } from '../../engine/frame.ts';
import { toNanoseconds, toNumber } from '../../engine/rational.ts';
import { frameAt, lastWhere } from '../../engine/timeline.ts';
import { ffmpegPackets } from '../../media/ffmpeg/packets.ts';
import { FfmpegError } from '../../media/ffmpeg/run.ts';
import type { InputFile } from '../../platform/files.ts';
import { type JoinedSource, rangesWithin } from '../../project/join.ts';
import type { FrameRange } from '../../project/ranges.ts';
import { formatClock } from '../../sidecars/clock.ts';
import { isMp4Like } from '../containers.ts';
import type { Container, VideoPlan } from '../model.ts';
import { copiedRanges } from '../plan-video.ts';

export interface Viewing {
  readonly video: VideoPlan;
  readonly source: JoinedSource;
  readonly container: Container;
  readonly engine: Engine;
  readonly signal: AbortSignal;
}

/** Pictures are compared by the mean brightness of this many blocks each way. */
const GRID = 16;
/** How many frames are looked at on either side of a join. A decoder reorders fewer than this. */
const MARGIN = 5;
/** An encode has no join within it that a decoder could trip over, and its frames are slow to make again. */
const ENCODED_MARGIN = 2;
/** The mean difference, out of 255, beyond which a picture is another one. */
const TOLERANCE = { copy: 6, encode: 24 };

/** The output frames at which a copy goes on from somewhere else. */
function joinsOf({ video, source }: Viewing): number[] {
  if (video.kind === 'copy' && video.smart) return video.smart.pieces.map(({ first }) => first);
  const lengths = (video.kind === 'copy' ? video.ranges : []).flatMap((range) =>
    source.parts.flatMap((part) => rangesWithin(part, [range]).map(([first, last]) => last + 1 - first)),
  );
  let reached = 0;
  return lengths.map((length) => (reached += length));
}

function windowsOf(viewing: Viewing): FrameRange[] {
  const { numFrames } = viewing.video.clip;
  const margin = viewing.video.kind === 'copy' ? MARGIN : ENCODED_MARGIN;
  const windows: FrameRange[] = [];
  for (const join of [0, ...joinsOf(viewing), numFrames]) {
    const [first, last] = [Math.max(join - margin, 0), Math.min(join + margin, numFrames) - 1];
    const before = windows.at(-1);
    if (before && first <= before[1] + 1) before[1] = last;
    else windows.push([first, last]);
  }
  return windows;
}

/** FFmpeg's decoders of MPEG-1, 2 and 4 lose the last picture before another size or shape, in the source too. */
function isReshaped({ video, source }: Viewing, [first, last]: FrameRange): boolean {
  if (video.kind !== 'copy' || !source.parts[0].source.codec.name.startsWith('mpeg')) return false;
  const ranges = copiedRanges(video.ranges, [first, Math.min(last + 1, video.clip.numFrames - 1)]);
  const clips = source.parts.flatMap((part) =>
    rangesWithin(part, ranges).flatMap((ends) => ends.map((n) => part.source.clipFor([[n, n]]))),
  );
  return new Set(clips.map(({ width, height, props }) => [width, height, toNumber(props.sar)].join())).size > 1;
}

/** Whether a copy's frames can differ from what the source shows with no fault of the export. */
function isExcused({ video, source }: Viewing, window: FrameRange): boolean {
  const ranges = video.kind === 'copy' ? copiedRanges(video.ranges, window) : [];
  return source.parts.some((part) => {
    const { damage, keyframes, hiddenFrames, codec } = part.source;
    const groupOf = (n: number) => lastWhere(keyframes.length, (index) => keyframes[index].frame <= n);
    // What a decoder makes of damage lasts until the next keyframe, and for the pictures that lead up to that.
    const isNear = ([first, last]: FrameRange) =>
      damage.some(([from, to]) => groupOf(from) <= groupOf(last) + 1 && groupOf(to) >= groupOf(first) - 1);
    const kept = rangesWithin(part, ranges);
    // This FFmpeg has no decoder for AV1.
    return (
      kept.length > 0 &&
      ((hiddenFrames > 0 && !(video.kind === 'copy' && video.smart)) || codec.name === 'av1' || kept.some(isNear))
    );
  });
}

/** Whether a copy shows an output frame by leaving the one before on screen. */
const isHeldOver = ({ video, source }: Viewing, n: number): boolean =>
  video.kind === 'copy' &&
  !video.smart?.pieces.some(({ first, count, isEncoded }) => isEncoded && n >= first && n < first + count) &&
  source.parts.some((part) =>
    rangesWithin(part, copiedRanges(video.ranges, [n, n])).some(([frame]) => part.source.isRepeat(frame)),
  );

/** A copy holds the stored pictures, which the source's clip may crop, mirror or fit. */
const showsAsStored = ({ video, source }: Viewing): boolean =>
  video.kind !== 'copy' ||
  source.parts.every(
    ({ source: { display, changes } }) =>
      !display.mirrored && !display.settings?.crop && !changes.some(({ kind }) => kind === 'shape'),
  );

function thumbnailOf({ planes, format }: Frame): Uint8Array {
  const plane = planes[format.family === 'rgb' ? 1 : 0];
  const [sums, counts] = [new Float64Array(GRID * GRID), new Float64Array(GRID * GRID)];
  const columns = Uint8Array.from({ length: plane.width }, (_, x) => Math.floor((x * GRID) / plane.width));
  for (let y = 0; y < plane.height; y++) {
    const [row, top] = [rowSamples(plane, format, y), GRID * Math.floor((y * GRID) / plane.height)];
    for (let x = 0; x < row.length; x++) {
      sums[top + columns[x]] += row[x];
      counts[top + columns[x]]++;
    }
  }
  return Uint8Array.from(sums, (sum, index) => Math.round((255 * sum) / counts[index] / peakOf(format)));
}

const difference = (a: Uint8Array, b: Uint8Array): number =>
  a.reduce((sum, value, index) => sum + Math.abs(value - b[index]), 0) / a.length;

/** In the order in which a decoder gives them, each with the number that its time gives it. */
async function decodeWindow(
  file: InputFile,
  [first, last]: FrameRange,
  { video, container, signal }: Viewing,
): Promise<{ n: number; picture: Uint8Array }[]> {
  const { timeline, format } = video.clip;
  // Well before the window, as FFmpeg seeks by the order of decoding, and an open group needs the one before it.
  const seconds = toNumber(timeline.time(Math.max(first - 3 * MARGIN, 0)));
  const seek = seconds > 0 ? ['-seek_timestamp', '1', '-noaccurate_seek', '-ss', seconds.toFixed(6)] : [];
  const plane = format.family === 'rgb' ? 'format=gbrp,extractplanes=g' : 'null';
  const args = [
    ...[
      '-copyts',
      ...seek,
      '-noautorotate',
      '-threads',
      '1',
      '-f',
      isMp4Like(container) ? 'mp4' : 'matroska',
      '-i',
      '/in',
      '-map',
      '0:v:0',
    ],
    ...[
      '-vf',
      `${plane},scale=${GRID}:${GRID}:flags=area:in_range=pc:out_range=pc,format=gray`,
      '-max_error_rate',
      '1',
    ],
    ...[
      '-vsync',
      'passthrough',
      '-enc_time_base',
      '1:1000',
      '-c:v',
      'rawvideo',
      '-avoid_negative_ts',
      'disabled',
      '-cluster_size_limit',
      '1',
      '-flush_packets',
      '1',
    ],
  ];
  const found: { n: number; picture: Uint8Array }[] = [];
  for await (const { time, data } of ffmpegPackets({ args, files: { '/in': file }, signal })) {
    const n = frameAt(timeline, { num: time + 1e6, den: 1e9 });
    if (n > last) break;
    if (n >= first) found.push({ n, picture: data.slice() });
  }
  return found;
}

async function plannedPictures(
  clip: Clip,
  [first, last]: FrameRange,
  { engine, signal }: Viewing,
): Promise<Uint8Array[]> {
  const pictures: Uint8Array[] = [];
  for await (const frame of engine.frames(clip, { first, count: last + 1 - first, signal }))
    pictures.push(thumbnailOf(frame));
  return pictures;
}

async function checkWindow(file: InputFile, window: FrameRange, viewing: Viewing): Promise<string | undefined> {
  const { clip, kind } = viewing.video;
  const [first, last] = window;
  const compares =
    showsAsStored(viewing) && Math.min(clip.width, clip.height) >= GRID && clip.format.sampleType === 'integer';
  const [found, planned] = await Promise.all([
    decodeWindow(file, window, viewing),
    compares ? plannedPictures(clip, window, viewing) : undefined,
  ]);
  const placeOf = (n: number) => `frame ${n} (${formatClock(toNanoseconds(clip.timeline.time(n)))})`;
  const frames = Array.from({ length: last + 1 - first }, (_, index) => first + index);
  const stored = frames.filter((n) => !isHeldOver(viewing, n));
  if (found.length !== stored.length) {
    const lost = stored.find((n) => !found.some((each) => each.n === n));
    return lost === undefined ? `has too many frames near ${placeOf(first)}` : `gives no picture for ${placeOf(lost)}`;
  }
  for (const [index, { picture }] of planned ? found.entries() : []) {
    const differences = planned?.map((other) => difference(picture, other)) ?? [];
    const own = differences[stored[index] - first];
    // An encoder may well leave a picture more like its neighbour than like itself.
    const isAnother = kind === 'copy' && Math.min(...differences) < own / 2 - 1;
    if (isAnother || own > TOLERANCE[kind === 'copy' ? 'copy' : 'encode'])
      return `shows the wrong picture at ${placeOf(stored[index])}`;
  }
  return undefined;
}

/** Says what is wrong, as the end of a sentence about the video. */
export async function checkPictures(file: InputFile, viewing: Viewing): Promise<string | undefined> {
  const { video } = viewing;
  if (video.kind === 'encode' && video.encoding.codec.endsWith('av1')) return undefined;
  for (const window of windowsOf(viewing)) {
    if (isExcused(viewing, window) || isReshaped(viewing, window)) continue;
    const fault = await checkWindow(file, window, viewing).catch((error: unknown) => {
      if (!(error instanceof FfmpegError)) throw error;
      return `cannot be decoded near frame ${window[0]} (${error.message})`;
    });
    // Decoding the source may have shown it to be damaged here.
    if (fault && !isExcused(viewing, window)) return fault;
  }
  return undefined;
}
