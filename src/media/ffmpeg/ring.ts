const HEAD = 0;
const TAIL = 1;
const CLOSED = 2;
/** Changes with every event, so that either side has one word to wait on. */
const EVENTS = 3;
/** How many bytes must wait before the reader is woken. */
const WAKE_AT = 4;
const HEADER_BYTES = 64;
const MOST_SPARE_BYTES = 2 ** 26;

/** Shared memory is freed only when both threads have collected it, which a codec's may not do for hours. */
const spare: SharedArrayBuffer[] = [];

/** A queue of bytes in shared memory, for one writer and one reader on different threads. No method waits. */
export class Ring {
  readonly state: Int32Array;
  private readonly bytes: Uint8Array;

  static create(capacity: number, wakeAt = 1): Ring {
    // A power of two lets the 32-bit counters wrap.
    const bytes = HEADER_BYTES + 2 ** Math.ceil(Math.log2(capacity));
    const place = spare.findLastIndex(({ byteLength }) => byteLength === bytes);
    const ring = new Ring(place < 0 ? new SharedArrayBuffer(bytes) : spare.splice(place, 1)[0]);
    ring.state.fill(0, HEAD, EVENTS);
    ring.state[WAKE_AT] = wakeAt;
    return ring;
  }

  constructor(readonly buffer: SharedArrayBuffer) {
    this.state = new Int32Array(buffer, 0, WAKE_AT + 1);
    this.bytes = new Uint8Array(buffer, HEADER_BYTES);
  }

  /** How many bytes wait to be read. */
  get filled(): number {
    return (Atomics.load(this.state, HEAD) - Atomics.load(this.state, TAIL)) | 0;
  }

  get free(): number {
    return this.bytes.length - this.filled;
  }

  get closed(): boolean {
    return Atomics.load(this.state, CLOSED) === 1;
  }

  /** What to hand to `Atomics.wait` to sleep until the other side acts. Take it before looking at the ring. */
  get nextEvent(): [Int32Array, number, number] {
    return [this.state, EVENTS, Atomics.load(this.state, EVENTS)];
  }

  /** Writes as much as fits, and says how much that was. */
  put(source: Uint8Array): number {
    const count = Math.min(source.length, this.free);
    const start = Atomics.load(this.state, HEAD) & (this.bytes.length - 1);
    const first = Math.min(count, this.bytes.length - start);
    this.bytes.set(source.subarray(0, first), start);
    if (first < count) this.bytes.set(source.subarray(first, count));
    return this.advance(HEAD, count);
  }

  /** Reads as much as is there, and says how much that was. */
  take(target: Uint8Array): number {
    const count = Math.min(target.length, this.filled);
    const start = Atomics.load(this.state, TAIL) & (this.bytes.length - 1);
    const first = Math.min(count, this.bytes.length - start);
    target.set(this.bytes.subarray(start, start + first));
    if (first < count) target.set(this.bytes.subarray(0, count - first), first);
    return this.advance(TAIL, count);
  }

  /** Nothing more will be written. What is there can still be read. */
  close(): void {
    Atomics.store(this.state, CLOSED, 1);
    this.announce();
  }

  /** Lets `create` give its memory to another ring. Neither side may touch it again. */
  recycle(): void {
    spare.push(this.buffer);
    while (spare.reduce((sum, { byteLength }) => sum + byteLength, 0) > MOST_SPARE_BYTES) spare.shift();
  }

  private advance(counter: number, count: number): number {
    if (count === 0) return 0;
    Atomics.add(this.state, counter, count);
    // A writer waits only on a full ring. Letting it sleep until half is free wakes it far less often.
    if (counter === HEAD ? this.filled >= this.state[WAKE_AT] : this.filled <= this.bytes.length / 2) this.announce();
    return count;
  }

  private announce(): void {
    Atomics.add(this.state, EVENTS, 1);
    Atomics.notify(this.state, EVENTS);
  }
}
