import { UserError } from '../platform/errors.ts';
import type { OutputFile } from '../platform/files.ts';
import { BUFFER_BYTES, giveBack, takeSpare } from './buffers.ts';
import type { Attachment } from './model.ts';

const NONE = new Uint8Array();

/** Appends to a file in large writes. One buffer fills while the other is on its way to the disk. */
export class BufferedOutput {
  /** Each is taken when it is first needed. */
  private buffer = NONE;
  private other = NONE;
  private filled = 0;
  private flushed = 0;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly file: OutputFile) {}

  get position(): number {
    return this.flushed + this.filled;
  }

  async append(parts: readonly Uint8Array[]): Promise<void> {
    for (let part of parts) {
      while (part.length > this.buffer.length - this.filled) {
        const room = this.buffer.length - this.filled;
        this.buffer.set(part.subarray(0, room), this.filled);
        this.filled += room;
        part = part.subarray(room);
        if (this.filled > 0) await this.swap();
        if (this.buffer === NONE) this.buffer = takeSpare() ?? new Uint8Array(BUFFER_BYTES);
      }
      this.buffer.set(part, this.filled);
      this.filled += part.length;
    }
  }

  /** Replaces bytes that were appended earlier. */
  patch(position: number, bytes: Uint8Array): void {
    const onDisk = Math.min(Math.max(this.flushed - position, 0), bytes.length);
    if (onDisk < bytes.length) this.buffer.set(bytes.subarray(onDisk), position + onDisk - this.flushed);
    if (onDisk > 0) this.enqueue(position, bytes.subarray(0, onDisk));
  }

  async flush(): Promise<void> {
    await this.swap();
    await this.writing;
    for (const buffer of [this.buffer, this.other]) if (buffer !== NONE) giveBack(buffer);
    this.buffer = this.other = NONE;
  }

  private async swap(): Promise<void> {
    await this.writing;
    this.enqueue(this.flushed, this.buffer.subarray(0, this.filled));
    [this.buffer, this.other] = [this.other, this.buffer];
    this.flushed += this.filled;
    this.filled = 0;
  }

  private enqueue(position: number, bytes: Uint8Array): void {
    this.writing = this.writing.then(() => this.file.write(position, bytes));
    // A failure is reported by the next swap, and must not count as unhandled until then.
    this.writing.catch(() => undefined);
  }
}

export async function copyAttachment(attachment: Attachment, output: BufferedOutput): Promise<void> {
  for (let at = 0; at < attachment.size; at += BUFFER_BYTES) {
    const length = Math.min(BUFFER_BYTES, attachment.size - at);
    const bytes = await attachment.read(at, length);
    if (bytes.length !== length) throw new UserError(`${attachment.name} changed size while it was being copied.`);
    await output.append([bytes]);
  }
}
