// Lines another video up with this one by their pictures, whatever its size, rate, framing and levels.
import { type Clip, deriveClip } from '../engine/clip.ts';
import type { Rect } from '../engine/format.ts';
import { rowSamples } from '../engine/frame.ts';
import { WHOLE } from '../engine/framing.ts';
import { type AnalysisContext, type Measurement, measurement } from '../engine/measurement.ts';
import { keptFor } from '../engine/node.ts';
import {
  add,
  divide,
  max,
  min,
  multiply,
  ONE,
  rational,
  type Rational,
  subtract,
  toNumber,
  ZERO,
} from '../engine/rational.ts';
import { durationOf, movedSpans, speedTimeline, type Timeline } from '../engine/timeline.ts';
import { miniaturesOf } from '../filters/scene-changes.ts';

export interface Match {
  /** Two frames that show the same moment. `other` may lie outside its clip. */
  readonly own: number;
  readonly other: number;
  /** The part of this picture that the other shows, in fractions. It may reach past the edges. */
  readonly window: Rect;
}

/** Pictures are compared by the mean brightness of this many cells each way. */
const GRID = 8;
const PROBE_FRAMES = 40;
/** Where to look for frames that move, in seconds from the place that was asked for. */
const PROBE_PLACES = [0, 10, -10, 40, -40, 120];
/** The least that cells must vary over a probe, in 8-bit levels. */
const LEAST_MOTION = 0.5;
/** How far to search either way, in seconds. Each takes longer than the last. */
const REACHES = [2, 15, 90, 600];
/** The correlation of the pictures and of their changes, at which the search ends early, and below which it has failed. */
const [SURE, LIKELY] = [0.93, 0.7];
/** Rates as near as this are the same frames played faster, as film is on a PAL disc. */
const SPEED_UP = 0.05;
const SAME_SHAPE = 0.03;
/** Varying frame times have been rounded to this. */
const ROUNDING = rational(1, 1000);

const rateOf = (timeline: Timeline) => timeline.fps ?? divide(rational(timeline.length), durationOf(timeline));

/** The other's seconds for each of this one's. */
function paceOf({ timeline: own }: Clip, { timeline: other }: Clip): Rational {
  const ratio = own.fps && other.fps ? divide(own.fps, other.fps) : ONE;
  return Math.abs(toNumber(ratio) - 1) < SPEED_UP ? ratio : ONE;
}

/** When this video's first frame would come in the other. */
function shiftOf(own: Clip, other: Clip, match: Match): Rational {
  const within = Math.min(Math.max(match.other, 0), other.numFrames);
  const time = add(other.timeline.time(within), divide(rational(match.other - within), rateOf(other.timeline)));
  return subtract(time, multiply(own.timeline.time(match.own), paceOf(own, other)));
}

/** By how many of its frames the other video comes later. */
export const offsetOf = (own: Clip, other: Clip, match: Match): number =>
  Math.round(toNumber(multiply(shiftOf(own, other, match), rateOf(other.timeline)))) + 0;

/** The other video, as a clip that says which moments and which part of this one's source it shows. */
export function linedUp(own: Clip, other: Clip, match: Match): Clip {
  const shift = add(shiftOf(own, other, match), other.timeline.fps ? ZERO : ROUNDING);
  const paced = speedTimeline(own.timeline, divide(ONE, paceOf(own, other)));
  const spans: Timeline['spans'] = (start, end) =>
    movedSpans(paced, shift, max(start, ZERO), min(end, durationOf(other.timeline)));
  const { left, top, width, height } = match.window;
  const shows = {
    left: left * own.width,
    top: top * own.height,
    width: width * own.width,
    height: height * own.height,
  };
  const timeline = { ...other.timeline, spans };
  return deriveClip(other, { timeline, reads: [own, other], shows }, (n, job) => job.frame(other, n));
}

/** Where shapes differ, one picture is cut from the other or has bars. The first has it cut from this one. */
export function windowsFor(own: Clip, other: Clip): Rect[] {
  const aspectOf = ({ width, height, props }: Clip) => (width * toNumber(props.sar)) / height;
  const ratio = aspectOf(other) / aspectOf(own);
  if (Math.abs(ratio - 1) < SAME_SHAPE || (own.props.rotation - other.props.rotation) % 180 !== 0) return [WHOLE];
  const sameHeight = { ...WHOLE, left: (1 - ratio) / 2, width: ratio };
  const sameWidth = { ...WHOLE, top: (1 - 1 / ratio) / 2, height: 1 / ratio };
  return ratio < 1 ? [sameHeight, sameWidth] : [sameWidth, sameHeight];
}

/** For each frame, the cells of the middle of its picture, of these shares of its sides. */
function cellsOf(clip: Clip, shares: readonly number[][]): Measurement<Float32Array[]> {
  const small = miniaturesOf(clip);
  const measure = () =>
    measurement({ inputs: [small], length: small.numFrames }, async (n, job) => {
      const [plane] = (await job.frame(small, n)).planes;
      return shares.map(([across, down]) => {
        const [sums, counts] = [new Float32Array(GRID * GRID), new Float32Array(GRID * GRID)];
        const cellAt = (at: number, side: number, share: number) =>
          Math.floor(GRID * (((at + 0.5) / side - 0.5) / share + 0.5));
        for (let y = 0; y < plane.height; y++) {
          const [row, line] = [rowSamples(plane, small.format, y), cellAt(y, plane.height, down)];
          for (let x = 0; x < plane.width && line >= 0 && line < GRID; x++) {
            const column = cellAt(x, plane.width, across);
            if (column < 0 || column >= GRID) continue;
            sums[GRID * line + column] += row[x];
            counts[GRID * line + column]++;
          }
        }
        return sums.map((sum, cell) => sum / (counts[cell] || 1));
      });
    });
  return keptFor(clip, ['cells', String(shares)], measure);
}

/** Some frames as two vectors of length one: their pictures, and how those differ from their mean. */
function signatureOf(frames: readonly Float32Array[]) {
  const size = GRID * GRID;
  const [pictures, changes] = [new Float32Array(size * frames.length), new Float32Array(size * frames.length)];
  const means = new Float32Array(size);
  for (const cells of frames) for (let cell = 0; cell < size; cell++) means[cell] += cells[cell] / frames.length;
  const mean = means.reduce((sum, value) => sum + value) / size;
  for (let at = 0; at < pictures.length; at++) {
    const value = frames[Math.floor(at / size)][at % size];
    [pictures[at], changes[at]] = [value - mean, value - means[at % size]];
  }
  const [contrast, motion] = [pictures, changes].map((vector) => Math.sqrt(dot(vector, vector)));
  return { pictures, changes, contrast, motion };
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

type Signature = ReturnType<typeof signatureOf>;

const likeness = (a: Signature, b: Signature) =>
  (dot(a.pictures, b.pictures) / (a.contrast * b.contrast) + dot(a.changes, b.changes) / (a.motion * b.motion)) / 2 ||
  0;

/** The first of some frames near `around` that move, as a still picture fits at any offset. */
async function probeNear(
  own: Clip,
  cells: Measurement<Float32Array[]>,
  around: number,
  count: number,
  context: AnalysisContext,
) {
  for (const seconds of PROBE_PLACES) {
    const wanted = around + Math.round(seconds * toNumber(rateOf(own.timeline)) - count / 2);
    const first = Math.min(Math.max(wanted, 0), own.numFrames - count);
    const frames = await cells.read(context, first, count);
    const signatures = frames[0].map((_, window) => signatureOf(frames.map((each) => each[window])));
    if (signatures[0].motion >= LEAST_MOTION * GRID * Math.sqrt(count)) return { first, signatures };
  }
  return undefined;
}

/** Finds frames of this video near `around` in the other, ever further from where `known` has them. */
export async function matchPictures(
  own: Clip,
  other: Clip,
  around: number,
  known: Match,
  { onProgress, ...context }: AnalysisContext,
): Promise<Match | undefined> {
  const windows = windowsFor(own, other);
  const ownCells = cellsOf(
    own,
    windows.map(({ width, height }) => [Math.min(width, 1), Math.min(height, 1)]),
  );
  const otherCells = cellsOf(
    other,
    windows.map(({ width, height }) => [Math.min(1 / width, 1), Math.min(1 / height, 1)]),
  );
  const count = Math.min(PROBE_FRAMES, own.numFrames, Math.ceil(other.numFrames / 2));
  const probe = await probeNear(own, ownCells, around, count, context);
  if (!probe) return undefined;
  const rate = toNumber(rateOf(other.timeline));
  const inOther = (n: number) => toNumber(multiply(own.timeline.time(n), paceOf(own, other))) * rate;
  // An export of varying frame times has the same frames.
  const isAlike = Math.abs(toNumber(rateOf(own.timeline)) / rate - 1) < SPEED_UP;
  const steps = Array.from({ length: count }, (_, n) =>
    isAlike ? n : Math.round(inOther(probe.first + n) - inOther(probe.first)),
  );
  const latest = other.numFrames - 1 - steps[count - 1];
  const expected = Math.min(Math.max(Math.round(inOther(probe.first)) + offsetOf(own, other, known), 0), latest);
  let best = { score: 0, match: known };
  for (const reach of latest < 0 ? [] : REACHES) {
    const [from, to] = [
      Math.max(expected - Math.round(reach * rate), 0),
      Math.min(expected + Math.round(reach * rate), latest),
    ];
    const frames = await otherCells.read({ ...context, onProgress }, from, to - from + steps[count - 1] + 1);
    for (let start = from; start <= to; start++) {
      for (const [index, window] of windows.entries()) {
        const score = likeness(
          probe.signatures[index],
          signatureOf(steps.map((step) => frames[start - from + step][index])),
        );
        if (score > best.score) best = { score, match: { own: probe.first, other: start, window } };
      }
    }
    // At the edge of the search, the best may only be on the slope to a better one.
    const isInside = (best.match.other > from || from === 0) && (best.match.other < to || to === latest);
    if ((best.score >= SURE && isInside) || (from === 0 && to === latest)) break;
  }
  return best.score >= LIKELY ? best.match : undefined;
}
