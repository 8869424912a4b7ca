import { BUFFER_BYTES, giveBack, readPooled } from '../../matroska/buffers.ts';
import '../../platform/dispose.ts';
import type { InputFile } from '../../platform/files.ts';

const FIRST_BLOCK = 2 ** 18;

/** Reads one block at a time. They start small, so that a seek is quick, and grow, so that a long run is. */
export class BlockSource implements Disposable {
  private size = FIRST_BLOCK;
  private block?: Uint8Array<ArrayBuffer>;

  constructor(private readonly file: InputFile) {}

  /** The block is valid until the next is read. It is the `last` if the file ended before it was full. */
  async read(offset: number, least = 0): Promise<{ block: Uint8Array; last: boolean }> {
    this[Symbol.dispose]();
    const length = Math.max(least, this.size);
    this.size = Math.min(4 * this.size, BUFFER_BYTES);
    this.block = await readPooled(this.file, offset, length);
    return { block: this.block, last: this.block.length < length };
  }

  [Symbol.dispose](): void {
    if (this.block) giveBack(this.block);
    this.block = undefined;
  }
}
