import { playhead } from '../state/playhead.svelte.ts';

const FEWEST_FRAMES = 12;

const clamp = (value: number, low: number, high: number) => Math.max(low, Math.min(value, high));

/** The stretch of the source that the timeline shows, in frames and fractions of them. */
export class Zoom {
  readonly total = playhead.last + 1;
  readonly fewest = Math.min(FEWEST_FRAMES, this.total);
  first = $state(0);
  count = $state(this.total);
  readonly end = $derived(this.first + this.count);

  /** Where a frame starts, from 0 at the left edge to 1 at the right. */
  share(frame: number): number {
    return (frame - this.first) / this.count;
  }

  /** The same for CSS, kept near the edges because browsers misplace boxes that are millions of pixels wide. */
  percent(frame: number): string {
    return `${100 * clamp(this.share(frame), -0.1, 1.1)}%`;
  }

  /** The same from the right edge. */
  percentFromRight(frame: number): string {
    return `calc(100% - ${this.percent(frame)})`;
  }

  /** The frame, with its fraction, at a share of the width. */
  placeAt(share: number): number {
    return this.first + share * this.count;
  }

  shows(first: number, last = first): boolean {
    return last + 1 > this.first && first < this.end;
  }

  panTo(first: number): void {
    this.first = clamp(first, 0, this.total - this.count);
  }

  /** Magnifies, keeping `anchor` in its place. */
  by(factor: number, anchor = playhead.frame + 0.5): void {
    const share = clamp(this.share(anchor), 0, 1);
    this.count = clamp(this.count / factor, this.fewest, this.total);
    this.panTo(anchor - share * this.count);
  }

  /** Brings a frame into view, with room to go on in the direction that it left. */
  reveal(frame: number): void {
    if (!this.shows(frame)) this.panTo(frame - this.count * (frame < this.first ? 0.8 : 0.2));
  }
}
