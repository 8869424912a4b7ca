import { readdirSync } from 'node:fs';
import { concat } from '../../src/matroska/bytes.ts';
import type { Contents } from '../../src/matroska/model.ts';
import type { OutputFile } from '../../src/platform/files.ts';
import { hasShared, shared } from '../support/shared.ts';
import { ffprobe } from '../support/tools.ts';

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function* streamOf<T>(items: Iterable<T>): AsyncGenerator<T> {
  yield* items;
}

export const contentsOf = (some: Partial<Contents>): Contents => ({
  info: {},
  tracks: [],
  editions: [],
  tags: [],
  attachments: [],
  ...some,
});

export function memoryOutput(name = 'memory.mkv'): OutputFile & { bytes: Uint8Array } {
  return {
    name,
    bytes: new Uint8Array(),
    async write(offset, bytes) {
      const missing = offset + bytes.length - this.bytes.length;
      if (missing > 0) this.bytes = concat([this.bytes, new Uint8Array(missing)]);
      this.bytes.set(bytes, offset);
    },
    commit: async () => undefined,
    discard: async () => undefined,
  };
}

/** The names of the shared samples in a folder, or a placeholder so that a skipped suite still shows. */
export const samplesIn = (folder: string, pattern = /\.\w+$/): string[] =>
  hasShared
    ? readdirSync(shared('samples', folder), { recursive: true, encoding: 'utf8' }).filter((name) => pattern.test(name))
    : ['(no samples)'];

export interface ProbedPacket {
  stream_index: number;
  pts_time?: string;
  duration_time?: string;
  flags: string;
  data_hash: string;
}

export const PACKET_ENTRIES = 'packet=stream_index,pts_time,duration_time,flags,data_hash:packet_side_data';

export function byStream(packets: readonly ProbedPacket[] = []): ProbedPacket[][] {
  const streams: ProbedPacket[][] = [];
  for (const packet of packets) (streams[packet.stream_index] ??= []).push(packet);
  return streams;
}

/** Each stream's packets as native FFmpeg sees them. */
export const probePackets = (file: string): ProbedPacket[][] =>
  byStream(ffprobe(file, '-show_data_hash', 'crc32', '-show_entries', PACKET_ENTRIES).packets);
