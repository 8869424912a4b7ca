// Encodes the patches of a smart cut, a few ahead of the writer and several at once.
import type { Clip } from '../../engine/clip.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Frame } from '../../engine/frame.ts';
import { subtract, toNumber } from '../../engine/rational.ts';
import { lastWhere } from '../../engine/timeline.ts';
import { readSetup } from '../../media/bitstream/syntax.ts';
import { unitsOf } from '../../media/bitstream/units.ts';
import type { Source } from '../../media/source.ts';
import type { WorkFolder } from '../../platform/files.ts';
import type { JoinedSource } from '../../project/join.ts';
import { MARGIN, rememberThumbnail } from '../check/thumbnails.ts';
import type { SmartCut, SmartPiece } from '../model.ts';
import { pictureDigest } from '../segments/key.ts';
import { isReusable, nameOf, readSegment, writeSegment } from '../segments/store.ts';
import { encoderCount } from '../segments/workers.ts';
import type { VideoRun } from '../streams/video.ts';
import type { EncodedFrame } from '../video/encoding.ts';
import { encodeWithFfmpeg } from '../video/ffmpeg-encoder.ts';
import type { Original, Splicer } from './splicer.ts';
import { splicerOf } from './splicers.ts';

/** A finished patch waits in memory. This many may, for each encoder. */
const AHEAD = 4;
/** Shorter than in many sources, so that a seek into a patch is quick. */
const LONGEST_GROUP = 50;
/** No frame is stored this far after a later one. */
const REORDER_FRAMES = 32;

/** A planned piece, with its number in the file and what it takes to make it. */
export interface Piece extends SmartPiece {
  readonly turn: number;
  readonly source: Source;
  readonly splicer: Splicer;
}

export interface PatchJob extends VideoRun {
  /** The output. */
  readonly clip: Clip;
  /** Steps change some of its frames. Otherwise they are taken from the sources, as stored. */
  readonly isStepped: boolean;
  /** The output's frames that must be keyframes. */
  readonly keyframes: readonly number[];
  /** Where finished patches are kept to resume from. */
  readonly folder?: WorkFolder;
}

export function piecesOf({ parts }: JoinedSource, smart: SmartCut): Piece[] {
  const sourceOf = (part: number) => parts[part].source;
  const sources = [...new Set(smart.pieces.map(({ part }) => sourceOf(part)))];
  const splicers = new Map(sources.map((source) => [source, splicerOf(source, sources)]));
  return smart.pieces.map((piece, turn): Piece => {
    const [source, splicer] = [sourceOf(piece.part), splicers.get(sourceOf(piece.part))];
    if (!splicer) throw new Error(`The plan cuts ${source.codec.name} smartly.`);
    return { ...piece, turn, source, splicer };
  });
}

export const keyframeDistanceOf = ({ clip, keyframes }: Source): number =>
  Math.min(Math.ceil(clip.numFrames / keyframes.length), LONGEST_GROUP);

/** Reads the packets that a patch replaces, for what it must take over from them. */
async function readOriginal({ source, splicer, from, count }: Piece, clip: Clip, signal: AbortSignal) {
  const { codec, keyframes, clip: whole } = source;
  const { framing, setup } = readSetup(codec.name, codec.extradata);
  const extras = new Map<number, Uint8Array[]>();
  const opening = lastWhere(keyframes.length, (index) => keyframes[index].frame - keyframes[index].leading <= from);
  let keyframe: Uint8Array[] | undefined;
  let [bytes, packets] = [0, 0];
  for await (const { frame, data } of source.videoPackets(opening, signal)) {
    keyframe ??= [...setup, ...unitsOf(data.slice(), framing)];
    [bytes, packets] = [bytes + data.length, packets + 1];
    if (frame === null) continue;
    if (frame >= from && frame < from + count) extras.set(frame - from, splicer.extrasOf(unitsOf(data, framing)));
    if (frame >= from + count + REORDER_FRAMES) break;
  }
  const seconds = toNumber(subtract(whole.timeline.time(from + count), whole.timeline.time(from))) / count;
  const { fieldOrder } = source.clipFor([[from, from + count - 1]]).props;
  const original: Original = {
    keyframe: keyframe ?? setup,
    clip: { ...clip, props: { ...clip.props, fieldOrder } },
    bitrate: (8 * bytes) / packets / seconds,
    keyframeDistance: keyframeDistanceOf(source),
  };
  return { original, extras };
}

const encodingOf = ({ source }: Piece) => ({ codec: source.codec.name === 'hevc' ? 'x265' : 'x264' }) as const;

export const workersFor = (patch: Piece, { threads }: Engine): number =>
  encoderCount(patch.source.clip, encodingOf(patch), threads);

export async function providePatch(patch: Piece, job: PatchJob, passes: number): Promise<EncodedFrame[]> {
  const { source, splicer, from, first, count, turn } = patch;
  const { engine, meter, signal, folder, isStepped } = job;
  const clip = isStepped ? job.clip : source.storedAt(from);
  const framesOf = (length: number) =>
    engine.frames(clip, { first: isStepped ? first : from, count: length, signal, passes });
  const segment = { index: turn, first, end: first + count };
  const packets: EncodedFrame[] = [];
  let digest = '';
  if (folder?.names.includes(nameOf(segment))) {
    for await (const frame of framesOf(1)) digest = await pictureDigest(frame);
    if (await isReusable(folder, segment, digest, signal)) {
      for await (const { frame, key, data, release } of (await readSegment(folder, segment, signal)).frames) {
        packets.push({ frame, key, data: data.slice() });
        release?.();
      }
      meter.skip(count);
      return packets;
    }
  }
  async function* frames(): AsyncGenerator<Frame> {
    let n = 0;
    for await (const frame of framesOf(count)) {
      if (n < MARGIN || n >= count - MARGIN) rememberThumbnail(job.clip, first + n, frame);
      n++;
      if (folder) digest ||= await pictureDigest(frame);
      yield frame;
    }
  }
  const { original, extras } = await readOriginal(patch, clip, signal);
  const patcher = splicer.patcher(original, turn, engine.threads);
  const { codec, frames: encoded } = await encodeWithFfmpeg({
    ...{ clip: { ...clip, ...original.clip }, frames: frames(), threads: engine.threads, signal },
    encoding: encodingOf(patch),
    codecArguments: patcher.arguments,
    keyframes: job.keyframes.filter((n) => n > first && n < first + count).map((n) => n - first),
  });
  // Patches have no reordering, so their frames need no other numbers than their places.
  for await (const each of meter.counting(encoded)) {
    const frame = packets.length;
    packets.push({ frame, key: each.key, data: patcher.packet(each, codec, extras.get(frame) ?? []) });
  }
  if (packets.length !== count) throw new Error(`The encoder gave ${packets.length} of ${count} frames.`);
  if (folder) await writeSegment(folder, segment, { codec, frames: listed(packets) }, () => digest);
  return packets;
}

async function* listed<T>(items: readonly T[]): AsyncGenerator<T> {
  yield* items;
}

export class Patches implements AsyncDisposable {
  private readonly stop = new AbortController();
  private readonly job: PatchJob;
  private readonly workers: number;
  /** Those that have been started, but for the ones that the writer has had. */
  private readonly started: Promise<EncodedFrame[]>[] = [];
  private readonly running = new Set<Promise<unknown>>();
  private turns: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly waiting: Piece[],
    job: PatchJob,
  ) {
    this.job = { ...job, signal: AbortSignal.any([job.signal, this.stop.signal]) };
    const [first] = waiting;
    this.workers = first ? workersFor(first, job.engine) : 0;
    for (let n = 0; n < AHEAD * this.workers; n++) this.startOne();
  }

  /** The next patch, without taking it. */
  peek(): Promise<EncodedFrame[]> | undefined {
    return this.started.at(0);
  }

  async take(): Promise<EncodedFrame[]> {
    const packets = await this.started[0];
    void this.started.shift();
    this.startOne();
    return packets;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.stop.abort();
    await Promise.allSettled(this.started);
  }

  private startOne(): void {
    const patch = this.waiting.shift();
    if (!patch) return;
    const { running, workers, job } = this;
    const begun = this.turns.then(async () => {
      while (running.size >= workers) await Promise.race(running);
      const work = job.signal.aborted ? Promise.reject(job.signal.reason) : providePatch(patch, job, workers);
      const ended: Promise<unknown> = work.catch(() => undefined).then(() => running.delete(ended));
      running.add(ended);
      return { work };
    });
    this.turns = begun;
    const result = begun.then(({ work }) => work);
    result.catch(() => undefined);
    this.started.push(result);
  }
}
