// How a file outlives the tab: a small one or a model as a copy, and a large one by its handle, where the browser gives one.
import { concat, toHex } from '../../matroska/bytes.ts';
import { largestArgument, MODEL_NAME } from '../../project/limits.ts';
import { fileOf, handleOf, onNoDisk } from './picking.ts';

const LARGEST_COPY = 32 * 2 ** 20;
const SAMPLE_BYTES = 2 ** 19;

export interface KeptFile {
  readonly name: string;
  readonly size: number;
  /** The first release knew files by their name and size alone. */
  readonly fingerprint?: string;
  readonly copy?: File;
  readonly handle?: FileSystemFileHandle;
}

export const isCopied = ({ name, size }: File): boolean =>
  size <= (MODEL_NAME.test(name) ? largestArgument(name) : LARGEST_COPY);

const fingerprints = new WeakMap<File, Promise<string>>();

async function readFingerprint(file: File): Promise<string> {
  const last = file.size - SAMPLE_BYTES;
  const samples =
    last <= 2 * SAMPLE_BYTES ? [file] : [0, last / 2, last].map((at) => file.slice(at, at + SAMPLE_BYTES));
  const bytes = await Promise.all(samples.map(async (sample) => new Uint8Array(await sample.arrayBuffer())));
  return `${file.size}-${toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', concat(bytes))))}`;
}

/** The same for a file that was renamed, moved or copied, and another for one that only has its name and size. */
export function fingerprintOf(file: File): Promise<string> {
  // A file that cannot be read is refused by whatever opens it.
  const fingerprint = fingerprints.get(file) ?? readFingerprint(file).catch(() => `${file.size}-${file.name}`);
  fingerprints.set(file, fingerprint);
  return fingerprint;
}

export async function isSameFile({ name, size, fingerprint }: KeptFile, file: File): Promise<boolean> {
  return size === file.size && (fingerprint ? fingerprint === (await fingerprintOf(file)) : name === file.name);
}

/** With no copy. */
export async function keepFile(file: File): Promise<Required<Pick<KeptFile, 'fingerprint'>> & KeptFile> {
  return { name: file.name, size: file.size, fingerprint: await fingerprintOf(file), handle: handleOf(file) };
}

/** Undefined if the file has gone or changed, or may not be read. The browser asks the user only just after a click. */
export async function recoverFile(kept: KeptFile): Promise<File | undefined> {
  const { copy, handle } = kept;
  if (copy) onNoDisk.add(copy);
  if (copy || !handle) return copy;
  await handle.requestPermission({ mode: 'read' }).catch(() => undefined);
  const file = await fileOf(handle).catch(() => undefined);
  return file && (await isSameFile(kept, file)) ? file : undefined;
}
