// What goes into each track of an output, measured as it passes.
import { type FrameTimer, frameTimer } from '../../matroska/frame-duration.ts';
import type { Packet, Track } from '../../matroska/model.ts';

/** In nanoseconds. */
export interface Gap {
  readonly start: number;
  readonly end: number;
}

/** The start of a packet, by which it can be found again in its input. */
export interface Landmark {
  readonly time: number;
  readonly duration: number;
  readonly head: Uint8Array;
}

/** Timestamps wander by less than this. */
const SHORTEST_GAP = 100e6;
/** A longer step between two packets of an unknown length is a gap. */
const LONGEST_PACKET = 1e9;
const HEAD_BYTES = 48;
/** A track that is all gaps would otherwise fill the memory. */
const MOST_GAPS = 10_000;

export class TrackTally {
  /** Without those that are never shown. */
  packets = 0;
  /** When its earliest and its latest packet start, and when the latest ends. */
  first = Infinity;
  last = -Infinity;
  end = 0;
  longest = 0;
  /** Of sound. */
  readonly gaps: Gap[] = [];
  /** For each of `marks`, the first packet from that time on. */
  readonly landmarks: Landmark[] = [];
  private readonly timer: FrameTimer;

  constructor(
    private readonly track: Track,
    private readonly marks: readonly number[] = [],
  ) {
    this.timer = frameTimer(track);
  }

  add({ time, duration: stated, data, invisible }: Packet): void {
    if (invisible) return;
    if (this.track.type === 'audio') {
      const known = this.timer(data) ?? stated;
      const step = time - this.last;
      if (known === undefined && step < LONGEST_PACKET) [this.end, this.longest] = [time, Math.max(this.longest, step)];
      if (time - this.end > SHORTEST_GAP && this.gaps.length < MOST_GAPS)
        this.gaps.push({ start: this.end, end: time });
      this.longest = Math.max(this.longest, known ?? 0);
      const duration = known ?? this.longest;
      this.end = Math.max(this.end, time + duration);
      while (time >= (this.marks.at(this.landmarks.length) ?? Infinity))
        this.landmarks.push({ time, duration, head: data.slice(0, HEAD_BYTES) });
    }
    this.packets++;
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
  }
}
