import { Cache } from '../engine/cache.ts';
import type { Counted } from '../engine/counted.ts';
import type { Engine } from '../engine/engine.ts';
import type { GpuCall, GpuFrame } from '../engine/gpu-path.ts';
import type { Table } from '../engine/kernel.ts';
import { FrameStore, type SharedJob, type Waiter } from '../engine/shared-job.ts';
import { Commands } from './commands.ts';
import { DeviceMemory, type Loan } from './memory.ts';
import type { Placement } from './placement.ts';

/** Frames that have crossed each way. */
export interface Counts {
  uploads: number;
  downloads: number;
}

export interface SessionSetup {
  readonly device: GPUDevice;
  readonly placement: Placement;
  readonly heapStore: Engine['store'];
  readonly counts: Counts;
  startJob(session: Session, first: Waiter<GpuFrame>): SharedJob<GpuFrame>;
  /** Called once, unless the session is closed first. */
  onLost(reason: string): void;
}

const FRAME_CACHE_BYTES = 256 * 2 ** 20;
/** Room for a frame and its neighbours from the start, since a miss here costs an upload. */
const FIRST_FRAMES = 4;
const TABLE_CACHE_BYTES = 64 * 2 ** 20;
/** Enough for the device to have work while results are copied out. */
const MOST_READS = 4;

/** One device and all that lies on it. A device that is lost or reports an error ends its session. */
export class Session {
  readonly device: GPUDevice;
  readonly placement: Placement;
  readonly heapStore: Engine['store'];
  readonly counts: Counts;
  readonly commands: Commands;
  readonly memory: DeviceMemory;
  readonly store: FrameStore<GpuFrame>;
  isOver = false;
  private readonly frames = new Cache<GpuFrame | Counted>(FRAME_CACHE_BYTES, FIRST_FRAMES);
  private readonly tables = new Cache<Loan<GPUBuffer>>(TABLE_CACHE_BYTES);
  private readonly reads = new Set<Promise<unknown>>();
  private readonly bell = new MessageChannel();
  private lastTurn = Promise.resolve();

  constructor(private readonly setup: SessionSetup) {
    this.device = setup.device;
    this.placement = setup.placement;
    this.heapStore = setup.heapStore;
    this.counts = setup.counts;
    this.commands = new Commands(this.device);
    this.memory = new DeviceMemory(this.device, () => this.commands.flush());
    this.store = new FrameStore<GpuFrame>(this.frames, (first) => setup.startJob(this, first));
    void this.device.lost.then(({ message }) => this.lose(message));
  }

  run(call: GpuCall): void {
    const loans: Counted[] = [];
    const resources = call.resources.map((resource) => {
      if ('texture' in resource) return resource.texture.createView();
      if (!('data' in resource)) return { buffer: resource };
      const loan = this.table(resource);
      loans.push(loan);
      return { buffer: loan.resource };
    });
    this.commands.dispatch(call, resources);
    for (const loan of loans) loan.release();
  }

  /** Queues a copy of the start of `source` at once, and later lends it to `use`. */
  async read<T>(source: GPUBuffer, bytes: number, use: (mapped: ArrayBuffer) => T): Promise<T> {
    const loan = this.memory.buffer(bytes, 'reading');
    const { resource: copy } = loan;
    this.commands.submit((encoder) => encoder.copyBufferToBuffer(source, 0, copy, 0, bytes));
    const done = Promise.all([this.commands.error(), copy.mapAsync(GPUMapMode.READ).catch(String)]);
    this.reads.add(done);
    try {
      const error = (await done).find(Boolean);
      if (error) this.lose(error);
      this.checkAlive();
      return use(copy.getMappedRange(0, bytes));
    } finally {
      this.reads.delete(done);
      copy.unmap();
      loan.release();
    }
  }

  /**
   * Lets uploads in one at a time, each in a task of its own and only when the device is not far behind. A frame then
   * passes through its whole chain before the next arrives, however many were asked for, which bounds the memory.
   */
  turn(): Promise<void> {
    return (this.lastTurn = this.lastTurn.then(async () => {
      await new Promise((rung) => {
        this.bell.port1.onmessage = rung;
        this.bell.port2.postMessage(null);
      });
      while (this.reads.size >= MOST_READS) await Promise.race(this.reads);
    }));
  }

  checkAlive(): void {
    if (this.isOver) throw new Error('The GPU device is gone.');
  }

  clearCache(): void {
    this.frames.shrink(0);
    this.tables.shrink(0);
  }

  close(): void {
    this.isOver = true;
    this.clearCache();
    this.device.destroy();
  }

  private lose(reason: string): void {
    if (this.isOver) return;
    this.close();
    this.setup.onLost(reason);
  }

  /** The caller owns one reference. */
  private table(table: Table): Loan<GPUBuffer> {
    const cached = this.tables.get(table, 0);
    if (cached) return cached.retain();
    const { buffer, byteOffset, byteLength } = table.data();
    const words = new Uint8Array(Math.ceil(byteLength / 4) * 4);
    words.set(new Uint8Array(buffer, byteOffset, byteLength));
    const loan = this.memory.buffer(words.length);
    this.commands.flush();
    this.device.queue.writeBuffer(loan.resource, 0, words);
    this.tables.put(table, 0, loan, [loan], { generous: true });
    return loan;
  }
}
