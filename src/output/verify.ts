// Reads a finished MP4 file back, and compares it with what was meant to go into it.
import { mismatch } from '../matroska/inspect.ts';
import type { Contents, Packet } from '../matroska/model.ts';
import { FfmpegError } from '../media/ffmpeg/run.ts';
import { INPUT, probeJson } from '../media/ffprobe.ts';
import { type Inspection, UNREADABLE } from '../platform/read-back.ts';

/** Times are rounded, and MP4 times reordered frames by a guess. */
const SLACK_SECONDS = 1;

/** How much a track holds. */
interface Extent {
  packets: number;
  /** When its earliest and its latest packet start, in seconds. */
  first: number;
  last: number;
}

/** Measures the tracks of a stream as it passes. */
export class Tally {
  private readonly extents = new Map<number, Extent>();

  of(track: number): Extent {
    const extent = this.extents.get(track) ?? { packets: 0, first: Infinity, last: 0 };
    this.extents.set(track, extent);
    return extent;
  }

  add({ track, time }: Packet): void {
    const extent = this.of(track);
    extent.packets++;
    extent.first = Math.min(extent.first, time / 1e9);
    extent.last = Math.max(extent.last, time / 1e9);
  }

  async *watch(packets: AsyncIterable<Packet>): AsyncGenerator<Packet> {
    for await (const packet of packets) {
      this.add(packet);
      yield packet;
    }
  }
}

export const inspectMp4 =
  ({ tracks }: Contents, written: Tally): Inspection =>
  async (file, { signal }) => {
    const args = [
      '-f',
      'mp4',
      '-ignore_editlist',
      '1',
      '-fflags',
      '+noparse',
      '-nofind_stream_info',
      '-count_packets',
      '-show_streams',
    ];
    const found = await probeJson({ args, files: { [INPUT]: file }, signal }).catch((error: unknown) =>
      error instanceof FfmpegError ? undefined : Promise.reject(error),
    );
    if (!found) return UNREADABLE;
    const { streams = [] } = found;
    // Timed text gains empty cues for its gaps, so only pictures and sound can be counted.
    for (const [index, track] of tracks.entries()) {
      const meant = written.of(track.number);
      if (track.type === 'subtitles' || meant.packets === 0) continue;
      const place = tracks.slice(0, index).filter(({ number }) => written.of(number).packets > 0).length;
      const { nb_read_packets: packets = 0, duration = 0 } = streams.at(place) ?? {};
      if (Number(packets) !== meant.packets) return mismatch(track, Number(packets), meant.packets);
      const seconds = meant.last - meant.first;
      if (Number(duration) < seconds - SLACK_SECONDS) return mismatch(track, Number(duration), seconds, 'seconds');
    }
    return undefined;
  };
