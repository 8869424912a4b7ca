import '../../platform/dispose.ts';
import { Ring } from './ring.ts';

const DEFAULT_CAPACITY = 2 ** 20;
const LAZY_MS = 200;

let ended: Ring | undefined;

/** Browsers without `Atomics.waitAsync` poll. */
async function sleepUntil([state, index, value]: Ring['nextEvent'], limit = Infinity): Promise<void> {
  if (typeof Atomics.waitAsync === 'function') await Atomics.waitAsync(state, index, value, limit).value;
  else await new Promise((resolve) => setTimeout(resolve, 1));
}

/** Our end of a file that FFmpeg reads or writes as a stream. Whichever side is ahead waits for the other. */
export class Pipe implements Disposable {
  ring: Ring;
  private outcome: Promise<unknown> = Promise.resolve();

  /** A `lazy` reader lets bytes gather for a moment, as waking a thread costs more than a small read. */
  constructor(
    capacity = DEFAULT_CAPACITY,
    private readonly lazy = false,
  ) {
    this.ring = Ring.create(capacity, lazy ? capacity / 2 : 1);
  }

  /** Ties the pipe to a run: it closes when the run ends, and if the run failed, reading past its end throws. */
  follow(run: Promise<unknown>): void {
    this.outcome = run;
    const close = () => this.end();
    run.then(close, close);
  }

  /** Gives false if FFmpeg has stopped reading. */
  async write(bytes: Uint8Array): Promise<boolean> {
    for (let done = 0; ;) {
      const event = this.ring.nextEvent;
      if (this.ring.closed) return false;
      done += this.ring.put(bytes.subarray(done));
      if (done === bytes.length) return true;
      await sleepUntil(event);
    }
  }

  end(): void {
    this.ring.close();
  }

  /** For when the run is over. Whoever still reads finds the end. */
  [Symbol.dispose](): void {
    const { ring } = this;
    this.abandon();
    if (ring !== ended) ring.recycle();
  }

  /** For when FFmpeg may still touch the ring, as a worker that is being killed does. */
  abandon(): void {
    this.end();
    this.ring = ended ??= Ring.create(1);
    this.end();
  }

  /** Fills `target`, which may be in shared memory. Gives how much it read: less only at the end. */
  async readInto(target: Uint8Array): Promise<number> {
    let done = this.ring.take(target);
    while (done < target.length && (await this.hasData())) done += this.ring.take(target.subarray(done));
    return done;
  }

  /** Everything that FFmpeg writes, as it comes. */
  async *chunks(): AsyncGenerator<Uint8Array> {
    while (await this.hasData()) {
      const chunk = new Uint8Array(this.ring.filled);
      this.ring.take(chunk);
      yield chunk;
    }
  }

  /** Waits for a byte to read. Gives false at the end. */
  async hasData(): Promise<boolean> {
    for (;;) {
      const event = this.ring.nextEvent;
      const closed = this.ring.closed;
      if (this.ring.filled > 0) return true;
      if (closed) return this.outcome.then(() => false);
      await sleepUntil(event, this.lazy ? LAZY_MS : Infinity);
    }
  }
}
