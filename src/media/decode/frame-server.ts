import type { Job } from '../../engine/clip.ts';
import type { Block, Heap } from '../../engine/heap.ts';
import { cancelled } from '../../engine/pool.ts';
import { entryOf, type VideoIndex } from '../index/video-index.ts';
import type { Route } from './decoder.ts';
import { type Attempt, Lane } from './lane.ts';
import { RecentFrames } from './recent-frames.ts';

/** The viewer and everything else each have decoders of their own, so that thumbnails never move the viewer's. */
const LANES = { interactive: 2, other: 3 };
/** Decoding this many frames for nothing costs about as much as starting anew. */
const SKIP_FRAMES = 8;
/** How far around the viewer's frame to decode while it is looked at. */
const LOOK_AHEAD = 2;
/** The share of the recent frames that the run-up to a seek may take, for stepping back. */
const RUN_UP_SHARE = 0.7;
const IDLE_MS = 20_000;

interface Request {
  readonly n: number;
  readonly interactive: boolean;
  isWanted(): boolean;
  /** Gets the picture while its memory is certain to be alive, or nothing if no attempt gives it. */
  deliver(block: Block | undefined): void;
  fail(error: unknown): void;
}

export interface Decoding {
  readonly index: VideoIndex;
  readonly frameBytes: number;
  /** The entries whose frames include known damage, in order. */
  readonly damagedEntries: readonly number[];
  /** The frames around `n` that have its shape, and how they fit the clip's. One decoder keeps to them. */
  alike(n: number): Pick<Route, 'from' | 'until' | 'fit'>;
  /** The ways to get the frames of an entry, best first. */
  attempts(entry: number): Attempt[];
  onCorrupt(n: number): void;
}

/** Serves frames in any order from a few running decoders. One picture is taken at a time. */
export class FrameServer {
  private readonly recent: RecentFrames;
  /** The one that was used last comes last. */
  private lanes: Lane[] = [];
  private requests: Request[] = [];
  /** Frames that the viewer may ask for next. */
  private guesses: number[] = [];
  private readonly failures = new Map<number, Attempt[]>();
  private busy = false;
  private closed = false;
  private retired = false;
  private idleTimer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly decoding: Decoding,
    private readonly heap: Heap,
    /** See `Route`. */
    private readonly steady = false,
  ) {
    this.recent = new RecentFrames(decoding.frameBytes);
  }

  /** Hands frame `n` to `take`, and gives what that makes of it. Gives undefined if it cannot be decoded. */
  fetch<T>(n: number, job: Job, take: (block: Block) => T): Promise<T | undefined> {
    if (this.closed) return Promise.reject(cancelled());
    const { interactive } = job;
    if (interactive) this.guesses = Array.from({ length: LOOK_AHEAD }, (_, i) => [n + i + 1, n - i - 1]).flat();
    return new Promise((resolve, fail) => {
      const block = this.recent.get(n);
      const deliver = (found: Block | undefined) => resolve(found && take(found));
      if (block) deliver(block);
      else this.requests.push({ n, interactive, isWanted: () => job.isWanted(), deliver, fail });
      if (!block && !interactive) this.recent.noteMiss(n);
      void this.serve();
    });
  }

  /** Closes once it has served those who still wait. */
  retire(): void {
    this.retired = true;
    if (!this.busy || !this.requests.some((request) => request.isWanted())) this.close();
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.idleTimer);
    this.closeLanes(() => true);
    this.settle(
      () => true,
      (request) => request.fail(cancelled()),
    );
    this.recent.clear();
  }

  private async serve(): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    clearTimeout(this.idleTimer);
    // Neighbouring frames are often asked for together, and one start from the lowest serves them all.
    if (this.requests.some(({ n }) => !this.laneFor(n))) await new Promise((resolve) => setTimeout(resolve));
    for (let wanted = this.choose(); wanted && !this.closed; wanted = this.choose()) {
      const { n, interactive } = wanted;
      try {
        await this.advance(n, interactive);
      } catch (error) {
        this.guesses = [];
        this.settle(
          (request) => request.n === n,
          (request) => request.fail(error),
        );
      }
    }
    this.busy = false;
    if (this.retired) this.close();
    if (this.lanes.length > 0) this.idleTimer = setTimeout(() => this.closeLanes(() => true), IDLE_MS);
  }

  /** The viewer's frames first, then those that a decoder is on its way to, then the lowest. */
  private choose(): Pick<Request, 'n' | 'interactive'> | undefined {
    this.settle(
      (request) => !request.isWanted(),
      (request) => request.fail(cancelled()),
    );
    const urgent = this.requests.filter(({ interactive }) => interactive);
    const waiting = (urgent.length > 0 ? urgent : [...this.requests]).sort((a, b) => a.n - b.n);
    const request = waiting.find(({ n }) => this.laneFor(n)) ?? waiting[0];
    if (request) return request;
    const { frameOf, packetOf } = this.decoding.index;
    this.guesses = this.guesses.filter(
      (n) => frameOf[packetOf[n]] === n && !this.recent.has(n) && !this.failures.has(n),
    );
    return this.guesses.length > 0 ? { n: this.guesses[0], interactive: true } : undefined;
  }

  private laneFor(n: number): Lane | undefined {
    const { index } = this.decoding;
    const furthest = n - index.entries[entryOf(index, n)].firstFrame + SKIP_FRAMES;
    const [nearest] = [...this.lanes].sort((a, b) => a.distanceTo(n) - b.distanceTo(n) || 0);
    return nearest?.distanceTo(n) <= furthest ? nearest : undefined;
  }

  /**
   * A frame is lost only when the attempts of its own entry have failed. What other lanes miss on their way does not
   * count, so the outcome does not depend on the order of requests.
   */
  private startLane(n: number, interactive: boolean): Lane | undefined {
    const { index, attempts, damagedEntries } = this.decoding;
    const own = entryOf(index, n);
    const failed = this.failures.get(n) ?? [];
    const attempt = attempts(own).find(
      ({ decoder, entry }) => !failed.some((past) => past.decoder === decoder && past.entry === entry),
    );
    if (!attempt || failed.some(({ final }) => final)) return undefined;
    const alike = this.decoding.alike(n);
    const peers = this.lanes.filter((lane) => lane.interactive === interactive);
    if (peers.length >= (interactive ? LANES.interactive : LANES.other)) this.closeLanes((lane) => lane === peers[0]);
    const from = Math.max(
      index.entries[own].firstFrame,
      alike.from,
      n - Math.floor(RUN_UP_SHARE * this.recent.capacity),
    );
    // Patched pictures depend on what the decoder has seen before, so a damaged group always gets a new one.
    const until = index.entries[damagedEntries.find((entry) => entry > own) ?? Infinity]?.firstFrame ?? Infinity;
    return new Lane(
      attempt,
      {
        entry: index.entries[attempt.entry],
        from,
        until: Math.min(until, alike.until),
        fit: alike.fit,
        steady: this.steady,
      },
      index,
      interactive,
    );
  }

  /** Takes one picture on the way to frame `n`. */
  private async advance(n: number, interactive: boolean): Promise<void> {
    const { index, frameBytes, onCorrupt } = this.decoding;
    const lane = this.laneFor(n) ?? this.startLane(n, interactive);
    if (!lane) return this.deliver(n, undefined);
    this.lanes = [...this.lanes.filter((other) => other !== lane), lane];
    const next = lane.attempt.final ? undefined : index.entries[entryOf(index, n) + 1];
    const limit = next?.firstFrame ?? index.packetOf.length;
    const { picture, missed } = await lane.step(this.heap, frameBytes, limit).catch((error: unknown) => {
      this.closeLanes((other) => other === lane);
      throw error;
    });
    if (lane.ended) this.closeLanes((other) => other === lane);
    for (const frame of missed) this.failures.set(frame, [...(this.failures.get(frame) ?? []), lane.attempt]);
    if (!picture) return;
    if (this.closed) return picture.block.release();
    if (picture.corrupt) onCorrupt(picture.frame);
    this.recent.put(picture.frame, picture.block);
    this.guesses = this.guesses.filter((guess) => guess !== picture.frame);
    this.deliver(picture.frame, picture.block);
  }

  private deliver(n: number, block: Block | undefined): void {
    this.settle(
      (request) => request.n === n,
      (request) => request.deliver(block),
    );
  }

  private settle(isDue: (request: Request) => boolean, finish: (request: Request) => void): void {
    const due = this.requests.filter(isDue);
    this.requests = this.requests.filter((request) => !due.includes(request));
    due.forEach(finish);
  }

  private closeLanes(isDone: (lane: Lane) => boolean): void {
    for (const lane of this.lanes.filter(isDone)) lane.close();
    this.lanes = this.lanes.filter((lane) => !isDone(lane));
  }
}
