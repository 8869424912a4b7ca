import type { Counted } from './counted.ts';

interface Entry<T> {
  readonly line: Line<T>;
  readonly key: number;
  readonly value: T;
  readonly blocks: readonly Counted[];
}

/** One owner's entries. Maps and sets keep their oldest member first. */
interface Line<T> {
  readonly entries: Map<number, Entry<T>>;
  /** Keys that were pushed out lately. A request for one shows that the line is too short. */
  readonly dropped: Set<number>;
  capacity: number;
}

const FIRST_CAPACITY = 2;
/** For two threads. Each further one may run a pass of its own. */
const MAX_CAPACITY = 64;

/**
 * Keeps recent results under a budget of bytes. Each owner starts with room for very few and earns more by
 * missing ones that it just had, so a linear export reuses the same warm memory instead of filling the budget.
 */
export class Cache<T> {
  private readonly lines = new WeakMap<object, Line<T>>();
  private readonly byAge = new Set<Entry<T>>();
  /** Frames share planes, and a shared block counts once. */
  private readonly uses = new Map<Counted, number>();
  private bytes = 0;

  private readonly mostCapacity: number;

  constructor(
    public budget: number,
    threads = 1,
    private readonly firstCapacity = FIRST_CAPACITY,
  ) {
    this.mostCapacity = MAX_CAPACITY * Math.max(threads / 2, 1);
  }

  get(owner: object, key: number): T | undefined {
    const line = this.lines.get(owner);
    const entry = line?.entries.get(key);
    if (line?.dropped.delete(key)) line.capacity = Math.min(line.capacity + 2, this.mostCapacity);
    if (!entry) return undefined;
    entry.line.entries.delete(key);
    entry.line.entries.set(key, entry);
    this.byAge.delete(entry);
    this.byAge.add(entry);
    return entry.value;
  }

  /** With `generous`, only the budget limits what the owner keeps. */
  put(owner: object, key: number, value: T, blocks: readonly Counted[], generous: boolean): void {
    const line = this.lines.get(owner) ?? { entries: new Map(), dropped: new Set(), capacity: this.firstCapacity };
    this.lines.set(owner, line);
    if (line.entries.has(key)) return;
    const entry = { line, key, value, blocks };
    line.entries.set(key, entry);
    this.byAge.add(entry);
    for (const block of blocks) this.count(block.retain(), 1);

    for (const oldest of line.entries.values()) {
      if (generous || line.entries.size <= line.capacity) break;
      this.remove(oldest);
      line.dropped.add(oldest.key);
      if (line.dropped.size > this.mostCapacity) line.dropped.delete(line.dropped.values().next().value as number);
    }
    this.shrink(this.budget);
  }

  /** Drops the oldest entries until at most `bytes` are held. */
  shrink(bytes: number): void {
    for (const oldest of this.byAge) {
      if (bytes > 0 && this.bytes <= bytes) break;
      this.remove(oldest);
    }
  }

  private remove(entry: Entry<T>): void {
    entry.line.entries.delete(entry.key);
    this.byAge.delete(entry);
    for (const block of entry.blocks) {
      this.count(block, -1);
      block.release();
    }
  }

  private count(block: Counted, change: 1 | -1): void {
    const before = this.uses.get(block) ?? 0;
    if (before === 0 || before + change === 0) this.bytes += change * block.size;
    if (before + change === 0) this.uses.delete(block);
    else this.uses.set(block, before + change);
  }
}
