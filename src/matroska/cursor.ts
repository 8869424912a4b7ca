import type { InputFile } from '../platform/files.ts';
import { concat } from './bytes.ts';
import { type Header, MAX_HEADER_BYTES, readHeader } from './ebml/element.ts';

const FIRST_READ = 2 ** 16;
const LARGEST_READ = 2 ** 21;

/** Returns the bytes from `position` on, at least `length` unless the input ends. `held` is the start of them. */
type Refill = (position: number, length: number, held: Uint8Array) => Promise<Uint8Array>;

/** A window that moves forward through a file or a stream. Views of it stay valid, as no buffer is reused. */
export class Cursor {
  private window: Uint8Array = new Uint8Array();
  private at = 0;

  constructor(
    private readonly refill: Refill,
    private windowStart = 0,
  ) {}

  get position(): number {
    return this.windowStart + this.at;
  }

  /** The bytes that are ready, from the position on. */
  get ready(): Uint8Array {
    return this.window.subarray(this.at);
  }

  has(length: number): boolean {
    return this.at + length <= this.window.length;
  }

  /** Makes `length` bytes ready. False if the input ends first. */
  async fill(length: number): Promise<boolean> {
    if (this.has(length)) return true;
    const { position } = this;
    this.window = await this.refill(position, length, this.ready);
    this.windowStart = position;
    this.at = 0;
    return this.has(length);
  }

  skip(length: number): void {
    this.at += length;
  }

  take(length: number): Uint8Array {
    return this.window.subarray(this.at, (this.at += length));
  }

  /** The header at the position, if it is whole and ready. */
  readyHeader(): Header | undefined {
    return readHeader(this.window, this.at);
  }

  /** The header at the position, which does not move. Undefined at damage and at the end. */
  async header(): Promise<Header | undefined> {
    if (!this.readyHeader()) await this.fill(MAX_HEADER_BYTES);
    return this.readyHeader();
  }
}

/** Reads little at first, for a seek that wants one frame, and more as reading goes on. */
export function fileCursor(file: InputFile, start: number): Cursor {
  let step = FIRST_READ;
  return new Cursor(async (position, length, held) => {
    if (position + held.length >= file.size) return held;
    const bytes = await file.read(position, Math.min(length + step, file.size - position));
    step = Math.min(step * 2, LARGEST_READ);
    return bytes;
  }, start);
}

export function streamCursor(chunks: AsyncIterator<Uint8Array>): Cursor {
  let received = 0;
  return new Cursor(async (position, length, held) => {
    const parts = held.length > 0 ? [held] : [];
    while (received < position + length) {
      const { done, value } = await chunks.next();
      if (done) break;
      if (received + value.length > position) parts.push(value.subarray(Math.max(position - received, 0)));
      received += value.length;
    }
    return parts.length === 1 ? parts[0] : concat(parts);
  });
}
