// The workers that run models: one for each core, or one for the GPU. They are apart from the engine's, since the only
// way to stop a model is to end its worker.
import { host } from '#host';
import { transfer } from 'comlink';
import { cancelled } from '../../engine/pool.ts';
import { isUserError } from '../../platform/errors.ts';
import type { ModelDevice, WorkerHandle } from '../../platform/host.ts';
import type { ModelFile, ModelRunner } from './runner.ts';
import type { Layout, Tile } from './tensors.ts';

export interface ModelTask {
  readonly model: ModelFile;
  readonly layout: Layout;
  /** It waits while this many workers are busy. */
  readonly workers: number;
  /** Called when its turn comes, so that waiting tiles take no memory. */
  tile(): Tile;
  /** Lower goes first, and among equals the oldest. It may change while the task waits. */
  rank(): number;
  isWanted(): boolean;
}

type Result = Awaited<ReturnType<ModelRunner['run']>>;

interface Ticket {
  readonly task: ModelTask;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface Lane {
  readonly worker: WorkerHandle<ModelRunner>;
  /** The models that it has loaded, the last used last. */
  readonly loaded: Set<number>;
  isStarted: boolean;
  ticket?: Ticket;
  /** Ends it, if it stays idle or stays at unwanted work. */
  timer?: ReturnType<typeof setTimeout>;
}

const WATCH_MS = 50;
/** Unwanted work may finish within this time, which spares a seek the loading of the model. */
const GRACE_MS = 1000;
/** A worker's memory never shrinks. */
const IDLE_MS = 60_000;
const MOST_LOADED = 4;

class ModelPool {
  private readonly lanes = new Set<Lane>();
  private waiting: Ticket[] = [];
  private watch?: ReturnType<typeof setInterval>;

  constructor(private readonly device: ModelDevice) {}

  run(task: ModelTask): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, resolve, reject });
      this.watch ??= setInterval(() => this.dropUnwanted(), WATCH_MS);
      // All the tiles of a frame are here by then, so the best of them goes first.
      queueMicrotask(() => this.dispatch());
    });
  }

  private get busy(): Lane[] {
    return [...this.lanes].filter(({ ticket }) => ticket);
  }

  private dropUnwanted(): void {
    const unwanted = new Set(this.waiting.filter(({ task }) => !task.isWanted()));
    this.waiting = this.waiting.filter((ticket) => !unwanted.has(ticket));
    for (const ticket of unwanted) ticket.reject(cancelled());
    for (const lane of this.busy) {
      if (lane.timer !== undefined || lane.ticket?.task.isWanted()) continue;
      lane.ticket?.reject(cancelled());
      this.endLater(lane, GRACE_MS);
    }
    if (this.waiting.length > 0 || this.busy.some(({ timer }) => timer === undefined)) return;
    clearInterval(this.watch);
    this.watch = undefined;
  }

  private dispatch(): void {
    while (this.waiting.some(({ task }) => task.workers > this.busy.length)) {
      const ranks = this.waiting.map(({ task }) => task.rank());
      const best = ranks.reduce((found, rank, index) => (rank < ranks[found] ? index : found), 0);
      const ticket = this.waiting[best];
      if (this.busy.length >= ticket.task.workers) return;
      this.waiting.splice(best, 1);
      if (ticket.task.isWanted()) void this.work(this.freeLane(ticket.task), ticket);
      else ticket.reject(cancelled());
    }
  }

  private freeLane({ model }: ModelTask): Lane {
    const free = [...this.lanes].filter(({ ticket }) => !ticket);
    const lane: Lane = free.find(({ loaded }) => loaded.has(model.id)) ??
      free[0] ?? { worker: host.spawn<ModelRunner>('model'), loaded: new Set(), isStarted: false };
    this.lanes.add(lane);
    return lane;
  }

  private async work(lane: Lane, ticket: Ticket): Promise<void> {
    clearTimeout(lane.timer);
    [lane.ticket, lane.timer] = [ticket, undefined];
    lane.worker.setIdle(false);
    try {
      ticket.resolve(await Promise.race([this.perform(lane, ticket.task), lane.worker.crashed]));
    } catch (error) {
      ticket.reject(error);
      if (!isUserError(error)) return this.end(lane);
    }
    lane.ticket = undefined;
    this.endLater(lane, IDLE_MS);
    this.dispatch();
  }

  private async perform(lane: Lane, { model, layout, tile: take }: ModelTask): Promise<Result> {
    const { worker, loaded } = lane;
    // Taken now, while its frame is certain to be held.
    const tile = take();
    if (!lane.isStarted) await worker.api.start(await host.loadModelRuntime(this.device), this.device);
    lane.isStarted = true;
    if (!loaded.delete(model.id)) {
      const [oldest] = loaded;
      if (loaded.size >= MOST_LOADED && loaded.delete(oldest)) await worker.api.unload(oldest);
      await worker.api.load(model);
    }
    loaded.add(model.id);
    return worker.api.run(model.id, layout, transfer(tile, [tile.samples.buffer]));
  }

  private endLater(lane: Lane, ms: number): void {
    clearTimeout(lane.timer);
    lane.worker.setIdle(true);
    lane.timer = setTimeout(() => this.end(lane), ms);
    // In Node, it must not keep the command alive.
    (lane.timer as { unref?(): void }).unref?.();
  }

  private end(lane: Lane): void {
    clearTimeout(lane.timer);
    this.lanes.delete(lane);
    lane.worker.terminate();
    this.dispatch();
  }
}

export const POOLS = { wasm: new ModelPool('wasm'), webgpu: new ModelPool('webgpu') };
