import type { Clip, Job, Rendered, Work } from './clip.ts';
import { planeSize, type Shape, type Size } from './format.ts';
import { allocatePlane, type Frame, type Plane } from './frame.ts';
import type { Block, Heap } from './heap.ts';
import type { Table } from './kernel.ts';
import { cancelled, type Customer, type KernelPool } from './pool.ts';

/** Someone who waits for a frame: the engine's caller, or the job of a clip further down. */
export interface Waiter extends Customer {
  readonly interactive: boolean;
  /** Receives the frame while its memory is certain to be alive. */
  keep(frame: Frame): void;
}

/** What a job needs from the engine. */
export interface Workshop {
  readonly heap: Heap;
  readonly pool: KernelPool;
  readonly threads: number;
  request(clip: Clip, n: number, waiter: Waiter): Promise<Frame>;
  /** The caller owns one reference to the block. */
  upload(table: Table): Block;
}

function checkPlanes(clip: Clip, { planes }: Rendered): void {
  const fits = (plane: Plane, index: number) => {
    const { width, height } = planeSize(clip, index);
    return plane.width === width && plane.height === height && plane.bytesPerSample === clip.format.bytes;
  };
  if (planes.length !== clip.format.numPlanes || !planes.every(fits)) {
    throw new Error(`A filter returned planes that do not fit ${clip.width}x${clip.height} ${clip.format.name}.`);
  }
}

/** The making of one frame of one clip, shared by all who wait for it. */
export class FrameJob implements Job, Waiter {
  readonly heap: Heap;
  readonly interactive: boolean;
  readonly priority: number;
  readonly waiters: Waiter[];
  private readonly blocks: Block[] = [];
  private readonly started: Promise<unknown>[] = [];
  private stopped = false;

  constructor(
    private readonly workshop: Workshop,
    first: Waiter,
  ) {
    this.heap = workshop.heap;
    this.interactive = first.interactive;
    this.priority = first.priority;
    this.waiters = [first];
  }

  /** Renders the frame, gives it to `deliver` and the waiters, and releases all that the clip took. */
  async make(clip: Clip, n: number, deliver: (frame?: Frame) => void): Promise<Frame> {
    let frame: Frame | undefined;
    try {
      // Starting on a fresh stack keeps a long chain of clips from overflowing it.
      await undefined;
      const rendered = await clip.render(n, this);
      checkPlanes(clip, rendered);
      const { format, width, height } = clip;
      frame = { format, width, height, planes: rendered.planes, props: rendered.props ?? clip.props };
      for (const waiter of this.waiters) waiter.keep(frame);
      return frame;
    } finally {
      this.stopped = true;
      deliver(frame);
      // After a failure, kernels may still be writing to this job's memory.
      if (!frame) await Promise.allSettled(this.started);
      for (const block of this.blocks.splice(0)) block.release();
    }
  }

  isWanted(): boolean {
    // Once given up, a job stays so, since some of its work may have been dropped.
    this.stopped ||= !this.waiters.some((waiter) => waiter.isWanted());
    return !this.stopped;
  }

  keep(frame: Pick<Frame, 'planes'>): void {
    if (this.stopped) return;
    for (const { block } of frame.planes) this.blocks.push(block.retain());
  }

  async frame(clip: Clip, n: number): Promise<Frame> {
    this.checkWanted();
    const frame = await this.track(this.workshop.request(clip, Math.max(0, Math.min(n, clip.numFrames - 1)), this));
    this.checkWanted();
    return frame;
  }

  plane(size: Size, bytesPerSample: number): Plane {
    this.checkWanted();
    const plane = allocatePlane(this.heap, size, bytesPerSample);
    this.blocks.push(plane.block);
    return plane;
  }

  planes(shape: Shape): Plane[] {
    const { numPlanes, bytes } = shape.format;
    return Array.from({ length: numPlanes }, (_, index) => this.plane(planeSize(shape, index), bytes));
  }

  scratch(bytes: number): number {
    return this.plane({ width: bytes, height: 1 }, 1).address;
  }

  address(table: Table): number {
    this.checkWanted();
    const block = this.workshop.upload(table);
    this.blocks.push(block);
    return block.address;
  }

  run(work: Work): Promise<number> {
    return this.track(this.workshop.pool.run('module' in work ? [work] : work, this));
  }

  rows(height: number, band: (top: number, bottom: number) => Work, step = 1): Promise<number[]> {
    const bands = this.interactive ? this.workshop.threads : 1;
    const rows = Math.ceil(height / bands / step) * step;
    const runs: Promise<number>[] = [];
    for (let top = 0; top < height; top += rows) runs.push(this.run(band(top, Math.min(top + rows, height))));
    return this.track(Promise.all(runs));
  }

  private checkWanted(): void {
    if (!this.isWanted()) throw cancelled();
  }

  private track<T>(promise: Promise<T>): Promise<T> {
    this.started.push(promise.catch(() => undefined));
    return promise;
  }
}
