// Carries the source's closed captions into encoded H.264 and HEVC, each pair of bytes with the frame of its moment.
import { compare, ZERO } from '../../engine/rational.ts';
import { durationOf, frameAt, lastWhere, SOURCE_NAME, type Timeline, toClipTime } from '../../engine/timeline.ts';
import { captionMessage, ERASE_DISPLAY, ERASE_HIDDEN, MAX_PAIRS } from '../../media/bitstream/captions.ts';
import { syntaxOf } from '../../media/bitstream/syntax.ts';
import { joinUnits, unitsOf } from '../../media/bitstream/units.ts';
import type { JoinedSource } from '../../project/join.ts';
import type { EncodedFrame, EncodedVideo, VideoEncoding } from './encoding.ts';

const CARRIERS = {
  h264: { seiHeader: [0x06], isSlice: (unit: Uint8Array) => (unit[0] & 31) <= 5 },
  hevc: { seiHeader: [0x4e, 0x01], isSlice: (unit: Uint8Array) => unit[0] >> 1 < 32 },
};

/** The bitstream that an encoder makes, if that has a place for captions. */
export const captionCarrier = ({ codec }: VideoEncoding): keyof typeof CARRIERS | undefined =>
  codec.endsWith('264') ? 'h264' : /265|hevc/.test(codec) ? 'hevc' : undefined;

function pairsByFrame(timeline: Timeline, { parts, clip }: JoinedSource): Map<number, number[]> {
  const placed = new Map<number, number[]>();
  function place(frame: number, pair: number): void {
    while (placed.get(frame)?.length === MAX_PAIRS) frame++;
    placed.set(frame, [...(placed.get(frame) ?? []), pair]);
  }
  const spans = timeline.spans(ZERO, durationOf(timeline));
  for (const [index, span] of spans.entries()) {
    const before = index > 0 ? spans[index - 1] : undefined;
    // The command that would have ended a caption may be cut away.
    if (before && (before.source !== span.source || compare(before.sourceEnd, span.sourceStart) !== 0))
      for (const pair of [ERASE_DISPLAY, ERASE_HIDDEN]) place(frameAt(timeline, span.start), pair);
    for (const { source, firstFrame } of span.source === SOURCE_NAME ? parts : []) {
      const { captions } = source;
      const count = captions.length / 2;
      const timeOf = (n: number) => clip.timeline.time(firstFrame + captions[2 * n]);
      const isEarly = (n: number) => compare(timeOf(n), span.sourceStart) < 0;
      for (let n = lastWhere(count, isEarly); n < count && compare(timeOf(n), span.sourceEnd) < 0; n++)
        if (!isEarly(n)) place(frameAt(timeline, toClipTime(span, timeOf(n))), captions[2 * n + 1]);
    }
  }
  return placed;
}

/** Gives the function that makes a frame's packet, or nothing if there are no captions to carry. */
export function captionWriter(
  { codec }: EncodedVideo,
  encoding: VideoEncoding,
  timeline: Timeline,
  source: JoinedSource,
): ((frame: EncodedFrame) => Uint8Array) | undefined {
  const carrier = captionCarrier(encoding);
  if (!carrier || source.parts.every((part) => part.source.captions.length === 0)) return undefined;
  const { seiHeader, isSlice } = CARRIERS[carrier];
  const framing = syntaxOf(carrier, codec.codecPrivate ?? new Uint8Array())?.framing ?? 'start-codes';
  const pairs = pairsByFrame(timeline, source);
  return ({ frame, key, data }) => {
    // An empty message in each keyframe tells a player that there are captions.
    if (!key && !pairs.has(frame)) return data;
    const units = unitsOf(data, framing);
    units.splice(units.findIndex(isSlice), 0, Uint8Array.of(...seiHeader, ...captionMessage(pairs.get(frame) ?? [])));
    return joinUnits(units, framing, true);
  };
}
