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
import { isReusable, nameOf, readSegment, type Segment, writeSegment } from '../segments/store.ts';
import { encoderCount } from '../segments/workers.ts';
import type { VideoRun } from '../streams/video.ts';
import type { EncodedFrame } from '../video/encoding.ts';
import { encodeWithFfmpeg } from '../video/ffmpeg-encoder.ts';
import { framesIn, LONGEST_PATCH } from './plan.ts';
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

/** Patches that one run of an encoder makes. x265 takes seconds to start, so it is given several. */
function batchesOf(patches: readonly Piece[]): Piece[][] {
  const batches: Piece[][] = [];
  for (const patch of patches) {
    const batch = batches.at(-1);
    const fits =
      batch &&
      encodingOf(patch).codec === 'x265' &&
      patch.source.storedAt(patch.from) === batch[0].source.storedAt(batch[0].from) &&
      framesIn([...batch, patch]) <= LONGEST_PATCH;
    if (fits) batch.push(patch);
    else batches.push([patch]);
  }
  return batches;
}

async function readStored(folder: WorkFolder, segment: Segment, signal: AbortSignal): Promise<EncodedFrame[]> {
  const packets: EncodedFrame[] = [];
  for await (const { frame, key, data, release } of (await readSegment(folder, segment, signal)).frames) {
    packets.push({ frame, key, data: data.slice() });
    release?.();
  }
  return packets;
}

/** The packets of these patches, one after another. */
export async function provideBatch(batch: readonly Piece[], job: PatchJob, passes: number): Promise<EncodedFrame[]> {
  const [lead] = batch;
  const { engine, meter, signal, folder, isStepped } = job;
  const clip = isStepped ? job.clip : lead.source.storedAt(lead.from);
  const framesOf = ({ first, from }: Piece, count: number) =>
    engine.frames(clip, { first: isStepped ? first : from, count, signal, passes });
  const total = framesIn(batch);
  const segment = { index: lead.turn, first: lead.first, end: lead.first + total };
  let digest = '';
  if (folder?.names.includes(nameOf(segment))) {
    for await (const frame of framesOf(lead, 1)) digest = await pictureDigest(frame);
    if (await isReusable(folder, segment, digest, signal)) {
      meter.skip(total);
      return readStored(folder, segment, signal);
    }
  }
  async function* frames(): AsyncGenerator<Frame> {
    for (const patch of batch) {
      let n = 0;
      for await (const frame of framesOf(patch, patch.count)) {
        if (n < MARGIN || n >= patch.count - MARGIN) rememberThumbnail(job.clip, patch.first + n, frame);
        n++;
        if (folder) digest ||= await pictureDigest(frame);
        yield frame;
      }
    }
  }
  const originals: Original[] = [];
  const extras: Uint8Array[][] = [];
  const keyframes: number[] = [];
  for (const patch of batch) {
    const { first, count } = patch;
    const inner = job.keyframes.filter((n) => n > first && n < first + count);
    keyframes.push(...[first, ...inner].map((n) => extras.length + n - first));
    const own = await readOriginal(patch, clip, signal);
    originals.push(own.original);
    extras.push(...Array.from({ length: count }, (_, n) => own.extras.get(n) ?? []));
  }
  const original = {
    ...originals[0],
    places: batch.length,
    bitrate: Math.max(...originals.map(({ bitrate }) => bitrate)),
  };
  const patcher = lead.splicer.patcher(original, lead.turn, engine.threads);
  const { codec, frames: encoded } = await encodeWithFfmpeg({
    ...{ clip: { ...clip, ...original.clip }, frames: frames(), threads: engine.threads, signal },
    encoding: encodingOf(lead),
    codecArguments: patcher.arguments,
    keyframes: keyframes.slice(1),
  });
  const packets: EncodedFrame[] = [];
  // Patches have no reordering, so their frames need no other numbers than their places.
  for await (const each of meter.counting(encoded)) {
    const frame = packets.length;
    packets.push({ frame, key: each.key, data: patcher.packet(each, codec, extras[frame]) });
  }
  if (packets.length !== total || keyframes.some((n) => !packets[n].key))
    throw new Error(`The encoder did not give the ${total} frames of a patch as it was asked to.`);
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

  private readonly waiting: Piece[][];

  constructor(patches: readonly Piece[], job: PatchJob) {
    this.waiting = batchesOf(patches);
    this.job = { ...job, signal: AbortSignal.any([job.signal, this.stop.signal]) };
    const [first] = patches;
    this.workers = first ? workersFor(first, job.engine) : 0;
    for (let n = 0; n < AHEAD * this.workers; n++) this.startOne();
  }

  /** The packets from the next patch on, without taking them. */
  peek(): Promise<EncodedFrame[]> | undefined {
    return this.started.at(0);
  }

  async take({ count }: Piece): Promise<EncodedFrame[]> {
    const left = await this.started[0];
    const packets = left.splice(0, count);
    if (left.length === 0) {
      void this.started.shift();
      this.startOne();
    }
    return packets;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.stop.abort();
    await Promise.allSettled(this.started);
  }

  private startOne(): void {
    const batch = this.waiting.shift();
    if (!batch) return;
    const { running, workers, job } = this;
    const begun = this.turns.then(async () => {
      while (running.size >= workers) await Promise.race(running);
      const work = job.signal.aborted ? Promise.reject(job.signal.reason) : provideBatch(batch, job, workers);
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
