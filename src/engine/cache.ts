import type { Counted } from './counted.ts';

interface Entry<T> {
  readonly line: Line<T>;
  readonly queue: Queue<T>;
  readonly key: number;
  readonly value: T;
  readonly blocks: readonly Counted[];
}

/** Sets keep their oldest member first. */
interface Queue<T> {
  readonly entries: Set<Entry<T>>;
  /** Keys that were pushed out lately. A request for one shows that the queue is too short. */
  readonly dropped: Set<number>;
}

/** One owner's entries. */
interface Line<T> {
  readonly entries: Map<number, Entry<T>>;
  /** Each pass has its own, so that one which races ahead does not push out what another still needs. */
  readonly queues: WeakMap<object, Queue<T>>;
  /** Of each queue. */
  capacity: number;
  readonly isCostly: boolean;
}

export interface Keeping {
  /** Only the budget limits what the owner keeps. */
  readonly generous?: boolean;
  /** See `Job.pass`. Its entries go when it ends. */
  readonly pass?: AbortSignal;
}

const FIRST_CAPACITY = 2;
/** Stabilise reads each frame twice, some 60 frames apart, and each read pushes the others back. */
const MOST_CAPACITY = 160;
/** Repairs measure a dozen frames ahead or more, and come back for them. */
const COSTLY_CAPACITY = 32;
/** Costly entries go last, unless the rest are left with less than this share of the budget. */
const CHEAP_SHARE = 0.3;

const costly = new WeakSet<object>();

/** Says that this clip's frames are read again long after they were made, and take long to make for their size. */
export function markAsCostly<Owner extends object>(owner: Owner): Owner {
  costly.add(owner);
  return owner;
}

const sizeOf = (blocks: readonly Counted[]): number => [...new Set(blocks)].reduce((sum, { size }) => sum + size, 0);

/**
 * Keeps recent results under a budget of bytes. Each owner starts with room for very few and earns more by
 * missing ones that it just had, so a linear export reuses the same warm memory instead of filling the budget.
 */
export class Cache<T> {
  private readonly lines = new WeakMap<object, Line<T>>();
  private readonly byAge = new Set<Entry<T>>();
  private readonly cheapByAge = new Set<Entry<T>>();
  /** Frames share planes, and a shared block counts once. */
  private readonly uses = new Map<Counted, number>();
  private readonly passes = new WeakMap<AbortSignal, Queue<T>[]>();
  private bytes = 0;
  /** Of the costly entries, which seldom share a block. */
  private costlyBytes = 0;

  constructor(
    public budget: number,
    private readonly firstCapacity = FIRST_CAPACITY,
  ) {}

  get(owner: object, key: number, pass?: AbortSignal): T | undefined {
    const line = this.lines.get(owner);
    const entry = line?.entries.get(key);
    if (line?.queues.get(pass ?? line)?.dropped.delete(key)) line.capacity = Math.min(line.capacity + 2, MOST_CAPACITY);
    if (!entry) return undefined;
    for (const order of [entry.queue.entries, this.byAge, this.cheapByAge]) if (order.delete(entry)) order.add(entry);
    return entry.value;
  }

  put(owner: object, key: number, value: T, blocks: readonly Counted[], { generous, pass }: Keeping): void {
    const line = this.lineOf(owner);
    if (line.entries.has(key) || pass?.aborted) return;
    const queue = this.queueOf(line, pass);
    const entry = { line, queue, key, value, blocks };
    line.entries.set(key, entry);
    queue.entries.add(entry);
    this.byAge.add(entry);
    if (line.isCostly) this.costlyBytes += sizeOf(blocks);
    else this.cheapByAge.add(entry);
    for (const block of blocks) this.count(block.retain(), 1);

    for (const oldest of queue.entries) {
      if (generous || queue.entries.size <= line.capacity) break;
      this.remove(oldest);
      queue.dropped.add(oldest.key);
      if (queue.dropped.size > MOST_CAPACITY) queue.dropped.delete(queue.dropped.values().next().value as number);
    }
    this.shrink(this.budget);
  }

  /** Drops the oldest entries until at most `bytes` are held. */
  shrink(bytes: number): void {
    while (this.byAge.size > 0 && (bytes === 0 || this.bytes > bytes)) {
      const sparesCostly = this.cheapByAge.size > 0 && this.costlyBytes < (1 - CHEAP_SHARE) * bytes;
      const [oldest] = sparesCostly ? this.cheapByAge : this.byAge;
      this.remove(oldest);
    }
  }

  private lineOf(owner: object): Line<T> {
    const known = this.lines.get(owner);
    if (known) return known;
    const line: Line<T> = {
      entries: new Map(),
      queues: new WeakMap(),
      capacity: costly.has(owner) ? COSTLY_CAPACITY : this.firstCapacity,
      isCostly: costly.has(owner),
    };
    this.lines.set(owner, line);
    return line;
  }

  private queueOf(line: Line<T>, pass?: AbortSignal): Queue<T> {
    const known = line.queues.get(pass ?? line);
    if (known) return known;
    const queue: Queue<T> = { entries: new Set(), dropped: new Set() };
    line.queues.set(pass ?? line, queue);
    if (pass) this.queuesOf(pass).push(queue);
    return queue;
  }

  private queuesOf(pass: AbortSignal): Queue<T>[] {
    const known = this.passes.get(pass);
    if (known) return known;
    const queues: Queue<T>[] = [];
    this.passes.set(pass, queues);
    pass.addEventListener('abort', () =>
      queues.forEach((queue) => queue.entries.forEach((entry) => this.remove(entry))),
    );
    return queues;
  }

  private remove(entry: Entry<T>): void {
    entry.line.entries.delete(entry.key);
    entry.queue.entries.delete(entry);
    this.byAge.delete(entry);
    if (!this.cheapByAge.delete(entry)) this.costlyBytes -= sizeOf(entry.blocks);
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
