// Reads a file from end to end: to copy it, or to name it by its checksum.
import { BUFFER_BYTES } from '../../matroska/buffers.ts';
import { type InputFile, type OutputFile, writeOrDiscard } from '../../platform/files.ts';
import { joinPath, nameOf, type OutputFolder, parentOf } from '../../platform/folders.ts';
import { importOnce } from '../../platform/import-once.ts';
import { readBack } from '../../platform/read-back.ts';
import type { Job } from '../job.ts';

const importCrc = importOnce(async () => (await import('hash-wasm')).createCRC32);

export interface Meter {
  readonly signal?: AbortSignal;
  onProgress(fraction: number): void;
}

/** Each block is valid until the next is asked for. */
async function* blocksOf(file: InputFile, { signal, onProgress }: Meter): AsyncGenerator<[number, Uint8Array]> {
  let block: Uint8Array<ArrayBuffer> | undefined;
  for (let at = 0; at < file.size; at += BUFFER_BYTES) {
    signal?.throwIfAborted();
    onProgress(at / file.size);
    const length = Math.min(BUFFER_BYTES, file.size - at);
    yield [at, (block = await file.read(at, length, block?.length === length ? block : undefined))];
  }
}

export function copyFile(file: InputFile, output: OutputFile, meter: Meter): Promise<void> {
  const copy = readBack(output);
  return writeOrDiscard(copy, async () => {
    for await (const [at, bytes] of blocksOf(file, meter)) await copy.write(at, bytes);
  });
}

/** What is before and after the checksum in a name. A title may hold the same letters, so brackets count first. */
export function aroundChecksum(name: string): [string, string] {
  const [, before, after] = /^(.*[[(])CRC([\])].*)$/s.exec(name) ?? /^(.*)CRC(.*)$/s.exec(name) ?? [];
  return [before, after];
}

export const wantsChecksum = ({ crc, output }: Job): boolean => Boolean(crc) && nameOf(output).includes('CRC');

/** Where a file waits on its way to `path`. The name is always the same, so one that was left behind is replaced. */
export const stageFor = (path: string): string => joinPath(parentOf(path), `.crc-${nameOf(path)}`);

/** Gives the file that waits for `path` that name, with its CRC-32 filled in. Returns that name. */
export async function nameByChecksum(path: string, folder: OutputFolder, meter: Meter): Promise<string> {
  const staged = stageFor(path);
  const createCRC32 = await importCrc();
  const checksum = await createCRC32();
  for await (const [, bytes] of blocksOf(await folder.open(staged), meter)) checksum.update(bytes);
  const name = aroundChecksum(nameOf(path)).join(checksum.digest('hex').toUpperCase());
  await folder.rename(staged, name);
  return joinPath(parentOf(path), name);
}
