import '../platform/dispose.ts';
import type { BlockingFile, InputFile } from '../platform/files.ts';
import { BUFFER_BYTES, giveBack, readPooled, share } from './buffers.ts';
import { concat } from './bytes.ts';
import { type Header, MAX_HEADER_BYTES, readHeader } from './ebml/element.ts';

const FIRST_READ = 2 ** 16;
const SMALLEST_SKIM = 2 ** 13;
/** Blocking reads leave the thread no time for signals and messages, so they pause this often. */
const PAUSE_EVERY_MS = 100;

/** Returns the bytes from `position` on, at least `length` unless the input ends. `held` is the start of them. */
type Refill = (position: number, length: number, held: Uint8Array) => Promise<Uint8Array>;

/** A window that moves forward through a file or a stream. */
export class Cursor implements Disposable {
  private window: Uint8Array = new Uint8Array();
  private at = 0;

  constructor(
    private readonly refill: Refill,
    private windowStart = 0,
    private readonly letGo?: () => void,
  ) {}

  /** Call it once, and read no more. */
  [Symbol.dispose](): void {
    this.letGo?.();
  }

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

interface Piece {
  readonly start: number;
  readonly bytes: Uint8Array;
  /** Called when the cursor has left it. */
  readonly release?: () => void;
}

/** `next` gives the piece that holds a position, or one before it, or nothing at the end. Only what straddles two pieces is copied. */
function pieceCursor(
  next: (position: number) => Promise<Piece | undefined>,
  start: number,
  onEnd?: () => void,
): Cursor {
  let piece: Piece = { start, bytes: new Uint8Array() };
  const covers = (from: number, to: number) => from >= piece.start && to <= piece.start + piece.bytes.length;
  return new Cursor(
    async (position, length, held) => {
      const parts = [held];
      const left: Piece[] = [];
      const end = position + length;
      for (let at = position + held.length; at < end && !covers(position, end);) {
        const found = at < piece.start + piece.bytes.length ? piece : await next(at);
        if (!found) break;
        if (found !== piece) left.push(piece);
        piece = found;
        parts.push(piece.bytes.subarray(at - piece.start, end - piece.start));
        at += parts[parts.length - 1].length;
      }
      const window = covers(position, end) ? piece.bytes.subarray(position - piece.start) : concat(parts);
      for (const { release } of left) release?.();
      return window;
    },
    start,
    () => {
      piece.release?.();
      onEnd?.();
    },
  );
}

/**
 * Reads little at first, for a seek that wants one frame. As reading goes on it reads more, and one piece ahead.
 * With `reuse`, a view is valid only until the next `fill`, unless it is held (see `hold`).
 */
export function fileCursor(file: InputFile, start: number, { reuse = false } = {}): Cursor {
  let step = FIRST_READ;
  let ahead: ReturnType<typeof read> | undefined;
  const read = (from: number) => ({ start: from, bytes: readPooled(file, from, Math.min(step, file.size - from)) });
  return pieceCursor(
    async (position) => {
      if (position >= file.size) return undefined;
      const wanted = ahead && position < ahead.start + step ? ahead : read(position);
      const bytes = await wanted.bytes;
      const end = wanted.start + bytes.length;
      ahead = step === BUFFER_BYTES && end < file.size ? read(end) : undefined;
      // Nobody may ever wait for it.
      ahead?.bytes.catch(() => undefined);
      step = Math.min(step * 4, BUFFER_BYTES);
      return bytes.length > 0 ? { start: wanted.start, bytes, release: reuse ? share(bytes) : undefined } : undefined;
    },
    start,
    () => void ahead?.bytes.then(giveBack, () => undefined),
  );
}

/**
 * For reading headers and skipping what follows them. It reads little after a long skip, and more while skips are
 * short. A view is valid only until the next `fill`.
 */
export function skimCursor(file: BlockingFile): Cursor {
  let step = SMALLEST_SKIM;
  let end = 0;
  const buffer = new Uint8Array(FIRST_READ);
  let paused = performance.now();
  return new Cursor(async (position, length) => {
    if (performance.now() - paused > PAUSE_EVERY_MS) {
      await new Promise((resume) => setTimeout(resume));
      paused = performance.now();
    }
    step = position - end > SMALLEST_SKIM ? SMALLEST_SKIM : Math.min(step * 2, FIRST_READ);
    end = position + Math.max(step, length);
    return file.read(position, end - position, buffer);
  });
}

export function streamCursor(chunks: AsyncIterator<Uint8Array>): Cursor {
  let received = 0;
  return pieceCursor(async () => {
    const { done, value } = await chunks.next();
    if (done) return undefined;
    received += value.length;
    return { start: received - value.length, bytes: value };
  }, 0);
}
