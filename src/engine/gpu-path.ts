// What a clip and the GPU back end (src/gpu) know of each other.
import type { Clip, Job } from './clip.ts';
import type { Counted } from './counted.ts';
import type { Shape, Size, VideoFormat } from './format.ts';
import type { Frame } from './frame.ts';
import type { Table } from './kernel.ts';
import type { FrameProps } from './props.ts';

/** Which values a plane can hold. */
export type Depth = Pick<VideoFormat, 'sampleType' | 'bits'>;

/** An `r32float` texture of the very numbers that the plane has in the heap: 0 to 255 at 8 bits, say. */
export interface GpuPlane extends Size {
  readonly texture: GPUTexture;
  readonly depth: Depth;
  readonly block: Counted;
}

export interface GpuFrame extends Shape {
  readonly planes: readonly GpuPlane[];
  readonly props: FrameProps;
}

export interface GpuRendered {
  readonly planes: readonly GpuPlane[];
  readonly props?: FrameProps;
}

/** A compute shader with the entry point `main`. `gpuKernel` makes one. */
export interface GpuProgram {
  readonly name: string;
  readonly code: string;
  /** Binding 0 is the numbers, and these follow it. */
  readonly bindings: readonly ('plane' | 'output' | 'table' | 'buffer')[];
}

/** A call to a GPU kernel, not yet made. */
export interface GpuCall {
  readonly program: GpuProgram;
  readonly numbers: Uint8Array;
  readonly resources: readonly (GpuPlane | Table | GPUBuffer)[];
  readonly groups: readonly [x: number, y: number];
}

/** What a clip may use to make one frame on the GPU. All that it takes is released for it when the frame is done. */
export interface GpuJob extends Pick<Job, 'share'> {
  /** A lost device is replaced, so key whatever you keep by this object. */
  readonly device: GPUDevice;
  readonly interactive: boolean;
  /** Frame `n` of another clip, uploaded if it was made on the CPU. Numbers past an end give the frame there. */
  frame(clip: Clip, n: number): Promise<GpuFrame>;
  /** The same in the heap. */
  heapFrame(clip: Clip, n: number): Promise<Frame>;
  /** A frame's properties, without moving its pixels. */
  props(clip: Clip, n: number): Promise<FrameProps>;
  /** A new plane with undefined content. Kernels round what they write to `depth`, by default 32-bit floats. */
  plane(size: Size, depth?: Depth): GpuPlane;
  planes(shape: Shape): GpuPlane[];
  /** A new texture with undefined content, to sample, store to, draw on and copy, as far as its format allows. */
  texture(size: Size, format: GPUTextureFormat): GPUTexture;
  /** A storage buffer of at least `bytes` zeros. */
  buffer(bytes: number): GPUBuffer;
  /** Queues a call. Calls run in the order given, so there is nothing to wait for. */
  run(call: GpuCall): void;
  /** Queues passes of your own, after all that was queued so far. `record` may also write to `device.queue`. */
  submit(record: (encoder: GPUCommandEncoder) => void): void;
  /** The first `bytes` of a buffer, once all that was queued has run. */
  read(buffer: GPUBuffer, bytes: number): Promise<ArrayBuffer>;
}

/**
 * When a GPU path is taken.
 * - `only`: always, since the clip has no other.
 * - `heavy`: it is worth an upload and a download.
 * - `light`: in Auto, only where an input is on the GPU already.
 * - `passive`: it just rearranges frames, so only ever where all its inputs are on the GPU.
 */
export type GpuRole = 'only' | 'heavy' | 'light' | 'passive';

/** A second way to make a clip's frames, which agrees with `render` to one 8-bit code value. */
export interface GpuPath {
  readonly role: GpuRole;
  /** The clips whose pixels it reads. */
  readonly inputs: readonly Clip[];
  render(n: number, job: GpuJob): Promise<GpuRendered>;
}
