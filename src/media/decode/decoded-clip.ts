import { type Clip, createClip, type Job } from '../../engine/clip.ts';
import type { Plane } from '../../engine/frame.ts';
import type { Heap } from '../../engine/heap.ts';
import { type FieldOrder, type FrameProps, withProps } from '../../engine/props.ts';
import { constantTimeline, sourceTimeline, variableTimeline } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';
import { fieldOrderOf } from '../bitstream/parser.ts';
import { entryOf, INTERLACED, TOP_FIRST, type VideoIndex } from '../index/video-index.ts';
import type { Look } from '../look.ts';
import type { Indexed } from '../packets.ts';
import { av1Decoder } from './av1-decoder.ts';
import { layoutOf, planesIn } from './decoder.ts';
import { ffmpegDecoder } from './ffmpeg-decoder.ts';
import { FrameServer } from './frame-server.ts';
import type { Attempt } from './lane.ts';
import { webDecoder } from './web-decoder.ts';

/** A clip counts as interlaced if more than this share of its frames are. */
const INTERLACED_SHARE = 0.05;
/** Longer than nearly any group of pictures. */
const LONG_RUN_UP = 300;
/** How far to look for a picture to stand in for a lost one. */
const FURTHEST_STAND_IN = 1000;

export interface DecodedClip extends Disposable {
  readonly clip: Clip;
  /** The frames that are known to be patched or lost. Decoding adds to them. */
  readonly damaged: ReadonlySet<number>;
}

const fieldOrderAt = ({ flags }: VideoIndex, packet: number): FieldOrder =>
  fieldOrderOf((flags[packet] & INTERLACED) !== 0, (flags[packet] & TOP_FIRST) !== 0);

function usualFieldOrder(index: VideoIndex): FieldOrder {
  const counts = { tff: 0, bff: 0, progressive: 0 };
  for (const packet of index.packetOf) counts[fieldOrderAt(index, packet)]++;
  return fieldOrderOf(counts.tff + counts.bff > INTERLACED_SHARE * index.packetOf.length, counts.tff >= counts.bff);
}

function attemptsFor(video: Indexed, look: Look, damagedEntries: readonly number[]): (entry: number) => Attempt[] {
  const { stream, opaque, index } = video;
  const own = (stream.codec === 'av1' ? av1Decoder : ffmpegDecoder)(video, look);
  // Decoders differ in how they patch damage, so a damaged stream keeps to one.
  const web = opaque || index.damaged.length > 0 ? undefined : webDecoder(video, look);
  return (entry) => {
    const quick = web?.isUsable() ? [{ decoder: web.decode, entry }] : [];
    if (damagedEntries.includes(entry)) return [{ decoder: own, entry }];
    // An earlier start helps where a keyframe is not what it claims, or where FFmpeg's own seek overshoots.
    const starts = new Set([
      entry,
      Math.max(entry - 1, 0),
      entryOf(index, index.entries[entry].firstFrame - LONG_RUN_UP),
    ]);
    return [...quick, ...[...starts].map((start) => ({ decoder: own, entry: start }))];
  };
}

/** The frame itself, then those before it, then those after. */
function* standIns(n: number, length: number): Generator<number> {
  for (let m = n; m >= Math.max(0, n - FURTHEST_STAND_IN); m--) yield m;
  for (let m = n + 1; m < Math.min(length, n + FURTHEST_STAND_IN); m++) yield m;
}

export function decodedClip(video: Indexed, look: Look, name: string): DecodedClip {
  const { index } = video;
  const { packetOf, frameOf, fields, fps, knowsFieldOrder } = index;
  const damaged = new Set(index.damaged);
  const damagedEntries = [...new Set(index.damaged.map((n) => entryOf(index, n)))];
  const decoding = {
    index,
    frameBytes: layoutOf(look).bytes,
    damagedEntries,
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

  const props = knowsFieldOrder ? { ...look.props, fieldOrder: usualFieldOrder(index) } : look.props;
  const propsOf = (n: number): FrameProps =>
    withProps(props, {
      ...(knowsFieldOrder && { fieldOrder: fieldOrderAt(index, packetOf[n]) }),
      ...(fields[n] === 3 && { extra: { RepeatField: true } }),
    });
  const times = fps ? constantTimeline(packetOf.length, fps) : variableTimeline(index.ticks, index.secondsPerTick);
  const clip = createClip({ ...look, props, timeline: sourceTimeline(name, times) }, async (n, job) => ({
    planes: await planesOf(n, job),
    props: propsOf(n),
  }));
  return {
    clip,
    damaged,
    [Symbol.dispose]() {
      closed = true;
      for (const server of servers.values()) server.close();
      servers.clear();
    },
  };
}
