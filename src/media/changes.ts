// A stream can change as it goes: its size, its shape, its field order and the form of its sound.
import type { Size } from '../engine/format.ts';
import { type FieldOrder, SAME_SHAPE } from '../engine/props.ts';
import { multiply, rational, toNumber } from '../engine/rational.ts';
import type { SoundFormat } from '../engine/sound/sound.ts';
import { lastWhere, type Timeline } from '../engine/timeline.ts';
import { fieldOrderOf } from './bitstream/parser.ts';
import { fieldOrderAt, type VideoIndex } from './index/video-index.ts';
import type { Look } from './look.ts';
import type { Change, FrameRange, StreamInfo } from './source.ts';

/** What holds from a frame on, until the next of its list. */
export interface Period<T> {
  readonly frame: number;
  readonly value: T;
}

/** A clip counts as interlaced if more than this share of its frames are. */
const INTERLACED_SHARE = 0.05;
/** Encoders flag single pictures as they see fit, so a field order has to last this long to be a change. */
const SHORTEST_FIELD_RUN = 12;
const ORDER_NAMES = { tff: 'top field first', bff: 'bottom field first', progressive: 'progressive' };

/** How many of the frames in `ranges` have each value. */
export function tally<T>(runs: readonly Period<T>[], ranges: readonly FrameRange[]): Map<T, number> {
  const counts = new Map<T, number>();
  for (const [first, last] of ranges) {
    for (let at = lastWhere(runs.length, (each) => runs[each].frame <= first); runs[at]?.frame <= last; at++) {
      const frames = Math.min(last + 1, runs[at + 1]?.frame ?? Infinity) - Math.max(first, runs[at].frame);
      counts.set(runs[at].value, (counts.get(runs[at].value) ?? 0) + frames);
    }
  }
  return counts;
}

export function usualFieldOrder(counts: ReadonlyMap<FieldOrder, number>): FieldOrder {
  const [tff, bff, progressive] = (['tff', 'bff', 'progressive'] as const).map((order) => counts.get(order) ?? 0);
  return fieldOrderOf(tff + bff > INTERLACED_SHARE * (tff + bff + progressive), tff >= bff);
}

/** Every change of the frames' flags, however short. */
export function fieldRuns(index: VideoIndex): Period<FieldOrder>[] {
  const runs: Period<FieldOrder>[] = [];
  index.packetOf.forEach((packet, frame) => {
    const value = fieldOrderAt(index, packet);
    if (value !== runs.at(-1)?.value) runs.push({ frame, value });
  });
  return runs;
}

const ratioOf = ({ width, height, props }: Look) => multiply(rational(width, height), props.sar);

/** The size at which pictures fill as much of another shape as they can undistorted. Undefined if they need no fitting. */
export function fittedSize(look: Look, target: Look): Size | undefined {
  const { width, height } = target;
  const wider = toNumber(ratioOf(look)) / toNumber(ratioOf(target));
  if (Math.abs(wider - 1) < SAME_SHAPE) return undefined;
  // Bars of a multiple of four keep the chroma and the fields in step.
  const shrunk = (side: number, share: number) =>
    side - 8 * Math.min(Math.round((side * (1 - share)) / 8), (side - 1) >> 3);
  return wider > 1 ? { width, height: shrunk(height, 1 / wider) } : { width: shrunk(width, wider), height };
}

function shapeName(look: Look): string {
  const ratio = toNumber(ratioOf(look));
  const isNear = ([across, down]: number[]) => Math.abs((ratio * down) / across - 1) < SAME_SHAPE;
  const usual = ['4:3', '16:9'].find((name) => isNear(name.split(':').map(Number)));
  return usual ?? `${ratio.toFixed(2)}:1`;
}

export const soundName = ({ sampleRate, channels, layout }: SoundFormat): string =>
  `${layout?.replace(/\(.*/, '') ?? `${channels} channels`} at ${sampleRate / 1000} kHz`;

function changesOf<T>(kind: Change['kind'], runs: readonly Period<T>[], nameOf: (value: T) => string): Change[] {
  return runs
    .slice(1)
    .map(({ frame, value }, before) => ({ frame, kind, before: nameOf(runs[before].value), after: nameOf(value) }))
    .filter(({ before, after }) => before !== after);
}

/** All by the frames of `timeline`. */
export function listChanges(
  looks: readonly Period<Look>[],
  fields: readonly Period<FieldOrder>[],
  streams: readonly StreamInfo[],
  { length, time }: Timeline,
): Change[] {
  const lasting = fields.filter(({ frame }, at) => (fields[at + 1]?.frame ?? length) - frame >= SHORTEST_FIELD_RUN);
  const frameAt = (seconds: number) => lastWhere(length, (n) => toNumber(time(n)) <= seconds + 1e-6);
  return [
    ...changesOf('size', looks, ({ width, height }) => `${width}x${height}`),
    ...changesOf('shape', looks, shapeName),
    ...changesOf('fields', lasting, (order) => ORDER_NAMES[order]),
    ...streams.flatMap(({ index, periods = [] }) => {
      const runs = periods.map(({ start, format }) => ({ frame: frameAt(start), value: format }));
      return changesOf('sound', runs, soundName).map((change) => ({ ...change, stream: index }));
    }),
  ].sort((a, b) => a.frame - b.frame);
}
