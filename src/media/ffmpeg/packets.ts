import type { Packet, Track } from '../../matroska/model.ts';
import { readMatroskaStream } from '../../matroska/stream.ts';
import { OUTPUT, runFfmpeg, type RunOptions, streamOutput } from './run.ts';

// Small clusters keep little in FFmpeg's hands, and shifting timestamps is left to us.
const AS_MATROSKA = [
  '-avoid_negative_ts',
  'disabled',
  '-map_metadata',
  '-1',
  '-map_chapters',
  '-1',
  '-write_crc32',
  '0',
  '-f',
  'matroska',
  OUTPUT,
];

export interface FfmpegOutput {
  readonly tracks: readonly Track[];
  readonly packets: AsyncIterable<Packet>;
}

/**
 * Runs FFmpeg with `args` that lack an output, and reads what it makes as Matroska, so that tracks and packets
 * arrive in the form that our writer needs. The run lasts until the packets end or the signal aborts.
 */
export const openFfmpegOutput = (options: RunOptions): Promise<FfmpegOutput> =>
  readMatroskaStream(streamOutput(runFfmpeg, { ...options, args: [...options.args, ...AS_MATROSKA] }));

/** The packets alone. Leaving the loop stops the run. */
export async function* ffmpegPackets(options: RunOptions): AsyncGenerator<Packet> {
  yield* (await openFfmpegOutput(options)).packets;
}

/** The tracks alone. */
export async function ffmpegTracks(options: RunOptions): Promise<readonly Track[]> {
  const stop = new AbortController();
  try {
    const signal = AbortSignal.any(options.signal ? [options.signal, stop.signal] : [stop.signal]);
    return (await openFfmpegOutput({ ...options, signal })).tracks;
  } finally {
    stop.abort();
  }
}
