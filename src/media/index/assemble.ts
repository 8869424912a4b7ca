import { divide, multiply, rational, type Rational, toNumber } from '../../engine/rational.ts';
import type { Demuxer } from '../demux/demuxer.ts';
import { MPEG_CLOCK_PERIOD, MPEG_TICKS_PER_SECOND } from '../demux/pes.ts';
import type { Section } from '../source.ts';
import { findStarts, type Start } from './entries.ts';
import { constantRate, filmRate, standardRate } from './frame-rate.ts';
import { blameBreaks, nearDamage } from './holes.ts';
import { type Coded, codedPictures, displayRuns, reorderDepth, repairClock } from './order.ts';
import type { Scan, Scanned } from './scan.ts';
import { fieldsOf, type Stretch, timeFrames, usualField } from './timing.ts';
import {
  CONTINUES,
  DISPOSABLE,
  EDITED_OUT,
  type Entry,
  FILLER,
  INTERLACED,
  KEY,
  TOP_FIRST,
  type VideoIndex,
} from './video-index.ts';

const MPEG_CLOCK_TICKS = 2 ** 33;
/** In seconds. Sound often outlasts the last picture by less, which must not upset the frame rate. */
const SHORTEST_STILL = 0.5;
const NO_HEADERS = new Uint8Array();
/** Times that were worked out fall between a coarse clock's ticks. */
const FINEST_TICKS_PER_SECOND = 1000;

export interface StreamTiming extends Pick<Demuxer, 'secondsPerTick' | 'framed'> {
  /** The frame rate that the container declares, and the one that the bitstream does. */
  readonly declaredRate: Rational;
  readonly codedRate: Rational | undefined;
  readonly fileSize: number;
  readonly container: string;
  /** See `Section`. */
  readonly byTable?: boolean;
}

function flagsOf({ picture = {}, mark }: Scanned): number {
  if (picture.secondField) return CONTINUES;
  return (
    ((picture.key ?? mark.key) ? KEY : 0) |
    (mark.hidden ? EDITED_OUT : 0) |
    (picture.filler ? FILLER : 0) |
    (picture.disposable ? DISPOSABLE : 0) |
    (picture.fieldOrder === 'tff' || picture.fieldOrder === 'bff' ? INTERLACED : 0) |
    (picture.topFirst ? TOP_FIRST : 0)
  );
}

/** Some DVD encoders call only the pictures with a repeated field progressive. Those between them are film too. */
function markFilm(flags: Uint8Array, packetOf: Int32Array, fields: Uint8Array): void {
  packetOf.forEach((packet, n) => {
    const [before = fields[n + 1], after = before] = [fields[n - 1], fields[n + 1]];
    if (before === 3 && after === 3) flags[packet] &= ~INTERLACED;
  });
}

function listEntries(starts: Start[], order: Coded[], packets: readonly Scanned[], frameOf: Int32Array): Entry[] {
  // A picture that is not shown stands for the next one that is.
  const nextFrame = new Int32Array(packets.length).fill(-1);
  for (let i = order.length - 1, frame = -1; i >= 0; i--) {
    if (!order[i].hidden) frame = frameOf[order[i].packet];
    nextFrame[order[i].packet] = frame;
  }
  const entries: Entry[] = [];
  for (const { start, firstRight } of starts) {
    const firstFrame = nextFrame[firstRight.packet];
    if (firstFrame < 0) continue;
    while (entries.length > 0 && entries[entries.length - 1].firstFrame >= firstFrame) entries.pop();
    const gradual = !start.key || Boolean(start.header.recovery);
    const countsOn = start.header.countsOn ?? false;
    let leading = 0;
    for (let packet = start.packet; packet < packets.length; packet++) {
      if (frameOf[packet] > firstFrame && packet > firstRight.packet) break;
      if (frameOf[packet] >= 0 && frameOf[packet] < firstFrame) leading++;
    }
    const { mark, skip, headers = NO_HEADERS } = packets[start.packet];
    entries.push({ packet: start.packet, byte: mark.byte, skip, firstFrame, leading, gradual, countsOn, headers });
  }
  return entries;
}

/** The pictures that are stored after a key, and shown before it, are of its kind already. */
function listLayouts(entries: readonly Entry[], packets: readonly Scanned[]): VideoIndex['layouts'] {
  const layouts: { frame: number; layout: string }[] = [];
  for (const { packet, firstFrame, leading } of entries) {
    const layout = packets[packet].picture?.layout;
    if (layout !== undefined && layout !== layouts.at(-1)?.layout)
      layouts.push({ frame: firstFrame - leading, layout });
  }
  return layouts;
}

/** The frames of damaged pictures, and those that repeat a picture over a hole. */
function listDamaged(shown: readonly Coded[], frames: readonly Coded[], { packets, lost }: Scan): number[] {
  const holed = nearDamage(shown);
  const damaged = frames.flatMap((picture, n) =>
    picture.damaged || (picture === frames[n - 1] && holed.has(picture)) ? [n] : [],
  );
  // A hole at the very start leaves pictures that cannot be shown at all.
  const startsLate = lost > 0 && packets.slice(0, shown[0].packet).some((packet) => packet.damaged);
  return startsLate && damaged[0] !== 0 ? [0, ...damaged] : damaged;
}

const listCaptions = (shown: readonly Coded[], packets: readonly Scanned[], frameOf: Int32Array): Uint32Array =>
  Uint32Array.from(
    shown.flatMap(({ packet }) => packets[packet].captions?.flatMap((pair) => [frameOf[packet], pair]) ?? []),
  );

/** Joins the stretches into one run of times from zero, with one more for the end. */
function joinTimes(stretches: readonly Stretch[], lengthOf: (picture: Coded) => number): number[] {
  const joined = [0];
  for (const [place, { pictures, times }] of stretches.entries()) {
    const offset = (joined.pop() ?? 0) - times[0];
    for (const time of times) joined.push(time + offset);
    const last = pictures[pictures.length - 1];
    const held = (last.part?.until ?? -Infinity) / MPEG_TICKS_PER_SECOND - times[times.length - 1];
    const isStill = held > SHORTEST_STILL && stretches[place + 1]?.pictures[0].part !== last.part;
    joined.push(joined[joined.length - 1] + (isStill ? held : lengthOf(last)));
  }
  return joined;
}

function toTicks(times: readonly number[], containerTick: Rational): Pick<VideoIndex, 'ticks' | 'secondsPerTick'> {
  const parts = Math.ceil(toNumber(containerTick) * FINEST_TICKS_PER_SECOND);
  const secondsPerTick = divide(containerTick, rational(parts));
  const ticks = new Float64Array(times.length);
  for (let n = 1; n < times.length; n++) {
    ticks[n] = Math.max(Math.round(times[n] / toNumber(secondsPerTick)), ticks[n - 1] + 1);
  }
  return { ticks, secondsPerTick };
}

function listSections(
  stretches: readonly Stretch[],
  packets: readonly Scanned[],
  timing: StreamTiming,
  timeOf: (frame: number) => Rational,
): Section[] {
  const firstBytes = stretches.map(({ pictures }, i) => {
    const { part } = pictures[0];
    if (part && part !== stretches[i - 1]?.pictures[0].part) return part.firstByte;
    return i === 0 ? 0 : pictures.reduce((least, { packet }) => Math.min(least, packets[packet].mark.byte), Infinity);
  });
  let frame = 0;
  return stretches.map(({ pictures, times }, i) => {
    const ticks = Math.round(times[0] / toNumber(timing.secondsPerTick));
    const wrapped = timing.framed ? ticks : ticks - MPEG_CLOCK_TICKS * Math.floor(ticks / MPEG_CLOCK_TICKS);
    return {
      start: timeOf(frame),
      end: timeOf((frame += pictures.length)),
      clock: multiply(rational(wrapped), timing.secondsPerTick),
      firstByte: firstBytes[i],
      endByte: firstBytes[i + 1] ?? timing.fileSize,
      excerpt: pictures[0].part?.shown !== undefined,
      byTable: timing.byTable,
    };
  });
}

function timeStream(shown: readonly Coded[], { packets, cutShort }: Scan, timing: StreamTiming) {
  const { framed, declaredRate, codedRate } = timing;
  const declared = (framed ? undefined : codedRate) ?? declaredRate;
  const field = usualField(shown, toNumber(declared));
  const stretches = timeFrames(shown, { field, jumps: !framed, gapsRepeat: timing.container === 'avi' }, cutShort);
  const times = joinTimes(stretches, (picture) => {
    const { duration } = packets[picture.packet].mark;
    return duration ? duration * toNumber(timing.secondsPerTick) : fieldsOf(picture) * field;
  });
  const starts = times.slice(0, -1);
  const videoRate = standardRate(codedRate ?? declaredRate);
  const repeats = shown.some((picture) => fieldsOf(picture) > 2);
  const fps = constantRate(starts, timing.secondsPerTick, declared) ?? (repeats ? filmRate(starts, videoRate) : null);
  const { ticks, secondsPerTick } = toTicks(fps ? [] : times, timing.secondsPerTick);
  const timeOf = (n: number) => (fps ? divide(rational(n), fps) : multiply(rational(ticks[n]), secondsPerTick));
  const sections = listSections(stretches, packets, timing, timeOf);
  return { frames: stretches.flatMap(({ pictures }) => pictures), fps, videoRate, ticks, secondsPerTick, sections };
}

/** Makes the index of a scanned stream, or nothing if none of its pictures can be shown. */
export function assembleIndex(scan: Scan, timing: StreamTiming): VideoIndex | undefined {
  const { packets, end, cutShort } = scan;
  const stored = codedPictures(packets, toNumber(timing.secondsPerTick));
  if (stored.length === 0) return undefined;
  if (!timing.framed) repairClock(stored, MPEG_CLOCK_PERIOD);
  blameBreaks(stored, packets);
  const runs = displayRuns(stored, !timing.framed);
  const starts = findStarts(stored, runs);
  const order = runs.flatMap(({ pictures }) => pictures);
  for (const picture of order.slice(0, order.indexOf(starts[0].firstRight))) picture.hidden = true;
  const shown = order.filter(({ hidden }) => !hidden);
  if (shown.length === 0) return undefined;

  const { frames, ...times } = timeStream(shown, scan, timing);
  const packetOf = Int32Array.from(frames, ({ packet }) => packet);
  const frameOf = new Int32Array(packets.length).fill(-1);
  for (let n = frames.length - 1; n >= 0; n--) frameOf[packetOf[n]] = n;
  const [flags, fields] = [Uint8Array.from(packets, flagsOf), Uint8Array.from(frames, fieldsOf)];
  markFilm(flags, packetOf, fields);
  const entries = listEntries(starts, order, packets, frameOf);
  return {
    sizes: Uint32Array.from(packets, ({ start }, i) => (packets[i + 1]?.start ?? end) - start),
    bytes: Float64Array.from(packets, ({ start, mark }) => mark.byte + start - mark.offset),
    stamps: Float64Array.from(packets, ({ time }) => time),
    flags,
    frameOf,
    packetOf,
    fields,
    ...times,
    knowsFieldOrder: shown[0].header.fieldOrder !== undefined,
    reorderDepth: reorderDepth(runs),
    rigid: stored.some(({ header }) => header.rigid),
    entries,
    layouts: listLayouts(entries, packets),
    setupChanges: scan.setupChanges,
    looseLengths: scan.looseLengths,
    damaged: listDamaged(shown, frames, scan),
    captions: listCaptions(shown, packets, frameOf),
    cutShort,
    subtitleIds: [...scan.subtitleIds].sort((a, b) => a - b),
    programme: scan.programme,
    soundForms: scan.soundForms,
  };
}
