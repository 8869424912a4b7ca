// The files that FFmpeg sees. None is ever whole in memory. This runs in the worker, where blocking is allowed.
import type { BlockingFile } from '../../platform/files.ts';
import { addFile, type Instance } from './instance.ts';
import { CANCEL, PULSE } from './protocol.ts';
import type { Ring } from './ring.ts';

const FIFO_MODE = 0o010666;
const PULSE_MS = 1000;
/** Reads start small after a seek, and double while they stay in sequence. */
const FIRST_BLOCK = 2 ** 17;
const LARGEST_BLOCK = 2 ** 22;

const view = (heap: Int8Array, offset: number, length: number) => new Uint8Array(heap.buffer, offset, length);

/** An exception that is not an errno unwinds all of FFmpeg at once. */
function checkIn(control: Int32Array): void {
  Atomics.add(control, PULSE, 1);
  if (Atomics.load(control, CANCEL)) throw new Error('Cancelled');
}

export function mountRange(
  instance: Instance,
  path: string,
  file: BlockingFile,
  { start, end }: { start: number; end: number },
  control: Int32Array,
): void {
  const size = end - start;
  let block: Uint8Array = new Uint8Array();
  let blockStart = 0;
  addFile(
    instance,
    path,
    { size },
    {
      read(_stream, heap, offset, length, position) {
        checkIn(control);
        if (position >= size) return 0;
        if (position < blockStart || position >= blockStart + block.length) {
          const wanted = position === blockStart + block.length ? Math.min(2 * block.length, LARGEST_BLOCK) : 0;
          block = file.read(start + position, Math.min(Math.max(wanted, FIRST_BLOCK), size - position));
          // FFmpeg would take this for the end of the file, and finish as if all were well.
          if (block.length === 0) throw new Error('The file has become shorter.');
          blockStart = position;
        }
        const part = block.subarray(position - blockStart, position - blockStart + length);
        view(heap, offset, length).set(part);
        return part.length;
      },
      llseek: (stream, offset, whence) => Math.max(0, offset + [0, stream.position, size][whence]),
    },
  );
}

/** Waits until `move` moves some bytes or the ring is closed. */
function transfer(ring: Ring, control: Int32Array, move: () => number): number {
  for (;;) {
    const event = ring.nextEvent;
    const { closed } = ring;
    checkIn(control);
    const count = move();
    if (count > 0 || closed) return count;
    Atomics.wait(...event, PULSE_MS);
  }
}

/** Once the reader has gone, bytes are dropped. */
function send(ring: Ring, control: Int32Array, bytes: Uint8Array): number {
  for (let rest = bytes; rest.length > 0;) {
    rest = rest.subarray(transfer(ring, control, () => (ring.closed ? rest.length : ring.put(rest))));
  }
  return bytes.length;
}

export function writeLine(ring: Ring, control: Int32Array, line: string): void {
  send(ring, control, new TextEncoder().encode(`${line}\n`));
}

export function mountRing(instance: Instance, path: string, ring: Ring, control: Int32Array): void {
  // Looking like a FIFO tells FFmpeg that it cannot seek.
  addFile(
    instance,
    path,
    { mode: FIFO_MODE },
    {
      read: (_stream, heap, offset, length) => transfer(ring, control, () => ring.take(view(heap, offset, length))),
      write: (_stream, heap, offset, length) => send(ring, control, view(heap, offset, length)),
    },
  );
}

/** An output in which FFmpeg can go back and fill in sizes. */
export function mountSink(instance: Instance, path: string, ring: Ring, control: Int32Array): void {
  let size = 0;
  addFile(
    instance,
    path,
    {},
    {
      write(_stream, heap, offset, length, position) {
        size = Math.max(size, position + length);
        send(ring, control, new Uint8Array(Float64Array.of(position, length).buffer));
        return send(ring, control, view(heap, offset, length));
      },
      llseek: (stream, offset, whence) => offset + [0, stream.position, size][whence],
    },
  );
}
