import { UserError } from '../platform/errors.ts';
import { Counted } from './counted.ts';

const PAGE = 65536;
const MAX_PAGES = 65536;
const GROWTH_PAGES = 64;

/** Blocks start on this boundary, and this many bytes before and after each may be read. */
export const ALIGNMENT = 64;

export const alignUp = (size: number): number => Math.ceil(size / ALIGNMENT) * ALIGNMENT;

const GUARD_BYTE = 0xa5;

/** A reference-counted stretch of the shared memory. */
export class Block extends Counted {
  constructor(
    readonly heap: Heap,
    readonly address: number,
    readonly size: number,
  ) {
    super();
  }

  protected free(): void {
    this.heap.free(this);
  }
}

/** The one memory that holds every pixel, shared with the kernel workers. Freed blocks are reused. */
export class Heap {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  /** Bytes in live blocks. */
  used = 0;
  /** Sorted by address. Taking the lowest gap that fits keeps the memory compact. */
  private readonly gaps = [{ start: ALIGNMENT, end: MAX_PAGES * PAGE - ALIGNMENT }];
  private junk = 0;

  /** A `checked` heap fills new blocks with junk, and throws when it finds a write outside one. */
  constructor(private readonly checked = false) {}

  /** The new block's content is undefined. */
  allocate(bytes: number): Block {
    const size = alignUp(bytes);
    const needed = size + 2 * ALIGNMENT;
    const index = this.gaps.findIndex(({ start, end }) => end - start >= needed);
    if (index < 0 || !this.reach(this.gaps[index].start + needed)) {
      throw new UserError('There is not enough memory for these steps at this frame size.');
    }
    const gap = this.gaps[index];
    const block = new Block(this, gap.start + ALIGNMENT, size);
    gap.start += needed;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.used += size;
    if (this.checked) this.soil(block);
    return block;
  }

  free({ address, size }: Block): void {
    const freed = { start: address - ALIGNMENT, end: address + size + ALIGNMENT };
    if (this.checked) this.checkGuards(freed.start, address + size);
    this.used -= size;
    let index = this.gaps.findIndex(({ start }) => start >= freed.end);
    if (index < 0) index = this.gaps.length;
    if (this.gaps[index]?.start === freed.end) freed.end = this.gaps.splice(index, 1)[0].end;
    if (this.gaps[index - 1]?.end === freed.start) this.gaps[index - 1].end = freed.end;
    else this.gaps.splice(index, 0, freed);
  }

  bytes(address: number, length: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, address, length);
  }

  private reach(end: number): boolean {
    const have = this.memory.buffer.byteLength / PAGE;
    const missing = Math.ceil(end / PAGE) - have;
    try {
      if (missing > 0) this.memory.grow(Math.min(Math.max(missing, GROWTH_PAGES), MAX_PAGES - have));
      return true;
    } catch {
      return false;
    }
  }

  private soil({ address, size }: Block): void {
    for (const guard of [address - ALIGNMENT, address + size]) this.bytes(guard, ALIGNMENT).fill(GUARD_BYTE);
    this.junk = (this.junk + 37) % 256;
    // Shared memory is filled an element at a time, so the widest elements are the quickest.
    new BigUint64Array(this.memory.buffer, address, size / 8).fill(BigInt(this.junk) * 0x0101010101010101n);
  }

  private checkGuards(...addresses: number[]): void {
    if (addresses.some((address) => this.bytes(address, ALIGNMENT).some((byte) => byte !== GUARD_BYTE))) {
      throw new Error('A kernel wrote outside its block.');
    }
  }
}
