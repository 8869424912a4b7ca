// Telling repeated frames from a pause, and from the held drawings of animation.
import type { Series } from '../diagnosis/distances.ts';
import { FAINT } from './likelihood.ts';
import { type Segment, stepTo } from './track.ts';

/** A step below this is no motion that anyone would see. */
export const MOVING = 0.5;
/** Even after coarse compression, a repeat changes by less than this share of the steps on both sides of it. */
const REPEAT_SHARE = 0.12;
/** Where a cadence says that one is due, it may change this much more. */
const DUE_SHARE = 0.45;
/** A held drawing changes by less than this share of the motion around it. */
export const HELD_SHARE = 0.03;
/** More of the same in a row is a pause. */
const LONGEST_REPEAT = 3;

/** Whether each frame repeats the one before it, in the midst of motion. It needs no cadence. */
export function repeatsIn(series: Series): boolean[] {
  const repeats = new Array<boolean>(series.length).fill(false);
  for (let first = 1; first < series.length; first++) {
    for (let end = first + 1, largest = 0; end <= Math.min(first + LONGEST_REPEAT, series.length); end++) {
      largest = Math.max(largest, stepTo(series, end - 1));
      // At either end of the series, one side must do.
      const sides = [first - 1, end].filter((k) => k > 0 && k < series.length).map((k) => stepTo(series, k));
      const beside = sides.length > 0 ? Math.min(...sides) : 0;
      if (beside > FAINT && largest < REPEAT_SHARE * beside) repeats.fill(true, first, end);
    }
  }
  return repeats;
}

export interface Checked {
  /** Repeats that came when due, with two new pictures on either side. Animation on twos has none. */
  readonly confirmed: number;
  /** Those that did not come. */
  readonly missed: number;
  /** New pictures that were due while things moved, and those of them that only held the last. */
  readonly due: number;
  readonly held: number;
}

/** Holds a cadence against the changes from frame to frame. `gap` is the samples in a frame. */
export function checkCadence(series: Series, segments: readonly Segment[], gap: number): Checked {
  const counts = { confirmed: 0, missed: 0, due: 0, held: 0 };
  for (const { first, places } of segments) {
    const steps = places.slice(gap).map((place, k) => ({
      advance: place - places[k],
      size: series.between(first + k, first + k + gap),
    }));
    steps.forEach(({ advance, size }, k) => {
      const moving = (from: number, to: number) =>
        steps.slice(Math.max(0, from), to).flatMap((step) => (step.advance >= 1 / 2 ? [step.size] : []));
      const beside = [...moving(k - 8, k).slice(-2), ...moving(k + 1, k + 9).slice(0, 2)];
      const [least, most] = [Math.min(...beside), Math.max(...beside)];
      if (beside.length < 3 || most < MOVING) return;
      if (advance === 0) {
        counts.confirmed += Number(least > MOVING / 2 && size < DUE_SHARE * least);
        counts.missed += Number(size > MOVING && size > 0.7 * beside.toSorted((a, b) => a - b)[beside.length - 2]);
      } else if (advance >= 1 / 2) {
        counts.due++;
        counts.held += Number(size < HELD_SHARE * most);
      }
    });
  }
  return counts;
}
