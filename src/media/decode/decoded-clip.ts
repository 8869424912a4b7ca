import { type Clip, createClip, type Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import type { Heap } from '../../engine/heap.ts';
import { type FrameProps, withProps } from '../../engine/props.ts';
import { constantTimeline, lastWhere, sourceTimeline, variableTimeline } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';
import { fieldRuns, fittedSize, type Period, tally, usualFieldOrder } from '../changes.ts';
import { dvErrorsOf } from '../dv-errors.ts';
import { entryOf, fieldOrderAt } from '../index/video-index.ts';
import type { Look } from '../look.ts';
import type { Indexed } from '../packets.ts';
import { av1Decoder } from './av1-decoder.ts';
import { layoutOf, planesIn } from './decoder.ts';
import { ffmpegDecoder } from './ffmpeg-decoder.ts';
import { FrameServer } from './frame-server.ts';
import type { Attempt } from './lane.ts';
import { webDecoder } from './web-decoder.ts';

/** Codecs whose every picture decodes alone. */
const INTRA_CODECS =
  /^(mjpegb?|jpeg2000|png|prores|dvvideo|dnxhd|cfhd|huffyuv|ffvhuff|utvideo|magicyuv|v210|rawvideo)$/;
/** Longer than nearly any group of pictures. */
const LONG_RUN_UP = 300;
/** How far to look for a picture to stand in for a lost one. */
const FURTHEST_STAND_IN = 1000;

export interface DecodedClip extends Disposable {
  readonly clip: Clip;
}

function attemptsFor(video: Indexed, look: Look, damagedEntries: readonly number[]): (entry: number) => Attempt[] {
  const { stream, opaque, index } = video;
  const own = (stream.codec === 'av1' ? av1Decoder : ffmpegDecoder)(video, look);
  // Decoders differ in how they patch damage, so a damaged stream keeps to one.
  const web = opaque || index.damaged.length > 0 ? undefined : webDecoder(video, look);
  const isIntra = INTRA_CODECS.test(stream.codec);
  return (entry) => {
    const quick = web?.isUsable() ? [{ decoder: web.decode, entry }] : [];
    if (damagedEntries.includes(entry)) return [{ decoder: own, entry }];
    // An earlier start helps where a keyframe is not what it claims, or where FFmpeg's own seek overshoots.
    const starts = new Set([
      entry,
      Math.max(entry - 1, 0),
      entryOf(index, index.entries[entry].firstFrame - LONG_RUN_UP),
    ]);
    const isFinal = (place: number) => isIntra && place === starts.size - 1;
    return [...quick, ...[...starts].map((start, place) => ({ decoder: own, entry: start, final: isFinal(place) }))];
  };
}

/** The frame itself, then those before it, then those after. */
function* standIns(n: number, length: number): Generator<number> {
  for (let m = n; m >= Math.max(0, n - FURTHEST_STAND_IN); m--) yield m;
  for (let m = n + 1; m < Math.min(length, n + FURTHEST_STAND_IN); m++) yield m;
}

/** The video in one of its `looks`. Frames that turn out to be patched or lost are added to `damaged`. */
export function decodedClip(
  video: Indexed,
  looks: readonly Period<Look>[],
  look: Look,
  name: string,
  damaged: Set<number>,
  stretch = false,
): DecodedClip {
  const { index } = video;
  const { packetOf, frameOf, fields, fps, knowsFieldOrder } = index;
  const runAt = (n: number) => lastWhere(looks.length, (run) => looks[run].frame <= n);
  const damagedEntries = [...new Set(index.damaged.map((n) => entryOf(index, n)))];
  const decoding = {
    index,
    frameBytes: layoutOf(look).bytes,
    damagedEntries,
    alike(n: number) {
      const [{ frame, value }, next] = [looks[runAt(n)], looks.at(runAt(n) + 1)];
      return { from: frame, until: next?.frame ?? Infinity, fit: stretch ? undefined : fittedSize(value, look) };
    },
    attempts: attemptsFor(video, look, damagedEntries),
    onCorrupt: (n: number) => void damaged.add(n),
  };
  /** Pictures live in an engine's memory, so each engine has its own. So has each pass, to decode beside the others. */
  const servers = new Map<Heap | AbortSignal, FrameServer>();
  let closed = false;

  function serverFor({ heap, pass }: Job): FrameServer {
    if (closed) throw new Error(`${video.file.name} was used after it was closed.`);
    const owner = pass && !pass.aborted ? pass : heap;
    const known = servers.get(owner);
    if (known) return known;
    const server = new FrameServer(decoding, heap, owner === pass);
    servers.set(owner, server);
    if (owner === pass) pass.addEventListener('abort', () => servers.delete(pass) && server.retire());
    return server;
  }

  async function planesOf(n: number, job: Job): Promise<Plane[]> {
    for (const standIn of standIns(n, packetOf.length)) {
      const planes = await serverFor(job).fetch(frameOf[packetOf[standIn]], job, (block) => {
        const frame = { planes: planesIn(block, look) };
        job.keep(frame);
        return frame.planes;
      });
      if (planes) return planes;
      damaged.add(standIn);
    }
    throw new UserError(`${video.file.name} is too damaged to decode around frame ${n}.`);
  }

  const fieldOrder = knowsFieldOrder
    ? usualFieldOrder(tally(fieldRuns(index), [[0, packetOf.length - 1]]))
    : look.props.fieldOrder;
  const props = { ...look.props, fieldOrder };
  /** Only once the frame is decoded. */
  function propsOf(n: number): FrameProps {
    const badBlocks = dvErrorsOf(index, packetOf[n], look);
    return withProps(props, {
      ...(knowsFieldOrder && { fieldOrder: fieldOrderAt(index, packetOf[n]) }),
      ...(fields[n] === 3 && { extra: { RepeatField: true } }),
      ...(badBlocks && { badBlocks }),
    });
  }
  const times = fps ? constantTimeline(packetOf.length, fps) : variableTimeline(index.ticks, index.secondsPerTick);
  const clip = createClip({ ...look, props, timeline: sourceTimeline(name, times) }, async (n, job) => ({
    planes: await planesOf(n, job),
    props: propsOf(n),
  }));
  return {
    clip,
    [Symbol.dispose]() {
      closed = true;
      for (const server of servers.values()) server.close();
      servers.clear();
    },
  };
}
