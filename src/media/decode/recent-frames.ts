import type { Block } from '../../engine/heap.ts';

const FIRST_CAPACITY = 24;
const LEAST_CAPACITY = 6;
const GROWTH = 8;
const MOST_FRAMES = 256;
const FIRST_BUDGET = 160 * 2 ** 20;
const MOST_BYTES = 640 * 2 ** 20;

/** The frames that were decoded or used last. Getting one again would take a decoder back to a keyframe. */
export class RecentFrames {
  capacity: number;
  private readonly limit: number;
  /** Maps and sets keep their oldest member first. */
  private readonly blocks = new Map<number, Block>();
  private readonly dropped = new Set<number>();

  constructor(frameBytes: number) {
    const fitting = (bytes: number, most: number) =>
      Math.max(LEAST_CAPACITY, Math.min(Math.floor(bytes / frameBytes), most));
    this.capacity = fitting(FIRST_BUDGET, FIRST_CAPACITY);
    this.limit = fitting(MOST_BYTES, MOST_FRAMES);
  }

  get(n: number): Block | undefined {
    const block = this.blocks.get(n);
    if (block && this.blocks.delete(n)) this.blocks.set(n, block);
    return block;
  }

  has(n: number): boolean {
    return this.blocks.has(n);
  }

  /** An export that asks for a frame which was dropped a moment ago has shown that it needs more room. */
  noteMiss(n: number): void {
    if (this.dropped.delete(n)) this.capacity = Math.min(this.capacity + GROWTH, this.limit);
  }

  /** Takes over the caller's reference. */
  put(n: number, block: Block): void {
    this.blocks.get(n)?.release();
    this.blocks.delete(n);
    this.blocks.set(n, block);
    for (const [oldest, old] of this.blocks) {
      if (this.blocks.size <= this.capacity) break;
      this.blocks.delete(oldest);
      old.release();
      this.dropped.add(oldest);
    }
    for (const oldest of this.dropped) {
      if (this.dropped.size <= this.limit - this.capacity) break;
      this.dropped.delete(oldest);
    }
  }

  clear(): void {
    for (const block of this.blocks.values()) block.release();
    this.blocks.clear();
  }
}
