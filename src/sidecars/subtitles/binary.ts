// What the picture subtitle formats share.
import type { InputFile } from '../../platform/files.ts';
import { SECOND } from '../clock.ts';

const WINDOW_BYTES = 2 ** 20;
const MPEG_TICKS_PER_SECOND = 90_000;

export const fromMpegTicks = (ticks: number): number => Math.round(ticks * (SECOND / MPEG_TICKS_PER_SECOND));
export const toMpegTicks = (time: number): number => Math.round(Math.max(time, 0) / (SECOND / MPEG_TICKS_PER_SECOND));

export const uint16At = (bytes: Uint8Array, at: number): number => (bytes[at] << 8) | bytes[at + 1];
export const uint32At = (bytes: Uint8Array, at: number): number =>
  uint16At(bytes, at) * 2 ** 16 + uint16At(bytes, at + 2);

/** The lowest `count` bytes of `value`, most significant first. */
export const bigEndian = (value: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => Math.floor(value / 256 ** (count - 1 - index)) % 256);

export type ReadBytes = (offset: number, length: number) => Promise<Uint8Array>;

/** Serves many small reads from one large one. */
export function bufferedReader(file: InputFile): ReadBytes {
  let start = 0;
  let window = new Uint8Array();
  return async (offset, length) => {
    if (offset >= file.size) return new Uint8Array();
    if (offset < start || Math.min(offset + length, file.size) > start + window.length) {
      window = await file.read(offset, Math.max(length, WINDOW_BYTES));
      start = offset;
    }
    return window.subarray(offset - start, offset - start + length);
  };
}
