import { UserError } from '../platform/errors.ts';
import type { Rect, Shape, Size } from './format.ts';
import type { Frame, Plane } from './frame.ts';
import type { GpuPath } from './gpu-path.ts';
import type { Heap } from './heap.ts';
import type { KernelCall, Table } from './kernel.ts';
import type { GraphNode } from './node.ts';
import { type FrameProps, withProps } from './props.ts';
import type { Tiling } from './tiling.ts';
import type { Timeline } from './timeline.ts';

/** One kernel call, or several to make in order on one thread. */
export type Work = KernelCall | readonly KernelCall[];

/** What the engine may compute on, for a clip that has workers of its own. */
export interface Devices {
  readonly threadsInUse: number;
  readonly gpu?: { isInUse(): Promise<boolean> };
}

/** What a clip may use to make one frame. All that it takes is released for it when the frame is done. */
export interface Job {
  readonly heap: Heap;
  readonly devices: Devices;
  /** True when someone waits to look at this one frame; false in an export. */
  readonly interactive: boolean;
  /** Names the pass that asked, when several run over a clip at once. It aborts when that pass ends. */
  readonly pass?: AbortSignal;
  /** Frame `n` of another clip. Numbers past either end give the frame at that end. */
  frame(clip: Clip, n: number): Promise<Frame>;
  /**
   * Runs `work` in a job of its own, which all share who ask for part `n` of this node while it runs.
   * It is how a measurement makes its values: a filter calls the measurement's `get`.
   */
  share<T>(node: GraphNode, n: number, work: (job: Job) => Promise<T>): Promise<T>;
  /** Holds a frame's memory until the job is done, for a clip that keeps frames of its own. */
  keep(frame: Pick<Frame, 'planes'>): void;
  /** A new plane with undefined content. */
  plane(size: Size, bytesPerSample: number): Plane;
  /** New planes for a whole picture. */
  planes(shape: Shape): Plane[];
  /** The address of `bytes` of working memory with undefined content. */
  scratch(bytes: number): number;
  address(table: Table): number;
  /** Runs work on some thread, and gives the last kernel's result. */
  run(work: Work): Promise<number>;
  /**
   * Runs `band` over rows 0 to `height`: in one piece in an export, where other frames keep the threads busy,
   * and in a band for each thread in a preview. Bands start on multiples of `step`. Gives each band's result.
   */
  rows(height: number, band: (top: number, bottom: number) => Work, step?: number): Promise<number[]>;
  /** False once everyone who asked for this frame has cancelled. */
  isWanted(): boolean;
}

/** A frame's planes, and its properties if they are not just the clip's. */
export interface Rendered {
  readonly planes: readonly Plane[];
  readonly props?: FrameProps;
}

export type Render = (n: number, job: Job) => Promise<Rendered>;

export interface ClipInfo extends Shape {
  readonly timeline: Timeline;
  /** The properties of the clip as a whole, which checks and export tags go by. Single frames may differ. */
  readonly props: FrameProps;
}

/** Left and right swapped, top and bottom swapped, both, or rows and columns swapped. */
export type Turn = 'mirrored' | 'flipped' | 'rotated' | 'transposed';

/** What a clip shows of its first input: a rectangle in that input's pixels, which may reach past its edges, or all of it, turned. */
export type Framing = Rect | Turn;

/** A lazy, immutable video. `engine.frame(clip, n)` computes its frames, which depend on `n` alone. */
export interface Clip extends ClipInfo, GraphNode {
  readonly numFrames: number;
  /** Absent if its edges are those of its first input, at whatever size. */
  readonly framing?: Framing;
  readonly render: Render;
  readonly gpu?: GpuPath;
  /** Why a filter that usually has a GPU path has none with these arguments, as a sentence. */
  readonly whyNoGpu?: string;
  readonly tiling?: Tiling;
}

export const isClip = (value: unknown): value is Clip =>
  typeof value === 'object' && value !== null && 'numFrames' in value;

/** What a new clip says of its inputs. The keys are none of `Clip`'s, so that `{ ...clip }` passes on nothing of that clip's. */
export interface Origin {
  /**
   * Becomes `inputs`: every clip and measurement that `render` asks for, to which the GPU path's inputs are added.
   * The clip whose picture it works on goes first. An optional one may be undefined.
   */
  readonly reads?: readonly (GraphNode | undefined)[];
  /** Becomes `framing`. */
  readonly shows?: Framing;
}

export const MAX_SIDE = 16384;

/** `gpu` is the clip's GPU path, or the reason why it has none. */
export function createClip(
  { format, width, height, timeline, props, reads = [], shows }: ClipInfo & Origin,
  render: Render,
  gpu?: GpuPath | string,
): Clip {
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE)) {
    throw new UserError(`the picture would be ${width}x${height}, but each side must be from 1 to ${MAX_SIDE}.`);
  }
  if (timeline.length < 1) throw new UserError('no frames would be left.');
  const path = typeof gpu === 'string' ? { whyNoGpu: gpu } : { gpu };
  const inputs = [...new Set([...reads, ...(path.gpu?.inputs ?? [])])].filter((input) => input !== undefined);
  return {
    format,
    width,
    height,
    timeline,
    props,
    numFrames: timeline.length,
    inputs,
    framing: shows,
    render,
    ...path,
  };
}

export type ClipChanges = Partial<Omit<ClipInfo, 'props'>> & Origin & { readonly props?: Partial<FrameProps> };

/** A clip like `parent` but for `changes`. It reads `parent` alone unless they say otherwise. Changed properties are set on every frame too. */
export function deriveClip(parent: ClipInfo, changes: ClipChanges, render: Render, gpu?: GpuPath | string): Clip {
  const { props: changed } = changes;
  const info = { ...parent, reads: isClip(parent) ? [parent] : [], ...changes };
  if (!changed) return createClip({ ...info, props: parent.props }, render, gpu);
  const tagged = <P>({ planes, props = parent.props }: { planes: P; props?: FrameProps }) => ({
    planes,
    props: withProps(props, changed),
  });
  return createClip(
    { ...info, props: withProps(parent.props, changed) },
    async (n, job) => tagged(await render(n, job)),
    typeof gpu === 'object' ? { ...gpu, render: async (n, job) => tagged(await gpu.render(n, job)) } : gpu,
  );
}
