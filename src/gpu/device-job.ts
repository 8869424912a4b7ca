import type { Clip, Job } from '../engine/clip.ts';
import { planeSize, type Shape, type Size } from '../engine/format.ts';
import type { Frame } from '../engine/frame.ts';
import type { Depth, GpuCall, GpuFrame, GpuJob, GpuPlane, GpuRendered } from '../engine/gpu-path.ts';
import type { GraphNode } from '../engine/node.ts';
import type { FrameProps } from '../engine/props.ts';
import { SharedJob, type Waiter } from '../engine/shared-job.ts';
import type { Loan } from './memory.ts';
import type { Session } from './session.ts';
import { upload } from './transfers.ts';

const FLOATS: Depth = { sampleType: 'float', bits: 32 };

function checkPlanes(clip: Clip, planes: readonly GpuPlane[]): void {
  const fits = (plane: GpuPlane, index: number) => {
    const { width, height } = planeSize(clip, index);
    return plane.width === width && plane.height === height && plane.depth.bits === clip.format.bits;
  };
  if (planes.length !== clip.format.numPlanes || !planes.every(fits)) {
    throw new Error(`A GPU path returned planes that do not fit ${clip.width}x${clip.height} ${clip.format.name}.`);
  }
}

/** The making of one frame on the device: by the clip's GPU path, or by an upload. */
export class DeviceJob extends SharedJob<GpuFrame> implements GpuJob {
  readonly device: GPUDevice;

  constructor(
    private readonly session: Session,
    first: Waiter<GpuFrame>,
  ) {
    super(first);
    this.device = session.device;
  }

  frame(clip: Clip, n: number): Promise<GpuFrame> {
    return this.fetch(this.session.store, clip, n);
  }

  heapFrame(clip: Clip, n: number): Promise<Frame> {
    return this.fetch(this.session.heapStore, clip, n);
  }

  share<T>(node: GraphNode, n: number, work: (job: Job) => Promise<T>): Promise<T> {
    return this.waitFor(() => this.session.heapStore.share(node, n, this, work));
  }

  async props(clip: Clip, n: number): Promise<FrameProps> {
    return (await (this.session.placement.isOnGpu(clip) ? this.frame(clip, n) : this.heapFrame(clip, n))).props;
  }

  plane({ width, height }: Size, depth = FLOATS): GpuPlane {
    const block = this.own(() => this.session.memory.texture({ width, height }, 'r32float'));
    return { width, height, depth, texture: block.resource, block };
  }

  planes(shape: Shape): GpuPlane[] {
    const { format } = shape;
    return Array.from({ length: format.numPlanes }, (_, index) => this.plane(planeSize(shape, index), format));
  }

  texture(size: Size, format: GPUTextureFormat): GPUTexture {
    return this.own(() => this.session.memory.texture(size, format)).resource;
  }

  buffer(bytes: number): GPUBuffer {
    const { resource } = this.own(() => this.session.memory.buffer(bytes));
    this.submit((encoder) => encoder.clearBuffer(resource));
    return resource;
  }

  run(call: GpuCall): void {
    this.checkWanted();
    this.session.run(call);
  }

  submit(record: (encoder: GPUCommandEncoder) => void): void {
    this.checkWanted();
    this.session.commands.submit(record);
  }

  read(buffer: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    return this.session.read(buffer, bytes, (mapped) => mapped.slice(0, bytes));
  }

  async render(clip: Clip, n: number): Promise<GpuFrame> {
    const path = this.session.placement.isOnGpu(clip) ? clip.gpu : undefined;
    const { planes, props = clip.props } = await (path ? path.render(n, this) : this.upload(clip, n));
    // The device starts on this frame while the next is recorded.
    this.session.commands.flush();
    checkPlanes(clip, planes);
    return { format: clip.format, width: clip.width, height: clip.height, planes, props };
  }

  protected override checkWanted(): void {
    super.checkWanted();
    this.session.checkAlive();
  }

  private async upload(clip: Clip, n: number): Promise<GpuRendered> {
    const frame = await this.heapFrame(clip, n);
    if (!this.interactive) await this.session.turn();
    return { planes: upload(this.session, this, frame), props: frame.props };
  }

  private own<T extends GPUTexture | GPUBuffer>(borrow: () => Loan<T>): Loan<T> {
    this.checkWanted();
    const loan = borrow();
    this.blocks.push(loan);
    return loan;
  }
}
