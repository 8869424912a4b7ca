import type { Counted } from './counted.ts';

interface Entry<T> {
  readonly line: Line<T>;
  readonly queue: Set<Entry<T>>;
  readonly key: number;
  readonly value: T;
  readonly blocks: readonly Counted[];
}

/** One owner's entries. Maps and sets keep their oldest member first. */
interface Line<T> {
  readonly entries: Map<number, Entry<T>>;
  /** Each pass has its own, so that one which races ahead does not push out what another still needs. */
  readonly queues: WeakMap<object, Set<Entry<T>>>;
  /** Keys that were pushed out lately. A request for one shows that the queues are too short. */
  readonly dropped: Set<number>;
  /** Of each queue. */
  capacity: number;
}

export interface Keeping {
  /** Only the budget limits what the owner keeps. */
  readonly generous?: boolean;
  /** See `Job.pass`. Its entries go when it ends. */
  readonly pass?: AbortSignal;
}

const FIRST_CAPACITY = 2;
const MOST_CAPACITY = 64;

/**
 * Keeps recent results under a budget of bytes. Each owner starts with room for very few and earns more by
 * missing ones that it just had, so a linear export reuses the same warm memory instead of filling the budget.
 */
export class Cache<T> {
  private readonly lines = new WeakMap<object, Line<T>>();
  private readonly byAge = new Set<Entry<T>>();
  /** Frames share planes, and a shared block counts once. */
  private readonly uses = new Map<Counted, number>();
  private readonly passes = new WeakMap<AbortSignal, Set<Entry<T>>[]>();
  private bytes = 0;

  constructor(
    public budget: number,
    private readonly firstCapacity = FIRST_CAPACITY,
  ) {}

  get(owner: object, key: number): T | undefined {
    const line = this.lines.get(owner);
    const entry = line?.entries.get(key);
    if (line?.dropped.delete(key)) line.capacity = Math.min(line.capacity + 2, MOST_CAPACITY);
    if (!entry) return undefined;
    for (const order of [entry.queue, this.byAge]) if (order.delete(entry)) order.add(entry);
    return entry.value;
  }

  put(owner: object, key: number, value: T, blocks: readonly Counted[], { generous, pass }: Keeping): void {
    const line = this.lineOf(owner);
    if (line.entries.has(key) || pass?.aborted) return;
    const queue = this.queueOf(line, pass);
    const entry = { line, queue, key, value, blocks };
    line.entries.set(key, entry);
    queue.add(entry);
    this.byAge.add(entry);
    for (const block of blocks) this.count(block.retain(), 1);

    for (const oldest of queue) {
      if (generous || queue.size <= line.capacity) break;
      this.remove(oldest);
      line.dropped.add(oldest.key);
      if (line.dropped.size > MOST_CAPACITY) line.dropped.delete(line.dropped.values().next().value as number);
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

  private lineOf(owner: object): Line<T> {
    const known = this.lines.get(owner);
    if (known) return known;
    const line: Line<T> = {
      entries: new Map(),
      queues: new WeakMap(),
      dropped: new Set(),
      capacity: this.firstCapacity,
    };
    this.lines.set(owner, line);
    return line;
  }

  private queueOf(line: Line<T>, pass?: AbortSignal): Set<Entry<T>> {
    const known = line.queues.get(pass ?? line);
    if (known) return known;
    const queue = new Set<Entry<T>>();
    line.queues.set(pass ?? line, queue);
    if (pass) this.queuesOf(pass).push(queue);
    return queue;
  }

  private queuesOf(pass: AbortSignal): Set<Entry<T>>[] {
    const known = this.passes.get(pass);
    if (known) return known;
    const queues: Set<Entry<T>>[] = [];
    this.passes.set(pass, queues);
    pass.addEventListener('abort', () => queues.forEach((queue) => queue.forEach((entry) => this.remove(entry))));
    return queues;
  }

  private remove(entry: Entry<T>): void {
    entry.line.entries.delete(entry.key);
    entry.queue.delete(entry);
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
