import { planeSize, type Shape, type Size } from '../../engine/format.ts';
import type { Plane } from '../../engine/frame.ts';
import type { Block } from '../../engine/heap.ts';
import { DISPOSABLE, type Entry } from '../index/video-index.ts';
import { type CodedFrame, codedFrames, type Indexed } from '../packets.ts';

/** A picture that has come out of a decoder. It must be copied before the next is asked for. */
export interface Decoded {
  /** The packet that it came from, or -1. */
  readonly packet: number;
  /** The decoder had to patch it. */
  readonly corrupt: boolean;
  /** Writes its planes one after another, with no padding. */
  copyTo(target: Uint8Array): Promise<void>;
}

/** Where to start decoding, the first frame that is of use, and the first that is not. */
export interface Route {
  readonly entry: Entry;
  readonly from: number;
  readonly until: number;
  /** The size that these frames take within the clip's, between black bars, if they have another shape. */
  readonly fit?: Size;
  /** Frames will be taken one after another for long, so none that is decoded ahead is wasted. */
  readonly steady: boolean;
}

/** Gives pictures until the stream ends or the decoder gives up. It may leave some out. */
export type Decoder = (route: Route, signal: AbortSignal) => AsyncGenerator<Decoded>;

/** The packets of a route, without those that lead only to frames before it. */
export async function* neededFrames(video: Indexed, route: Route, signal: AbortSignal): AsyncGenerator<CodedFrame> {
  const { flags, frameOf, damaged, entries } = video.index;
  // What a decoder makes of damage can depend on every picture before it.
  const from = damaged.length > 0 ? -1 : route.from;
  // A decoder that meets pictures of a new size forgets those that it was holding back.
  const end = entries.find(({ firstFrame, leading }) => firstFrame - leading >= route.until)?.packet;
  for await (const coded of codedFrames(video, route.entry, signal)) {
    if (coded.packet === end) return;
    if (!(flags[coded.packet] & DISPOSABLE) || frameOf[coded.packet] >= from) yield coded;
  }
}

/** Each plane's place in a decoded picture, in the decoder's order, and the picture's size in bytes. */
export function layoutOf(shape: Shape): { planes: { offset: number; stride: number }[]; bytes: number } {
  let bytes = 0;
  const planes = Array.from({ length: shape.format.numPlanes }, (_, index) => {
    const { width, height } = planeSize(shape, index);
    const place = { offset: bytes, stride: width * shape.format.bytes };
    bytes += place.stride * height;
    return place;
  });
  return { planes, bytes };
}

/** The planes of a decoded picture, where it lies. */
export function planesIn(block: Block, shape: Shape): Plane[] {
  const planes = layoutOf(shape).planes.map(({ offset, stride }, index) => ({
    ...planeSize(shape, index),
    address: block.address + offset,
    stride,
    bytesPerSample: shape.format.bytes,
    block,
  }));
  const [green, blue, red] = planes;
  return shape.format.family === 'rgb' ? [red, green, blue] : planes;
}
