// The video of a smart cut: copied runs and encoded patches by turns, as one track.
import { lastWhere, type Timeline } from '../../engine/timeline.ts';
import { concat } from '../../matroska/bytes.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { copyVideo, fieldPackets } from '../../media/tracks/copy-video.ts';
import { stampFrame } from '../../media/tracks/video-track.ts';
import type { OutputFile } from '../../platform/files.ts';
import { type JoinedSource, rangesWithin } from '../../project/join.ts';
import type { CopyPlan, FilePlan, Plan, PlannedTrack, SmartCut } from '../model.ts';
import { pictureTrack } from '../plan-video.ts';
import { exportKey } from '../segments/key.ts';
import type { OpenStream } from '../streams/pieces.ts';
import { labelled, type VideoRun } from '../streams/video.ts';
import { Patches, type Piece, piecesOf } from './patches.ts';
import { framesIn } from './plan.ts';

/** Fewer encoded frames than this are made again sooner than they are worth keeping to resume from. */
const RESUMED_FRAMES = 500;

async function* copiedPackets(
  { source, splicer, turn, from, first, count }: Piece,
  timeline: Timeline,
  pairsFields: boolean,
  { meter, signal }: VideoRun,
): AsyncGenerator<Packet> {
  const { keyframes, codec } = source;
  const opening = lastWhere(keyframes.length, (index) => keyframes[index].frame <= from);
  const isOpen = keyframes[opening].countsOn ?? false;
  const copy = splicer.copier(turn, isOpen);
  let reached = 0;
  for await (const packet of source.videoPackets(Math.max(opening - Number(isOpen), 0), signal)) {
    signal.throwIfAborted();
    const { frame, key, data, secondField = data.length, additions } = packet;
    const frameInRun = (frame ?? -1) - from;
    if (frameInRun >= count) break;
    const place = { isKept: frameInRun >= 0, key, frameInRun };
    const hasFields = codec.name === 'h264' && secondField < data.length;
    const own = copy(hasFields ? data.subarray(0, secondField) : data, place);
    const whole = hasFields ? concat([own, copy(data.subarray(secondField), { ...place, key: false })]) : own;
    if (!place.isKept) continue;
    const stamped = { track: 1, key, data: whole, additions, ...stampFrame(timeline, first + frameInRun) };
    if (hasFields && !pairsFields) yield* fieldPackets(stamped, own.length, timeline, first + frameInRun);
    else yield stamped;
    meter.add(Math.max(frameInRun + 1 - reached, 0));
    reached = Math.max(reached, frameInRun + 1);
  }
  meter.add(count - reached);
}

/** The header that a plain copy of the same frames would have. */
async function copiedHeader(
  plan: Plan & { source: JoinedSource },
  { ranges, clip }: CopyPlan,
  part: number,
  outer: AbortSignal,
): Promise<Track> {
  const stop = new AbortController();
  const { source } = plan.source.parts[part];
  const stored = pictureTrack(plan, plan.source, part);
  const isStored = plan.project.sequences[0][part].media.format === 'matroska' && stored.codecId !== 'V_MS/VFW/FOURCC';
  const own = rangesWithin(plan.source.parts[part], ranges);
  try {
    const signal = AbortSignal.any([outer, stop.signal]);
    const options = { ranges: own, timeline: clip.timeline, stored: isStored ? stored : undefined, signal };
    return (await copyVideo(source, options)).track;
  } finally {
    stop.abort();
  }
}

export async function smartPictures(
  plan: Plan & { source: JoinedSource },
  file: FilePlan & { video: CopyPlan },
  smart: SmartCut,
  track: PlannedTrack,
  output: () => Promise<OutputFile>,
  run: VideoRun,
): Promise<OpenStream & AsyncDisposable> {
  const { clip } = file.video;
  const pieces = piecesOf(plan.source, smart);
  const encoded = pieces.filter(({ isEncoded }) => isEncoded);
  const isLong = framesIn(encoded) >= RESUMED_FRAMES;
  const folder = isLong ? await (await output()).work?.(await exportKey(plan, file)) : undefined;
  const isStepped = smart.touched.length > 0;
  const patches = new Patches(encoded, { ...run, folder, clip, isStepped, keyframes: file.keyframes });

  async function* packets(): AsyncGenerator<Packet> {
    const { number } = track.header;
    for (const piece of pieces) {
      if (piece.isEncoded) {
        for (const [n, { key, data }] of (await patches.take(piece)).entries())
          yield { track: number, key, data, ...stampFrame(clip.timeline, piece.first + n) };
      } else {
        for await (const packet of copiedPackets(piece, clip.timeline, plan.container !== 'mkv', run))
          yield { ...packet, track: number };
      }
    }
  }
  try {
    const [copied, patch] = await Promise.all([
      copiedHeader(plan, file.video, pieces[0].part, run.signal),
      patches.peek(),
    ]);
    const header = labelled({ ...copied, ...pieces[0].splicer.setup(copied, patch?.[0].data) }, track);
    return { header, packets: packets(), [Symbol.asyncDispose]: () => patches[Symbol.asyncDispose]() };
  } catch (error) {
    await patches[Symbol.asyncDispose]();
    throw error;
  }
}
