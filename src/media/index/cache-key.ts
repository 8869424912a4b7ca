import { concat, toHex } from '../../matroska/bytes.ts';
import type { InputFile } from '../../platform/files.ts';

/** Raise this with any change to what an index holds or how it is worked out. */
const INDEX_VERSION = 7;
const SAMPLE_BYTES = 2 ** 16;

/** A hash of a file's start, middle and end. With its size, that tells it from others without reading all of it. */
export async function sampleHash(file: InputFile): Promise<string> {
  const last = Math.max(0, file.size - SAMPLE_BYTES);
  const samples = await Promise.all([0, Math.floor(last / 2), last].map((at) => file.read(at, SAMPLE_BYTES)));
  return toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', concat(samples))));
}

export const cacheKey = async (file: InputFile): Promise<string> =>
  ['index', INDEX_VERSION, file.size, file.modified, await sampleHash(file), file.name].join('/');
