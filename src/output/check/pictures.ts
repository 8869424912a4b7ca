// Decodes a written file across its joins and at its ends, where its frames must be the planned ones, in order.
import type { Engine } from '../../engine/engine.ts';
import type { Excerpt } from '../../matroska/editions.ts';
import { fromNanoseconds, toNanoseconds, toNumber } from '../../engine/rational.ts';
import { frameAt, lastWhere } from '../../engine/timeline.ts';
import { ffmpegPackets } from '../../media/ffmpeg/packets.ts';
import { FfmpegError } from '../../media/ffmpeg/run.ts';
import { openSource } from '../../media/open-source.ts';
import type { Source } from '../../media/source.ts';
import { isUserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { type JoinedSource, rangesWithin } from '../../project/join.ts';
import { type FrameRange, holds } from '../../project/ranges.ts';
import { formatClock } from '../../sidecars/clock.ts';
import { isMp4Like } from '../containers.ts';
import type { Container, VideoPlan } from '../model.ts';
import { copiedRanges } from '../plan-video.ts';
import { GRID, MARGIN, thumbnails } from './thumbnails.ts';

export interface Viewing {
  readonly video: VideoPlan;
  readonly source: JoinedSource;
  readonly container: Container;
  readonly engine: Engine;
  readonly signal: AbortSignal;
  /** What this file has of the whole, from its first keyframe on. */
  readonly excerpt: Excerpt;
}

interface Decoded {
  /** The number that its time gives it. */
  readonly n: number;
  readonly picture: Uint8Array;
}

/** Gives the pictures in the order in which they come out. */
type Decode = (window: FrameRange) => Promise<Decoded[]>;

/** The most frames that are decoded to reach the end of a smart cut's copied run. */
const LONGEST_RUN_UP = 60;
/** An encode has no join within it that a decoder could trip over, and its frames are slow to make again. */
const ENCODED_MARGIN = 2;
/** The mean difference, out of 255, beyond which a picture is another one. */
const TOLERANCE = { copy: 6, encode: 24 };
/** Times are rounded by less than this many nanoseconds. */
const ROUNDING = 1e6;

const isAv1 = ({ video, source }: Viewing): boolean =>
  (video.kind === 'encode' ? video.encoding.codec : source.parts[0].source.codec.name).endsWith('av1');

/** The excerpt's first frame, and the one after its last. */
function framesOf({ video: { clip }, excerpt }: Viewing): number[] {
  const end = toNanoseconds(clip.timeline.time(clip.numFrames)) - ROUNDING;
  return [excerpt.start, excerpt.end].map((time) =>
    time >= end ? clip.numFrames : frameAt(clip.timeline, fromNanoseconds(time + ROUNDING)),
  );
}

/** The output frames at which a copy goes on from somewhere else. */
function joinsOf({ video, source }: Viewing): number[] {
  if (video.kind === 'copy' && video.smart) return video.smart.pieces.map(({ first }) => first);
  const lengths = (video.kind === 'copy' ? video.ranges : []).flatMap((range) =>
    source.parts.flatMap((part) => rangesWithin(part, [range]).map(([first, last]) => last + 1 - first)),
  );
  let reached = 0;
  return lengths.map((length) => (reached += length));
}

/** The joins of a smart cut that follow a long copied group. They are keyframes, and are only looked at from there on. */
function joinsAfterLongGroups({ video, source }: Viewing): Set<number> {
  const pieces = video.kind === 'copy' ? (video.smart?.pieces ?? []) : [];
  const long = pieces.filter(({ part, from, count, isEncoded }) => {
    const { keyframes } = source.parts[part].source;
    const key = keyframes[lastWhere(keyframes.length, (index) => keyframes[index].frame < from + count - MARGIN)];
    return !isEncoded && from + count - Math.max(key.frame, from) > LONGEST_RUN_UP;
  });
  return new Set(
    long.slice(0, long.at(-1) === pieces.at(-1) ? -1 : undefined).map(({ first, count }) => first + count),
  );
}

function windowsOf(viewing: Viewing): FrameRange[] {
  const [start, end] = framesOf(viewing);
  const margin = viewing.video.kind === 'copy' ? MARGIN : ENCODED_MARGIN;
  const windows: FrameRange[] = [];
  // AV1 decodes slowly, and reaching the frames before a join takes their whole group. Nothing later can harm them.
  const back = isAv1(viewing) ? 0 : margin;
  const forwards = joinsAfterLongGroups(viewing);
  for (const join of [start, ...joinsOf(viewing), end]) {
    const [first, last] = [Math.max(forwards.has(join) ? join : join - back, start), Math.min(join + margin, end) - 1];
    if (last < first) continue;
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
    const { damage, keyframes, hiddenFrames } = part.source;
    const groupOf = (n: number) => lastWhere(keyframes.length, (index) => keyframes[index].frame <= n);
    // What a decoder makes of damage lasts until the next keyframe, and for the pictures that lead up to that.
    const isNear = ([first, last]: FrameRange) =>
      damage.some(([from, to]) => groupOf(from) <= groupOf(last) + 1 && groupOf(to) >= groupOf(first) - 1);
    const kept = rangesWithin(part, ranges);
    const hides = hiddenFrames > 0 && !(video.kind === 'copy' && video.smart);
    return kept.length > 0 && (hides || kept.some(isNear));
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

const difference = (a: Uint8Array, b: Uint8Array): number =>
  a.reduce((sum, value, index) => sum + Math.abs(value - b[index]), 0) / a.length;

async function decodeWindow(file: InputFile, [first, last]: FrameRange, viewing: Viewing): Promise<Decoded[]> {
  const { video, container, signal, excerpt } = viewing;
  const { timeline, format } = video.clip;
  // Well before the window, as FFmpeg seeks by the order of decoding, and an open group needs the one before it.
  const timeOf = (n: number) => toNumber(timeline.time(Math.max(n, 0))) - excerpt.shift / 1e9;
  const seconds = joinsAfterLongGroups(viewing).has(first)
    ? (timeOf(first) + timeOf(first + 1)) / 2
    : timeOf(first - 3 * MARGIN);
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
      `select='gte(t,${timeOf(first - 1).toFixed(6)}-0.01)',${plane},scale=${GRID}:${GRID}:flags=area:in_range=pc:out_range=pc,format=gray`,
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
  const found: Decoded[] = [];
  for await (const { time, data } of ffmpegPackets({ args, files: { '/in': file }, signal })) {
    const n = frameAt(timeline, { num: Math.round(time + excerpt.shift) + ROUNDING, den: 1e9 });
    if (n > last) break;
    if (n >= first) found.push({ n, picture: data.slice() });
  }
  return found;
}

/** This FFmpeg has no decoder for AV1, so the file is opened as any source is. */
async function decodeAsSource(written: Source, [first, last]: FrameRange, viewing: Viewing): Promise<Decoded[]> {
  const [start] = framesOf(viewing);
  const pictures = await thumbnails(
    written.clip,
    [first - start, Math.min(last - start, written.clip.numFrames - 1)],
    viewing,
  );
  const isLost = (n: number) => written.damage.some((range) => holds(range, n - start));
  return pictures.map((picture, index) => ({ n: first + index, picture })).filter(({ n }) => !isLost(n));
}

async function checkWindow(decode: Decode, window: FrameRange, viewing: Viewing): Promise<string | undefined> {
  const { clip, kind } = viewing.video;
  const [first, last] = window;
  const compares =
    showsAsStored(viewing) && Math.min(clip.width, clip.height) >= GRID && clip.format.sampleType === 'integer';
  const [found, planned] = await Promise.all([
    decode(window),
    compares ? thumbnails(clip, window, viewing) : undefined,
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
  const { signal } = viewing;
  using written = isAv1(viewing)
    ? await openSource(file, { signal }).catch((error: unknown) => (isUserError(error) ? null : Promise.reject(error)))
    : undefined;
  if (written === null) return 'cannot be decoded';
  const decode: Decode = (window) =>
    written ? decodeAsSource(written, window, viewing) : decodeWindow(file, window, viewing);
  for (const window of windowsOf(viewing)) {
    if (isExcused(viewing, window) || isReshaped(viewing, window)) continue;
    const fault = await checkWindow(decode, window, viewing).catch((error: unknown) => {
      if (!(error instanceof FfmpegError)) throw error;
      return `cannot be decoded near frame ${window[0]} (${error.message})`;
    });
    // Decoding the source may have shown it to be damaged here.
    if (fault && !isExcused(viewing, window)) return fault;
  }
  return undefined;
}
