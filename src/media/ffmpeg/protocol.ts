// What the engine's thread and an FFmpeg worker say to each other.
import type { CodecBuild, FfmpegApi, FfmpegCall } from '../../platform/host.ts';
import type { Routines } from './x264-routines.ts';

export type Mount =
  | { kind: 'stream' | 'sink'; ring: SharedArrayBuffer }
  /** The worker asks for a range on one ring, and gets its bytes on the other. */
  | { kind: 'file'; size: number; requests: SharedArrayBuffer; ring: SharedArrayBuffer };

/** A position and a length, as two doubles. It asks for part of a file, and comes before each write to a sink. */
export const RANGE_BYTES = 16;

/** A pipe at this path gets each line of standard error as it is written. */
export const LOG = '/log';

export interface Core extends CodecBuild {
  /** For x264. The threaded build has none. */
  readonly routines?: Routines;
}

export interface Order extends FfmpegCall {
  /** By path. */
  readonly mounts: Record<string, Mount>;
  /** Shared words, at the indices below. */
  readonly control: Int32Array;
}

/** Set by the engine's thread to stop the run at its next read or write. */
export const CANCEL = 0;
/** Counts the worker's signs of life, for the watchdog. */
export const PULSE = 1;
/** Set by the worker when the run ends, however it ends: the size of its heap, in pages of 64 KiB. */
export const HEAP_PAGES = 2;

export type FfmpegWorker = FfmpegApi<Core, Order>;
