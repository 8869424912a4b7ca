import type { Shape, Size, VideoFormat } from './format.ts';
import { alignUp, type Block, type Heap } from './heap.ts';
import type { FrameProps } from './props.ts';

/**
 * A rectangle of samples in the shared memory. It may be a window on a larger plane, so an input can
 * have any stride and alignment. Kernels may read up to 64 bytes past either end of a row, and find
 * junk there. A newly allocated plane has a stride that is a multiple of 64, and whole strides may be written.
 */
export interface Plane extends Size {
  readonly address: number;
  /** Bytes from one row to the next. */
  readonly stride: number;
  readonly bytesPerSample: number;
  readonly block: Block;
}

/** Plain data that never changes once a filter has returned it. Frames share the planes that they have in common. */
export interface Frame extends Shape {
  readonly planes: readonly Plane[];
  readonly props: FrameProps;
}

/** A frame whose memory is kept until it is disposed: `using frame = await engine.frame(clip, n)`. */
export type HeldFrame = Frame & Disposable;

export function hold(frame: Frame): HeldFrame {
  let blocks = frame.planes.map(({ block }) => block.retain());
  return {
    ...frame,
    [Symbol.dispose]() {
      for (const block of blocks) block.release();
      blocks = [];
    },
  };
}

/** The caller owns one reference to the plane's block. */
export function allocatePlane(heap: Heap, { width, height }: Size, bytesPerSample: number): Plane {
  const stride = alignUp(width * bytesPerSample);
  const block = heap.allocate(stride * height);
  return { address: block.address, stride, width, height, bytesPerSample, block };
}

/** A plane as two kernel arguments: `kernels.blur(...at(source), ...at(target), ...)`. */
export const at = (plane: Plane): [address: number, stride: number] => [plane.address, plane.stride];

/** Part of a plane, without a copy. */
export function windowOf(plane: Plane, left: number, top: number, { width, height }: Size): Plane {
  return { ...plane, address: plane.address + top * plane.stride + left * plane.bytesPerSample, width, height };
}

/** The even (0) or odd (1) rows of a plane, without a copy. */
export function fieldOf(plane: Plane, parity: number): Plane {
  const height = (plane.height + 1 - parity) >> 1;
  return { ...plane, address: plane.address + parity * plane.stride, stride: plane.stride * 2, height };
}

export function rowBytes(plane: Plane, y: number): Uint8Array {
  return plane.block.heap.bytes(plane.address + y * plane.stride, plane.width * plane.bytesPerSample);
}

export type Samples = Uint8Array | Uint16Array | Float32Array;

/** One row's samples. Half floats come as their bits. */
export function rowSamples(plane: Plane, format: VideoFormat, y: number): Samples {
  const Type = format.bytes === 1 ? Uint8Array : format.bytes === 2 ? Uint16Array : Float32Array;
  return new Type(plane.block.heap.memory.buffer, plane.address + y * plane.stride, plane.width);
}

export const packedSize = (planes: readonly Plane[]): number =>
  planes.reduce((sum, plane) => sum + plane.width * plane.height * plane.bytesPerSample, 0);

/** Copies planes out of the shared memory, one after another and with no padding. A loop should pass `packed` back in. */
export function packPlanes(
  planes: readonly Plane[],
  packed = new Uint8Array(packedSize(planes)),
): Uint8Array<ArrayBuffer> {
  let offset = 0;
  for (const plane of planes) {
    const length = plane.width * plane.bytesPerSample;
    const { buffer } = plane.block.heap.memory;
    for (let y = 0; y < plane.height; y++, offset += length) {
      packed.set(new Uint8Array(buffer, plane.address + y * plane.stride, length), offset);
    }
  }
  return packed;
}

/** Like `packPlanes`, but into a block of their own heap, which needs no view for each row and so makes no garbage. */
export function packWithin(planes: readonly Plane[], block: Block): Uint8Array {
  const memory = new Uint8Array(block.heap.memory.buffer);
  let to = block.address;
  for (const { address, stride, width, height, bytesPerSample } of planes) {
    const length = width * bytesPerSample;
    for (let y = 0, from = address; y < height; y++, from += stride, to += length) {
      memory.copyWithin(to, from, from + length);
    }
  }
  return memory.subarray(block.address, to);
}

/** The reverse of `packPlanes`. */
export function unpackPlanes(packed: Uint8Array, planes: readonly Plane[]): void {
  let offset = 0;
  for (const plane of planes) {
    const length = plane.width * plane.bytesPerSample;
    for (let y = 0; y < plane.height; y++) rowBytes(plane, y).set(packed.subarray(offset, (offset += length)));
  }
}
