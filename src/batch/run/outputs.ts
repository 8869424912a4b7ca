// A job's files in the output folder: whether they are there, and naming them by their checksum.
import { BUFFER_BYTES } from '../../matroska/buffers.ts';
import { numberedName } from '../../platform/file-names.ts';
import { makesSeveralFiles } from '../../dialects/mkvmerge/plan.ts';
import { UserError } from '../../platform/errors.ts';
import { type InputFile, type OutputFile, writeOrDiscard } from '../../platform/files.ts';
import { type Folder, joinPath, nameOf, type OutputFolder, parentOf } from '../../platform/folders.ts';
import { importOnce } from '../../platform/import-once.ts';
import { readBack } from '../../platform/read-back.ts';
import { groupBy } from '../group.ts';
import type { Job } from '../job.ts';
import { escaped, folded } from '../names.ts';

const importCrc = importOnce(async () => (await import('hash-wasm')).createCRC32);

/** A private character, which stands for the name of a chapter. */
const ANY_CHAPTER = '\ue000';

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
function aroundChecksum(name: string): [string, string] {
  const [, before, after] = /^(.*[[(])CRC([\])].*)$/s.exec(name) ?? /^(.*)CRC(.*)$/s.exec(name) ?? [];
  return [before, after];
}

export const wantsChecksum = ({ crc, output }: Job): boolean => Boolean(crc) && nameOf(output).includes('CRC');

/** Where a file waits on its way to `path`. The name is always the same, so one that was left behind is replaced. */
export const stageFor = (path: string, stage: string): string => joinPath(parentOf(path), `.${stage}-${nameOf(path)}`);

/** Gives the finished file `staged` the name `path`, with its CRC-32 filled in. Returns that name. */
export async function nameByChecksum(
  staged: string,
  path: string,
  folder: OutputFolder,
  meter: Meter,
): Promise<string> {
  const createCRC32 = await importCrc();
  const checksum = await createCRC32();
  for await (const [, bytes] of blocksOf(await folder.open(staged), meter)) checksum.update(bytes);
  const name = aroundChecksum(nameOf(path)).join(checksum.digest('hex').toUpperCase());
  await folder.rename(staged, name);
  return joinPath(parentOf(path), name);
}

/** The files that an earlier run of the job wrote. Of a split, the first stands for all, as they appear together. */
export async function existingOutputs(job: Job, folder: OutputFolder): Promise<string[]> {
  if (!wantsChecksum(job) && !makesSeveralFiles(job.mux)) return (await folder.has(job.output)) ? [job.output] : [];
  const name = makesSeveralFiles(job.mux) ? numberedName(nameOf(job.output), 1, ANY_CHAPTER) : nameOf(job.output);
  const source = (wantsChecksum(job) ? aroundChecksum(name) : [name])
    .map((part) => escaped(folded(part)))
    .join('[\\da-f]{8}');
  const expression = new RegExp(`^${source.replaceAll(ANY_CHAPTER, '.*')}$`, 's');
  const parent = parentOf(job.output);
  return (await folder.list(parent))
    .filter((each) => expression.test(folded(each)))
    .map((each) => joinPath(parent, each));
}

const sourceNames = new WeakMap<Folder, Map<string, string[]>>();

/**
 * Throws if a file in the output folder is one of the batch's own sources. A browser gives no paths to compare, so
 * files are known by their name, size and time.
 */
export async function checkNotSource(path: string, outputs: OutputFolder, job: Job, sources: Folder): Promise<void> {
  const existing = await outputs.open(path).catch(() => undefined);
  if (!existing) return;
  const keyOf = (each: string) => folded(nameOf(each));
  const byName = sourceNames.get(sources) ?? groupBy(sources.paths, (each) => [keyOf(each)]);
  sourceNames.set(sources, byName);
  const namesakes = [...job.inputs.filter((each) => keyOf(each) === keyOf(path)), ...(byName.get(keyOf(path)) ?? [])];
  for (const namesake of namesakes) {
    const { size, modified } = await sources.open(namesake);
    if (size === existing.size && modified === existing.modified) {
      throw new UserError(`${path} is also an input, so choose another name or folder for the output.`);
    }
  }
}
