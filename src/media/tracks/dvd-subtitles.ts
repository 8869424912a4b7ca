// A VOB announces no streams, and FFmpeg can only copy those that it meets in the first seconds.
// Subtitles usually start later, so we read them ourselves.
import { concat } from '../../matroska/bytes.ts';
import type { Packet } from '../../matroska/model.ts';
import { subpictureDuration } from '../../sidecars/subtitles/vobsub-stream.ts';
import { findStartCode } from '../bitstream/units.ts';
import { PES_PREFIX_BYTES, readPesHeader } from '../demux/pes.ts';
import type { FileRange } from '../ffmpeg/flows.ts';
import type { StreamInfo } from '../source.ts';
import type { Passage } from './timed-file.ts';

const BLOCK_BYTES = 2 ** 22;
const LONGEST_PACKET = PES_PREFIX_BYTES + 0xffff;
/** Codes from here up start a packet with a length. */
const SYSTEM_HEADER = 0xbb;
const PRIVATE_STREAM = 0xbd;
const CLOCK_RATE = 90_000;

/** The packets of private stream 1. Each payload starts with the number of its substream. */
async function* privatePackets(
  { file, start, end }: FileRange,
  signal?: AbortSignal,
): AsyncGenerator<{ time: number; payload: Uint8Array }> {
  for (let position = start; position < end;) {
    signal?.throwIfAborted();
    const block = await file.read(position, BLOCK_BYTES + LONGEST_PACKET);
    const limit = Math.min(BLOCK_BYTES, end - position);
    let next = 0;
    for (let at = findStartCode(block, 0); at >= 0 && at < limit; at = findStartCode(block, next)) {
      const code = block[at + 3];
      next = at + (code >= SYSTEM_HEADER ? PES_PREFIX_BYTES + ((block[at + 4] << 8) | block[at + 5]) : 4);
      if (code !== PRIVATE_STREAM) continue;
      const header = readPesHeader(block, at);
      yield { time: header.time, payload: block.subarray(header.end, next) };
    }
    position += Math.max(next, limit);
  }
}

/** The subpictures of some streams in source time, numbered by their place in `streams`, from 1. */
export async function* dvdSubpictures(
  passage: Passage,
  streams: readonly StreamInfo[],
  signal?: AbortSignal,
): AsyncGenerator<Packet> {
  const started = new Map<number, { ticks: number; data: Uint8Array }>();
  for await (const { time, payload } of privatePackets(passage.range, signal)) {
    const track = streams.findIndex(({ id }) => id === payload[0]) + 1;
    // Only the first piece of a subpicture has a time.
    const earlier = Number.isNaN(time) ? started.get(track) : { ticks: time, data: new Uint8Array() };
    if (track === 0 || !earlier) continue;
    const data = concat([earlier.data, payload.subarray(1)]);
    const size = (data[0] << 8) | data[1];
    started.set(track, { ...earlier, data });
    if (data.length < Math.max(size, 2)) continue;
    started.delete(track);
    const stamp = Math.round((earlier.ticks / CLOCK_RATE + passage.offset) * 1e9);
    yield { track, time: stamp, duration: subpictureDuration(data), key: true, data: data.subarray(0, size) };
  }
}
