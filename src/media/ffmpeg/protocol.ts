// What the engine's thread and an FFmpeg worker say to each other.
import type { FileRef } from '../../platform/files.ts';
import type { FfmpegCore } from '../../platform/host.ts';

export type Mount = { ref: FileRef; start: number; end: number } | { ring: SharedArrayBuffer; seekable: boolean };

/** On a seekable ring, each write starts with its position and its length, as two doubles. */
export const WRITE_HEADER_BYTES = 16;

/** A pipe at this path gets each line of standard error as it is written. */
export const LOG = '/log';

export interface Order {
  readonly core: FfmpegCore;
  readonly program: 'ffmpeg' | 'ffprobe';
  readonly args: readonly string[];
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

export interface Report {
  readonly exitCode: number;
  readonly stdout: string;
  /** The last lines of standard error. */
  readonly log: readonly string[];
}

export interface FfmpegWorker {
  run(order: Order): Promise<Report>;
}
