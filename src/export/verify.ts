// Reads a finished file back, and compares it with what was meant to go into it.
import type { Contents, Packet, Track } from '../matroska/model.ts';
import { openMatroska } from '../matroska/reader.ts';
import { FfmpegError } from '../media/ffmpeg/run.ts';
import { INPUT, probeJson } from '../media/ffprobe.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';

/** Times are rounded, a lace stores only that of its first frame, and MP4 times reordered frames by a guess. */
const SLACK_SECONDS = 1;

/** How much a track holds. */
interface Extent {
  packets: number;
  bytes: number;
  /** When its earliest and its latest packet start, in seconds. */
  first: number;
  last: number;
}

/** Measures the tracks of a stream as it passes. */
export class Tally {
  private readonly extents = new Map<number, Extent>();

  of(track: number): Extent {
    const extent = this.extents.get(track) ?? { packets: 0, bytes: 0, first: Infinity, last: 0 };
    this.extents.set(track, extent);
    return extent;
  }

  add({ track, time, data }: Packet): void {
    const extent = this.of(track);
    extent.packets++;
    extent.bytes += data.length;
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

export interface Reading {
  readonly signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Says what is wrong with a file, if anything is. */
export type Inspection = (file: InputFile, reading: Reading) => Promise<string | undefined>;

function mismatch(track: Track, found: number, meant: number, unit = track.type === 'video' ? 'frames' : 'packets') {
  return `its ${track.type} track ${track.number} has ${found} ${unit} instead of ${meant}`;
}

export const inspectMatroska =
  (contents: Contents, written: Tally): Inspection =>
  async (file, { signal, onProgress }) => {
    const stored = await openMatroska(file);
    const parts = ({ tracks, editions, attachments }: Pick<Contents, 'tracks' | 'editions' | 'attachments'>) =>
      String([
        tracks.map(({ codecId }) => codecId),
        editions.flatMap(({ chapters }) => chapters).length,
        attachments.map(({ size }) => size),
      ]);
    if (stored.warnings.length > 0 || parts(stored) !== parts(contents)) return 'its headers are damaged';
    const found = new Tally();
    let damaged = false;
    for await (const packet of stored.packets({ signal, warn: () => (damaged = true) })) {
      found.add(packet);
      onProgress(packet.cluster / file.size);
    }
    for (const track of contents.tracks) {
      const [is, meant] = [found.of(track.number), written.of(track.number)];
      if (is.packets !== meant.packets) return mismatch(track, is.packets, meant.packets);
      if (is.bytes !== meant.bytes) return mismatch(track, is.bytes, meant.bytes, 'bytes');
      if (Math.abs(is.last - meant.last) > SLACK_SECONDS) return mismatch(track, is.last, meant.last, 'seconds');
    }
    if (damaged) return 'it is damaged';
    return (await stored.cues()).length > 0 ? undefined : 'its index is missing';
  };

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
    const { streams = [] } = await probeJson({ args, files: { [INPUT]: file }, signal });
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

/** Throws unless the file has the size that was written, and passes the inspection. */
export async function verify(
  file: InputFile,
  name: string,
  bytes: number,
  reading: Reading,
  inspect?: Inspection,
): Promise<void> {
  const unreadable = (error: unknown) =>
    isUserError(error) || error instanceof FfmpegError ? 'it cannot be read' : Promise.reject(error);
  const fault =
    file.size === bytes
      ? await inspect?.(file, reading).catch(unreadable)
      : `it has ${file.size} bytes instead of ${bytes}`;
  if (fault) throw new UserError(`${name} failed its check after writing: ${fault}. The disk may be faulty.`);
}
