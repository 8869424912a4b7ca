import type { Block, Heap } from '../../engine/heap.ts';
import type { VideoIndex } from '../index/video-index.ts';
import type { Decoded, Decoder, Route } from './decoder.ts';

/** A frame that has not come when this many later ones have is not going to. */
const PATIENCE = 16;

/** One way to get at a frame: a decoder, and the index of the entry that it starts from. */
export interface Attempt {
  readonly decoder: Decoder;
  readonly entry: number;
  /** Whatever frame it misses is lost, as no other start would give it. */
  readonly final?: boolean;
}

/** What one step of a lane brought. The caller owns the block. */
export interface Step {
  readonly picture?: { readonly frame: number; readonly block: Block; readonly corrupt: boolean };
  /** Frames that this lane will never give. */
  readonly missed: readonly number[];
}

/** A running decoder, and how far it has got. */
export class Lane {
  ended = false;
  /** The first frame that it has not passed. */
  private next: number;
  /** Frames that it passed over but may still give, each with the count of pictures at which hope ends. */
  private readonly awaited = new Map<number, number>();
  private count = 0;
  private readonly stop = new AbortController();
  private readonly pictures: AsyncGenerator<Decoded>;

  constructor(
    readonly attempt: Attempt,
    private readonly route: Route,
    private readonly index: VideoIndex,
    readonly interactive: boolean,
  ) {
    this.next = route.from;
    this.pictures = attempt.decoder(route, this.stop.signal);
  }

  /** How many frames it has to pass before it gives frame `n`. Infinite if it is past it. */
  distanceTo(n: number): number {
    return this.awaited.has(n) ? 0 : n >= this.next && n < this.route.until ? n - this.next : Infinity;
  }

  /** Takes the next picture. If the decoder has ended, the frames before `limit` count as missed. */
  async step(heap: Heap, bytes: number, limit: number): Promise<Step> {
    const { done, value } = await this.pictures.next();
    if (done) {
      this.ended = true;
      this.passTo(limit);
      return { missed: [...this.awaited.keys()] };
    }
    const block = heap.allocate(bytes);
    try {
      await value.copyTo(heap.bytes(block.address, bytes));
    } catch (error) {
      block.release();
      throw error;
    }
    const frame = this.index.frameOf[value.packet] ?? -1;
    const useful = frame >= this.route.from && frame < this.route.until;
    if (!useful) block.release();
    this.passTo(frame + 1);
    this.awaited.delete(frame);
    this.count++;
    const missed = [...this.awaited].filter(([, deadline]) => deadline < this.count).map(([n]) => n);
    for (const n of missed) this.awaited.delete(n);
    return { picture: useful ? { frame, block, corrupt: value.corrupt } : undefined, missed };
  }

  close(): void {
    this.stop.abort();
    this.pictures.return(undefined).catch(() => undefined);
  }

  private passTo(end: number): void {
    while (this.next < Math.min(end, this.route.until)) this.awaited.set(this.next++, this.count + PATIENCE);
  }
}
