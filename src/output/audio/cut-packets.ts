import { frameTimer } from '../../matroska/frame-duration.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import { PacketCursor, type PacketPiece, WALK } from '../streams/packet-cursor.ts';

/** A longer step between two packets is a gap in the sound. */
const LONGEST_PACKET = 1e9;
/** Some cameras store seconds of samples in one packet. */
const LONGEST_SAMPLES = 10e9;
/** Timestamps are rounded to this. */
const ROUNDING = 1e6;
/** Some files' timestamps wander by this much. */
const JITTER = 12e6;

/** Samples that are stored as they are can be cut anywhere, however long their packets are. */
async function* cutSamples(frameBytes: number, rate: number, pieces: readonly PacketPiece[]): AsyncGenerator<Packet> {
  await using cursor = new PacketCursor();
  const samplesIn = (time: number) => Math.round((time * rate) / 1e9);
  let [written, reached] = [0, Infinity];
  for (const { start, end, sourceStart, sourceEnd, toOutput, read } of pieces) {
    const isAhead = cursor.read === read && sourceStart >= reached && sourceStart <= reached + WALK;
    if (!isAhead) await cursor.restart(read, sourceStart - LONGEST_SAMPLES);
    written = Math.max(written, samplesIn(start));
    let expected = -Infinity;
    for (let packet = await cursor.peek(); packet; cursor.skip(), packet = await cursor.peek()) {
      // Counting samples is exact where timestamps are rounded.
      const stamped = samplesIn(toOutput(packet.time));
      const first = Math.abs(stamped - expected) <= samplesIn(JITTER) ? expected : stamped;
      expected = first + Math.floor(packet.data.length / frameBytes);
      const [from, to] = [Math.max(first, written), Math.min(expected, samplesIn(end))];
      if (from < to) {
        const data = packet.data.subarray((from - first) * frameBytes, (to - first) * frameBytes);
        yield { ...packet, time: Math.round((from * 1e9) / rate), duration: undefined, lace: undefined, data };
        written = to;
      }
      if (expected >= samplesIn(end)) break;
    }
    reached = sourceEnd;
  }
}

/**
 * Cuts copied audio to whole packets. Each piece starts with the packet that is nearest to where the one
 * before really ended, so the sound has no gap or overlap, and is never more than half a packet off its picture.
 */
export async function* cutAudioPackets(
  track: Track,
  pieces: readonly PacketPiece[],
  startsExactly = false,
): AsyncGenerator<Packet> {
  const { sampleRate = 0, channels = 0, bitDepth = 0 } = track.audio ?? {};
  const frameBytes = (channels * bitDepth) / 8;
  if (track.codecId.startsWith('A_PCM') && Number.isInteger(frameBytes) && frameBytes > 0)
    return yield* cutSamples(frameBytes, sampleRate, pieces);
  await using cursor = new PacketCursor();
  const timer = frameTimer(track);
  // The first packet keeps its exact time if nothing is cut, or if a delay was asked for.
  let snaps = !startsExactly && !(pieces.length === 1 && pieces[0].sourceStart === 0);
  let written = 0;
  let reached = Infinity;
  let duration = 0;

  /** Where the codec does not tell, a packet lasts until the next starts, or else as long as the one before. */
  async function measure(packet: Packet): Promise<void> {
    const step = timer(packet.data) ?? ((await cursor.peek(1))?.time ?? Infinity) - packet.time;
    if (step < LONGEST_PACKET) duration = step;
  }

  for (const { start, end, sourceStart, sourceEnd, toOutput, read } of pieces) {
    // The piece may start with a packet or two from before its own start.
    const isAhead = cursor.read === read && sourceStart - 2 * duration >= reached && sourceStart <= reached + WALK;
    if (!isAhead) await cursor.restart(read, sourceStart);
    let shift: number | undefined;
    for (let packet = await cursor.peek(); packet; cursor.skip(), packet = await cursor.peek()) {
      await measure(packet);
      const time = toOutput(packet.time);
      if (time + (shift ?? 0) + duration / 2 > end) break;
      // Where two recordings meet, their sound may overlap. That is joined like a cut.
      const overlaps = shift !== undefined && time + shift < written - JITTER;
      if (overlaps && time < written - duration / 2) continue;
      if (overlaps) shift = written - time;
      if (shift === undefined) {
        const joins = snaps && written >= start - duration - ROUNDING;
        if (!packet.key || time < (joins ? written - duration / 2 : Math.max(start, written) - ROUNDING / 2)) continue;
        shift = joins && time - written <= duration / 2 + ROUNDING ? written - time : Math.max(0, -time);
      }
      written = time + shift + duration;
      yield { ...packet, time: Math.round(time + shift), lace: undefined };
    }
    reached = sourceEnd;
    snaps = true;
  }
}
