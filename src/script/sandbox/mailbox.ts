import { UserError } from '../../platform/errors.ts';

const HEADER_BYTES = 8;
const CAPACITY = 2 ** 23;

/**
 * Carries one message at a time to a worker that cannot return to its event loop, because a script that it runs is
 * waiting for the answer.
 */
export class Mailbox<Message> {
  /** The length of the message that is waiting, or 0. */
  private readonly waiting: Int32Array;
  private readonly content: Uint8Array;

  constructor(readonly buffer = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.waiting = new Int32Array(buffer, 0, 1);
    this.content = new Uint8Array(buffer, HEADER_BYTES);
  }

  put(message: Message): void {
    const bytes = new TextEncoder().encode(JSON.stringify(message));
    if (bytes.length > CAPACITY) throw new UserError('This is more than can be passed to the sandbox at once.');
    this.content.set(bytes);
    Atomics.store(this.waiting, 0, bytes.length);
    Atomics.notify(this.waiting, 0);
  }

  /** Blocks until there is a message. */
  take(): Message {
    while (Atomics.load(this.waiting, 0) === 0) Atomics.wait(this.waiting, 0, 0);
    const bytes = this.content.slice(0, Atomics.exchange(this.waiting, 0, 0));
    return JSON.parse(new TextDecoder().decode(bytes));
  }
}
