import { host } from '#host';
import { messageOf, UserError } from '../platform/errors.ts';
import type { WorkerHandle } from '../platform/host.ts';
import { watchdog } from '../platform/watchdog.ts';
import { KernelRunner, type SentCall, type TaskResult } from './kernel-runner.ts';
import type { KernelCall, KernelModule } from './kernel.ts';

/** Whoever asks for a task. */
export interface Requester {
  /** Lower goes first. */
  readonly priority: number;
  isWanted(): boolean;
}

interface Task {
  readonly calls: readonly SentCall[];
  readonly requester: Requester;
  resolve(result: number): void;
  reject(error: unknown): void;
}

interface Lane {
  readonly worker: WorkerHandle<KernelRunner>;
  readonly batches: Set<Task[]>;
  /** When it began its present batch, as far as this thread can tell. */
  since: number;
  readonly stopWatching: () => void;
}

/** One batch runs while the next waits in the worker's inbox, so no worker idles through a round trip. */
const BATCHES_PER_WORKER = 2;
/** A batch of this length hides the cost of its message, and a longer one would keep a preview waiting. */
const BATCH_MS = 4;
/** How long kernels may hold the engine's own thread before it looks at its messages. */
const SLICE_MS = 50;
/** So many lost in a row, with no batch finished, means that workers cannot run here. */
const MOST_LOSSES_A_THREAD = 3;

export const cancelled = (): Error => new DOMException('The request was cancelled.', 'AbortError');

function settle(task: Task, result: TaskResult): void {
  if (typeof result === 'string') task.reject(new Error(result));
  else task.resolve(result);
}

function stopLane({ worker, batches, stopWatching }: Lane, reason: unknown): void {
  stopWatching();
  worker.terminate();
  for (const task of [...batches].flat()) task.reject(reason);
}

/** Runs kernels on `threads` workers. A single thread needs no worker: its kernels run in place. */
export class KernelPool {
  /** How many of the workers are given work. */
  width = Infinity;
  private readonly lanes: Lane[] = [];
  private readonly local = new KernelRunner();
  private readonly loading = new Map<KernelModule, Promise<void>>();
  private readonly loaded = new Map<KernelModule, WebAssembly.Module>();
  /** In order of priority. */
  private readonly queue: Task[] = [];
  /** A message to ourselves arrives once every job that can has queued its work. */
  private readonly bell?: MessageChannel;
  /** A running average. */
  private taskMs = BATCH_MS;
  private scheduled = false;
  private sliceEnd = 0;
  private losses = 0;
  private failure: unknown;

  constructor(
    threads: number,
    private readonly memory: WebAssembly.Memory,
  ) {
    if (threads === 1) return;
    while (this.lanes.length < threads) this.lanes.push(this.startLane());
    this.bell = new MessageChannel();
    this.bell.port1.onmessage = () => this.dispatch();
  }

  /** Makes the calls one after another on one thread, and gives the last one's result. */
  async run(calls: readonly KernelCall[], requester: Requester): Promise<number> {
    for (const { module } of calls) if (!this.loaded.has(module)) await this.load(module);
    if (this.failure) throw this.failure;
    return new Promise((resolve, reject) => {
      const sent = calls.map(({ module, name, args }): SentCall => [module.id, name, args]);
      const before = this.queue.findLastIndex((task) => task.requester.priority <= requester.priority);
      this.queue.splice(before + 1, 0, { calls: sent, requester, resolve, reject });
      this.schedule();
    });
  }

  /** Stops the workers, and fails every task with `reason`. */
  close(reason: unknown = cancelled()): void {
    this.failure ??= reason;
    this.bell?.port1.close();
    for (const lane of this.lanes) stopLane(lane, this.failure);
    for (const task of this.queue.splice(0)) task.reject(this.failure);
  }

  private startLane(): Lane {
    const worker = host.spawn<KernelRunner>('kernel');
    let seen = 0;
    const stopWatching = watchdog(
      () => lane.batches.size === 0 || seen !== (seen = lane.since),
      () => this.replace(lane, new UserError('A filter stopped responding.')),
    );
    const lane: Lane = { worker, batches: new Set(), since: 0, stopWatching };
    worker.crashed.catch((error: unknown) =>
      this.replace(lane, new UserError(`A filter crashed. ${messageOf(error)}`)),
    );
    for (const module of this.loaded.keys()) this.sendModule(lane, module);
    return lane;
  }

  /** Its tasks fail and are not sent again, since one may have changed its plane in place. */
  private replace(lane: Lane, reason: UserError): void {
    if (this.failure || !this.lanes.includes(lane)) return;
    if (++this.losses > MOST_LOSSES_A_THREAD * this.lanes.length) return this.close(reason);
    stopLane(lane, reason);
    this.lanes[this.lanes.indexOf(lane)] = this.startLane();
    this.schedule();
  }

  /** Messages keep their order, so later calls need not wait for the answer. */
  private sendModule({ worker }: Lane, module: KernelModule): void {
    const compiled = this.loaded.get(module) as WebAssembly.Module;
    worker.api.load(module.id, compiled, this.memory).catch((error: unknown) => this.close(error));
  }

  private load(module: KernelModule): Promise<void> {
    const loading =
      this.loading.get(module) ??
      module.compile().then((compiled) => {
        if (this.lanes.length === 0) this.local.load(module.id, compiled, this.memory);
        this.loaded.set(module, compiled);
        for (const lane of this.lanes) this.sendModule(lane, module);
      });
    this.loading.set(module, loading);
    return loading;
  }

  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    if (this.bell) this.bell.port2.postMessage(null);
    else if (performance.now() < this.sliceEnd) queueMicrotask(() => this.runLocally());
    else {
      setTimeout(() => {
        this.sliceEnd = performance.now() + SLICE_MS;
        this.runLocally();
      });
    }
  }

  private take(count: number): Task[] {
    const tasks: Task[] = [];
    while (tasks.length < count && this.queue.length > 0) {
      const task = this.queue.shift() as Task;
      if (task.requester.isWanted()) tasks.push(task);
      else task.reject(cancelled());
    }
    return tasks;
  }

  private runLocally(): void {
    this.scheduled = false;
    for (const task of this.take(1)) settle(task, this.local.run([task.calls])[0]);
    if (this.queue.length > 0) this.schedule();
  }

  private dispatch(): void {
    this.scheduled = false;
    const lanes = this.lanes.slice(0, this.width);
    let slots = lanes.reduce((free, { batches }) => free + BATCHES_PER_WORKER - batches.size, 0);
    for (; slots > 0 && this.queue.length > 0; slots--) {
      const lane = lanes.reduce((best, next) => (next.batches.size < best.batches.size ? next : best));
      const batch = this.take(Math.ceil(Math.min(this.queue.length / slots, BATCH_MS / this.taskMs)));
      if (batch.length > 0) this.send(lane, batch).catch((error: unknown) => this.close(error));
    }
  }

  private async send(lane: Lane, batch: Task[]): Promise<void> {
    if (lane.batches.size === 0) lane.since = performance.now();
    lane.batches.add(batch);
    const results = await lane.worker.api.run(batch.map((task) => task.calls));
    const now = performance.now();
    this.taskMs += ((now - lane.since) / batch.length - this.taskMs) / 4;
    lane.since = now;
    this.losses = 0;
    lane.batches.delete(batch);
    batch.forEach((task, index) => settle(task, results[index]));
    this.schedule();
  }
}
