// The files that FFmpeg sees. None is ever whole in memory. This runs in the worker, where blocking is allowed.
import { BUFFER_BYTES } from '../../matroska/buffers.ts';
import { addFile, type Instance } from './instance.ts';
import { CANCEL, type Mount, PULSE } from './protocol.ts';
import { Ring } from './ring.ts';

const FIFO_MODE = 0o010666;
const PULSE_MS = 1000;
/** Reads start small after a seek, and grow while they stay in sequence. */
const FIRST_BLOCK = 2 ** 16;
const GROWTH = 4;

/** The part of a file that was read last, and which file that was. A run seldom has two. */
const block = new Uint8Array(BUFFER_BYTES);
let owner: Mount | undefined;

const rangeOf = (position: number, length: number) => new Uint8Array(Float64Array.of(position, length).buffer);
const view = (heap: Int8Array, offset: number, length: number) => new Uint8Array(heap.buffer, offset, length);

/** An exception that is not an errno unwinds all of FFmpeg at once. */
function checkIn(control: Int32Array): void {
  Atomics.add(control, PULSE, 1);
  if (Atomics.load(control, CANCEL)) throw new Error('Cancelled');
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

function mountStream(instance: Instance, path: string, ring: Ring, control: Int32Array): void {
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
function mountSink(instance: Instance, path: string, ring: Ring, control: Int32Array): void {
  let size = 0;
  addFile(
    instance,
    path,
    {},
    {
      write(_stream, heap, offset, length, position) {
        size = Math.max(size, position + length);
        send(ring, control, rangeOf(position, length));
        return send(ring, control, view(heap, offset, length));
      },
      llseek: (stream, offset, whence) => offset + [0, stream.position, size][whence],
    },
  );
}

/** The engine's thread does the reading. A browser gives a worker a new buffer each time, which it is slow to free. */
function mountFile(
  instance: Instance,
  path: string,
  file: Extract<Mount, { kind: 'file' }>,
  control: Int32Array,
): void {
  const [requests, answers] = [new Ring(file.requests), new Ring(file.ring)];
  const { size } = file;
  let [start, end] = [0, 0];
  function fetchBlock(position: number): void {
    const wanted = position === end ? Math.min(GROWTH * (end - start), BUFFER_BYTES) : 0;
    const length = Math.min(Math.max(wanted, FIRST_BLOCK), size - position);
    send(requests, control, rangeOf(position, length));
    for (let filled = 0; filled < length;) {
      const count = transfer(answers, control, () => answers.take(block.subarray(filled, length)));
      // FFmpeg would take a short read for the end of the file, and finish as if all were well.
      if (count === 0) throw new Error('The file has become shorter.');
      filled += count;
    }
    [start, end] = [position, position + length];
  }
  addFile(
    instance,
    path,
    { size },
    {
      read(_stream, heap, offset, length, position) {
        checkIn(control);
        if (position >= size) return 0;
        if (owner !== file || position < start || position >= end) fetchBlock(position);
        owner = file;
        const part = block.subarray(position - start, Math.min(position + length, end) - start);
        view(heap, offset, length).set(part);
        return part.length;
      },
      llseek: (stream, offset, whence) => Math.max(0, offset + [0, stream.position, size][whence]),
    },
  );
}

export function mount(instance: Instance, path: string, what: Mount, control: Int32Array): void {
  if (what.kind === 'file') mountFile(instance, path, what, control);
  else (what.kind === 'sink' ? mountSink : mountStream)(instance, path, new Ring(what.ring), control);
}
