// Reads a finished MP4 file back, and compares it with what was meant to go into it.
import { mismatch } from '../../matroska/inspect.ts';
import type { Contents } from '../../matroska/model.ts';
import { FfmpegError } from '../../media/ffmpeg/run.ts';
import { INPUT, probeJson } from '../../media/ffprobe.ts';
import { type Inspection, UNREADABLE } from '../../platform/read-back.ts';
import type { TrackTally } from './tally.ts';

/** Times are rounded, and MP4 times reordered frames by a guess. */
const SLACK_SECONDS = 1;

/** `written` has a tally for each track. */
export const inspectMp4 =
  ({ tracks }: Contents, written: readonly TrackTally[]): Inspection =>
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
      const meant = written[index];
      if (track.type === 'subtitles' || meant.packets === 0) continue;
      const place = written.slice(0, index).filter(({ packets }) => packets > 0).length;
      const { nb_read_packets: packets = 0, duration = 0 } = streams.at(place) ?? {};
      // MOV stores PCM by the sample, and a reader makes packets of its own.
      if (Number(packets) !== meant.packets && !track.codecId.startsWith('A_PCM'))
        return mismatch(track, Number(packets), meant.packets);
      const seconds = (meant.last - meant.first) / 1e9;
      if (Number(duration) < seconds - SLACK_SECONDS) return mismatch(track, Number(duration), seconds, 'seconds');
    }
    return undefined;
  };
