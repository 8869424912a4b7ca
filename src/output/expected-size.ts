// How large an export will be, from samples of it. The samples are spread over the clip, and more are taken for as
// long as they disagree.
import type { Clip } from '../engine/clip.ts';
import type { Engine } from '../engine/engine.ts';
import { type Frame, type HeldFrame, hold } from '../engine/frame.ts';
import { toNumber } from '../engine/rational.ts';
import { sum } from '../engine/statistics.ts';
import { concatTimelines, durationOf, frameAt, lastWhere, sliceTimeline } from '../engine/timeline.ts';
import { layoutOf } from '../media/decode/decoder.ts';
import type { Source } from '../media/source.ts';
import { type JoinedSource, rangesWithin } from '../project/join.ts';
import type { Input } from '../project/project.ts';
import type { FrameRange } from '../project/ranges.ts';
import { isMp4Like } from './containers.ts';
import { timeSlowModels } from './estimate.ts';
import type { EncodePlan, FilePlan, Plan, PlannedTrack } from './model.ts';
import { indexRoom } from './mp4-index.ts';
import { type Cut, cutByTime, cutOf, piecesOf } from './pieces.ts';
import { ProgressMeter } from './progress.ts';
import { BEST_CRF } from './segments/budget.ts';
import { segmentCount } from './segments/layout.ts';
import { smartRanges } from './smart/plan.ts';
import { tryPatches } from './smart/trial.ts';
import { openSound } from './streams/pieces.ts';
import { encodeVideo } from './video/encode.ts';
import { isIntraOnly } from './video/encoding.ts';
import { isBrowserCodec, KEYFRAME_SECONDS } from './video/webcodecs-config.ts';

interface Context {
  readonly engine: Engine;
  readonly signal: AbortSignal;
}

/** Sampling stops once the mean's standard error is below this share of it. */
const PRECISION = 0.07;
const MOST_SAMPLES = 40;
/** The frames in a sample. A browser's encoder takes a while to settle on its bitrate. */
const SAMPLE = { intra: 1, usual: 9, browser: 60, copy: 25 };
/** More frames than any encoder looks ahead. */
const LOOKAHEAD = 300;
const USUAL_KEYINT: Record<string, number | undefined> = { x264: 250, x265: 250, vp9: 128 };
const PATCH_SAMPLES = 4;
/** From this share on, a smart cut's patches count as the frames that they replace. */
const MOSTLY_COPIED = 0.9;
const SOUND_WINDOWS = 6;
/** What a container takes, in bytes. Matroska packs small packets of sound together. */
const OVERHEAD = { matroska: { file: 5000, frame: 8, packet: 3 }, mp4: { file: 1500, frame: 18, packet: 10 } };
/** Where the size of a file with a limit ends up, as a share of that. */
const FILLED = 0.98;

/** The middle of the clip, then those of its halves, its quarters and so on, each set spread as evenly as it can be. */
function placeOf(sample: number): number {
  let place = 0;
  for (let rest = sample + 1, weight = 0.5; rest > 0; rest >>= 1, weight /= 2) place += (rest & 1) * weight;
  return place;
}

/** The mean of what `sampleAt` gives for places from 0 to 1. It is enough to know that it is well above `cap`. */
async function meanOf(frames: number, sampleAt: (place: number) => Promise<number>, cap = Infinity): Promise<number> {
  // They cover at most half of a clip, or all of a very short one.
  const most = Math.min(Math.max(frames / 20, Math.min(frames / SAMPLE.usual - 1, 7)), MOST_SAMPLES);
  const least = Math.min(Math.max(frames / 250, 3), 15);
  const values: number[] = [];
  for (;;) {
    const count = values.push(await sampleAt(placeOf(values.length)));
    const mean = sum(values) / count;
    // Samples that cover a clip evenly differ less from it than from each other, so neighbours are compared.
    const inOrder = [...values.keys()].sort((a, b) => placeOf(a) - placeOf(b)).map((index) => values[index]);
    const variance = sum(inOrder.slice(1).map((value, n) => (value - inOrder[n]) ** 2)) / 2 / (count - 1);
    if (count >= most || mean > 2 * cap || (count >= least && Math.sqrt(variance / count) <= PRECISION * mean))
      return mean;
  }
}

/**
 * x264 and x265 spend more on a frame that later ones are predicted from, so a short sample alone comes out too small.
 * Its frames therefore play on, back and forth, until the sample itself has been encoded.
 */
async function* backAndForth(frames: AsyncIterable<Frame>): AsyncGenerator<Frame> {
  const held: HeldFrame[] = [];
  try {
    for await (const frame of frames) yield held[held.push(hold(frame)) - 1];
    const cycle = [...held.toReversed().slice(1), ...held.slice(1)];
    for (let n = 0; n < LOOKAHEAD && cycle.length > 0; n++) yield cycle[n % cycle.length];
  } finally {
    for (const frame of held) frame[Symbol.dispose]();
  }
}

/** What the whole would take if it were all like the sample at `place`. */
async function encodeSample(video: EncodePlan, place: number, { engine, signal: outer }: Context): Promise<number> {
  const { clip, encoding } = video;
  const { numFrames } = clip;
  const length = SAMPLE[isIntraOnly(encoding) ? 'intra' : isBrowserCodec(encoding.codec) ? 'browser' : 'usual'];
  const count = length > 1 && numFrames <= 2 * length ? numFrames : length;
  const first = Math.round(place * (numFrames - count));
  const finished = new AbortController();
  const signal = AbortSignal.any([outer, finished.signal]);
  const pictures = engine.frames(clip, { first, count, signal });
  const frames = count < numFrames && encoding.codec.startsWith('x26') ? backAndForth(pictures) : pictures;
  const sizes = new Map<number, number>();
  try {
    const encoded = await encodeVideo({
      clip,
      encoding,
      frames,
      first,
      keyframes: [],
      threads: engine.threads,
      signal,
    });
    for await (const { frame, data } of encoded.frames) {
      if (frame < count) sizes.set(frame, data.length);
      if (sizes.size === count) break;
    }
  } finally {
    finished.abort();
  }
  const [key, all] = [sizes.get(0) ?? 0, sum([...sizes.values()])];
  const keyint =
    encoding.keyint ?? USUAL_KEYINT[encoding.codec] ?? frameAt(clip.timeline, { num: KEYFRAME_SECONDS, den: 1 }) + 1;
  if (count === 1 || count === numFrames || keyint <= count) return (all * numFrames) / count;
  const segments = segmentCount(numFrames);
  const keyframes = segments * Math.ceil(numFrames / segments / keyint);
  return keyframes * key + ((numFrames - keyframes) * (all - key)) / (count - 1);
}

const secondsOf = ({ timeline }: Clip): number => toNumber(durationOf(timeline));

async function encodedBytes(video: EncodePlan, limit: number | undefined, context: Context): Promise<number> {
  const { clip, encoding } = video;
  const { bitrate, maxrate = Infinity, codec } = encoding;
  const bytesAt = (kilobits: number) => 125 * kilobits * secondsOf(clip);
  if (bitrate && !isBrowserCodec(codec)) return bytesAt(bitrate);
  if (limit && !codec.startsWith('x26')) return limit;
  // With a limit, the question is only whether the best quality reaches it.
  const tried = limit ? { ...video, encoding: { ...encoding, crf: Math.max(encoding.crf ?? 0, BEST_CRF) } } : video;
  const bytes = await meanOf(clip.numFrames, (place) => encodeSample(tried, place, context), limit);
  return Math.min(bytes, bytesAt(maxrate));
}

/** The index says where each keyframe lies in the file, and samples say how much of what is between them is video. */
async function copiedBytes(source: Source, ranges: readonly FrameRange[], signal: AbortSignal): Promise<number> {
  const marks = [...source.keyframes, { frame: source.clip.numFrames, byte: source.file.size }];
  const markAt = (frame: number) => lastWhere(marks.length - 1, (index) => marks[index].frame <= frame);
  const byteAt = (frame: number) => {
    const [from, to] = marks.slice(markAt(frame));
    return from.byte + ((to.byte - from.byte) * (frame - from.frame)) / Math.max(to.frame - from.frame, 1);
  };
  const stored = sum(ranges.map(([first, last]) => byteAt(last + 1) - byteAt(first)));
  const kept = sum(ranges.map(([first, last]) => last + 1 - first));
  const frameOf = (n: number) => {
    for (const [first, last] of ranges) if ((n -= last + 1 - first) < 0) return last + 1 + n;
    return 0;
  };
  const sampled = new Map<number, { bytes: number; stored: number; frames: number }>();
  const count = Math.min(Math.ceil(kept / SAMPLE.copy), 15);
  for (let sample = 0; sample < count; sample++) {
    const mark = markAt(frameOf(Math.floor(((sample + 0.5) / count) * kept)));
    if (sampled.has(mark)) continue;
    const end = marks[markAt(marks[mark].frame + SAMPLE.copy - 1) + 1];
    let bytes = 0;
    for await (const { key, frame, data } of source.videoPackets(mark, signal)) {
      if (key && frame !== null && frame >= end.frame) break;
      bytes += data.length;
    }
    sampled.set(mark, { bytes, stored: end.byte - marks[mark].byte, frames: end.frame - marks[mark].frame });
  }
  const total = (key: 'bytes' | 'stored' | 'frames') => sum([...sampled.values()].map((each) => each[key]));
  const share = total('bytes') / total('stored');
  // Some containers place their keyframes only roughly.
  return share > 0 && share < 1.05 ? share * stored : (total('bytes') * kept) / total('frames');
}

async function copiedParts(
  { parts }: JoinedSource,
  ranges: readonly FrameRange[],
  signal: AbortSignal,
): Promise<number> {
  let bytes = 0;
  for (const part of parts) {
    const own = rangesWithin(part, ranges);
    if (own.length > 0) bytes += await copiedBytes(part.source, own, signal);
  }
  return bytes;
}

/** A cut of a few seconds from all over the output, and the output's length. */
function soundSample({ video, graph, project }: Plan, { cut }: FilePlan): { cut: Cut; seconds: number } {
  const places = Array.from({ length: SOUND_WINDOWS }, (_, n) => (n + 0.5) / SOUND_WINDOWS);
  const clip = video?.clip ?? graph?.output;
  if (clip) {
    const seconds = secondsOf(clip);
    const length = Math.ceil(clip.numFrames / seconds);
    const windows = places.map((place) =>
      sliceTimeline(clip.timeline, Math.floor(place * (clip.numFrames - length)), length),
    );
    return { seconds, cut: cutOf(seconds < 2 * SOUND_WINDOWS ? clip.timeline : concatTimelines(windows)) };
  }
  const whole =
    Math.max(...project.sequences.map((all) => sum(all.map(({ media }) => media.info.duration ?? 0)))) / 1e9;
  const spans = (cut?.spans ?? []).map(({ sourceStart, sourceEnd, openEnded }) => [
    toNumber(sourceStart),
    openEnded ? whole : toNumber(sourceEnd),
  ]);
  const [from, to] = spans.reduce((longest, span) => (span[1] - span[0] > longest[1] - longest[0] ? span : longest));
  const length = Math.min((to - from) / SOUND_WINDOWS, 1) || 1;
  const starts = places.map((place) => from + place * (to - from) - length / 2);
  return {
    seconds: sum(spans.map(([start, end]) => end - start)),
    cut: cutByTime(starts.map((start) => [start, start + length])),
  };
}

async function soundBytes(track: PlannedTrack, cut: Cut, perPacket: number, context: Context): Promise<number> {
  const pieces = piecesOf(cut, track.placements);
  if (pieces.length === 0) return 0;
  const reading = { ...context, warn() {}, meter: new ProgressMeter(0, context.signal) };
  let bytes = 0;
  for await (const { data } of (await openSound({ ...track, pieces }, cut, reading)).packets)
    bytes += data.length + perPacket;
  return bytes;
}

/** For a remux, which has no index: the input, less the share of the tracks that are left out. */
async function remuxedBytes({ media }: Input, kept: readonly number[], signal: AbortSignal): Promise<number> {
  const packets = media.file.size - sum(media.attachments.map(({ size }) => size));
  if (media.tracks.every(({ number }) => kept.includes(number))) return packets;
  const timed = await media.on('stored');
  let [own, all] = [0, 0];
  for (let window = 0; window < SOUND_WINDOWS; window++) {
    const from = (window * (media.info.duration ?? 0)) / SOUND_WINDOWS;
    for await (const { track, time, data } of timed.packets({ from, signal })) {
      if (time > from + 5e9) break;
      all += data.length;
      if (kept.includes(track)) own += data.length;
    }
  }
  return (packets * own) / Math.max(all, 1);
}

async function trackBytes(plan: Plan, limit: number | undefined, context: Context): Promise<number> {
  const { video, source, project, outputs, container } = plan;
  const { tracks } = outputs[0];
  const { signal } = context;
  const overhead = OVERHEAD[isMp4Like(container) ? 'mp4' : 'matroska'];
  const isRemux = tracks.every(({ route }) => route === 'whole');
  let bytes = isRemux ? 0 : overhead.file * outputs.length + overhead.frame * (video?.clip.numFrames ?? 0);
  for (const input of project.sequences.flat()) {
    // Beside pictures, subtitles take next to nothing, unless they have a file to themselves.
    const sized = tracks.filter(
      ({ header }) =>
        isRemux || (header.type === 'subtitles' && !input.media.tracks.some(({ type }) => type !== 'subtitles')),
    );
    const kept = sized.flatMap(({ parts }) =>
      parts.flatMap((part) => (part?.input === input ? part.track.number : [])),
    );
    if (kept.length > 0) bytes += await remuxedBytes(input, kept, signal);
  }
  if (isRemux) return bytes;
  if (video?.kind === 'encode') bytes += await encodedBytes(video, limit, context);
  if (video?.kind === 'copy' && source) {
    const copied = video.smart ? smartRanges(source, video.smart.pieces, false) : video.ranges;
    const isPatched = sum(copied.map(([first, last]) => last + 1 - first)) < MOSTLY_COPIED * video.clip.numFrames;
    bytes += await copiedParts(source, isPatched ? copied : video.ranges, signal);
    if (isPatched) bytes += (await tryPatches(plan, PATCH_SAMPLES, context)).bytes;
  }
  if (limit && bytes >= limit) return bytes;
  const { cut, seconds } = soundSample(plan, outputs[0]);
  for (const track of tracks.filter(({ header }) => header.type === 'audio'))
    bytes += ((await soundBytes(track, cut, overhead.packet, context)) * seconds) / toNumber(cut.duration);
  return bytes;
}

/** How much of the whole a split into parts keeps. */
function shareInParts({ video, project, outputs: [{ split }] }: Plan): number {
  if (!split || !('parts' in split)) return 1;
  const duration = video ? 1e9 * secondsOf(video.clip) : project.sequences[0][0].media.info.duration;
  const whole = split.by === 'parts' ? duration : video?.clip.numFrames;
  if (!whole) return 1;
  const kept = split.parts.map(
    ({ start, end = whole }, index) => Math.min(end, whole) - (start ?? split.parts[index - 1]?.end ?? 0),
  );
  return sum(kept.filter((length) => length > 0)) / whole;
}

async function ownBytes(plan: Plan, engine: Engine, signal: AbortSignal): Promise<number> {
  const { video, outputs, project, container } = plan;
  if (video?.kind === 'raw') return video.clip.numFrames * (layoutOf(video.clip).bytes + 'FRAME\n'.length);
  const limit = project.recipe.size ? FILLED * sum(outputs.map(({ size = 0 }) => size)) : undefined;
  const finished = new AbortController();
  try {
    const bytes = await trackBytes(plan, limit, { engine, signal: AbortSignal.any([signal, finished.signal]) });
    const attached = sum(outputs.flatMap(({ contents }) => contents.attachments.map(({ size }) => size)));
    // About half of the room for an index stays empty.
    const room = isMp4Like(container) ? sum(outputs.map((file) => indexRoom(project.recipe, file))) / 2 : 0;
    return Math.round(Math.min(bytes * shareInParts(plan) + attached + room, limit ?? Infinity));
  } finally {
    finished.abort();
  }
}

/** Of all the files of a plan and of its copies together, in bytes. It is 0 where a model makes samples too slow to take. */
export async function expectedSize(plan: Plan, engine: Engine, signal: AbortSignal): Promise<number> {
  if ((await timeSlowModels(plan, engine, signal)) !== undefined) return 0;
  let bytes = await ownBytes(plan, engine, signal);
  for (const copy of plan.copies?.plans ?? []) bytes += await ownBytes(copy.plan, engine, signal);
  return bytes;
}
