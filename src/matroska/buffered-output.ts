import type { OutputFile } from '../platform/files.ts';

const BUFFER_BYTES = 4 * 2 ** 20;

/** Appends to a file in large writes. One buffer fills while the other is on its way to the disk. */
export class BufferedOutput {
  private buffer = new Uint8Array(BUFFER_BYTES);
  private spare = new Uint8Array(BUFFER_BYTES);
  private filled = 0;
  private flushed = 0;
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly file: OutputFile) {}

  get position(): number {
    return this.flushed + this.filled;
  }

  async append(parts: readonly Uint8Array[]): Promise<void> {
    for (let part of parts) {
      while (part.length > BUFFER_BYTES - this.filled) {
        const room = BUFFER_BYTES - this.filled;
        this.buffer.set(part.subarray(0, room), this.filled);
        this.filled = BUFFER_BYTES;
        part = part.subarray(room);
        await this.swap();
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
  }

  private async swap(): Promise<void> {
    await this.writing;
    this.enqueue(this.flushed, this.buffer.subarray(0, this.filled));
    [this.buffer, this.spare] = [this.spare, this.buffer];
    this.flushed += this.filled;
    this.filled = 0;
  }

  private enqueue(position: number, bytes: Uint8Array): void {
    this.writing = this.writing.then(() => this.file.write(position, bytes));
    // A failure is reported by the next swap, and must not count as unhandled until then.
    this.writing.catch(() => undefined);
  }
}
