// The large buffers that files are read into and written from. A new one costs page faults and prompts a full garbage
// collection, so they go round. One that is never given back is collected like any other.
import type { InputFile } from '../platform/files.ts';

export const BUFFER_BYTES = 4 * 2 ** 20;
const MOST_SPARES = 4;

const spares: Uint8Array<ArrayBuffer>[] = [];
const loans = new WeakMap<ArrayBufferLike, { users: number; readonly release: () => void }>();

/** Holds old data. */
export const takeSpare = (): Uint8Array<ArrayBuffer> | undefined => spares.pop();

/** Takes the whole buffer that `bytes` is a view of. */
export function giveBack({ buffer }: Uint8Array<ArrayBuffer>): void {
  if (buffer.byteLength === BUFFER_BYTES && spares.length < MOST_SPARES) spares.push(new Uint8Array(buffer));
}

/** Reads into a spare buffer, if the length is that of one. */
export const readPooled = (file: InputFile, offset: number, length: number): Promise<Uint8Array<ArrayBuffer>> =>
  file.read(offset, length, length === BUFFER_BYTES && offset + length <= file.size ? takeSpare() : undefined);

/** Starts to count the users of a whole buffer, with the caller as the first. Returns the way to stop using it. */
export function share(buffer: Uint8Array<ArrayBuffer>): (() => void) | undefined {
  if (buffer.buffer.byteLength !== BUFFER_BYTES) return undefined;
  const loan = { users: 1, release: () => void (--loan.users === 0 && giveBack(buffer)) };
  loans.set(buffer.buffer, loan);
  return loan.release;
}

/** Keeps a view valid, if it is of a shared buffer, until the function that this returns is called. Call that once. */
export function hold(view: Uint8Array): (() => void) | undefined {
  const loan = loans.get(view.buffer);
  if (loan) loan.users++;
  return loan?.release;
}
