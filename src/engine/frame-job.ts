import type { Clip, Devices, Job, Rendered, Work } from './clip.ts';
import { planeSize, type Shape, type Size } from './format.ts';
import { allocatePlane, type Frame, type Plane } from './frame.ts';
import type { Block, Heap } from './heap.ts';
import type { Table } from './kernel.ts';
import type { GraphNode } from './node.ts';
import type { KernelPool } from './pool.ts';
import { type FrameStore, SharedJob, type Waiter } from './shared-job.ts';

/** What a job needs from the engine. */
export interface JobResources {
  readonly heap: Heap;
  readonly devices: Devices;
  readonly pool: KernelPool;
  readonly threads: number;
  readonly store: FrameStore<Frame, FrameJob>;
  readonly onRead?: (reader: GraphNode, input: GraphNode) => void;
  render(clip: Clip, n: number, job: FrameJob): Promise<Rendered>;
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

/** The making of one frame in the heap, or of one value. */
export class FrameJob extends SharedJob<Frame> implements Job {
  readonly heap: Heap;

  constructor(
    private readonly resources: JobResources,
    first: Waiter<Frame>,
  ) {
    super(first);
    this.heap = resources.heap;
  }

  get devices(): Devices {
    return this.resources.devices;
  }

  frame(clip: Clip, n: number): Promise<Frame> {
    if (this.node) this.resources.onRead?.(this.node, clip);
    return this.fetch(this.resources.store, clip, n);
  }

  share<T>(node: GraphNode, n: number, work: (job: Job) => Promise<T>): Promise<T> {
    if (this.node) this.resources.onRead?.(this.node, node);
    return this.waitFor(() => this.resources.store.share(node, n, this, work));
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
    const block = this.resources.upload(table);
    this.blocks.push(block);
    return block.address;
  }

  run(work: Work): Promise<number> {
    return this.track(this.resources.pool.run('module' in work ? [work] : work, this));
  }

  rows(height: number, band: (top: number, bottom: number) => Work, step = 1): Promise<number[]> {
    const bands = this.interactive ? this.resources.threads : 1;
    const rows = Math.ceil(height / bands / step) * step;
    const runs: Promise<number>[] = [];
    for (let top = 0; top < height; top += rows) runs.push(this.run(band(top, Math.min(top + rows, height))));
    return this.track(Promise.all(runs));
  }

  async render(clip: Clip, n: number): Promise<Frame> {
    const rendered = await this.resources.render(clip, n, this);
    checkPlanes(clip, rendered);
    const { format, width, height } = clip;
    return { format, width, height, planes: rendered.planes, props: rendered.props ?? clip.props };
  }
}
