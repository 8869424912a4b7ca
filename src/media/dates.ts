// When a video was shot: by the clock that a DV or AVCHD camera wrote into its pictures, or else by its container.
import { toNumber } from '../engine/rational.ts';
import { parseDate, type ShotDate, taggedDate } from '../sidecars/dates.ts';
import { readShot } from './bitstream/shot.ts';
import { dvTime } from './index/dv.ts';
import type { Media } from './media.ts';
import type { Source } from './source.ts';

/** What was recorded in one go. It lasts until the next. */
export interface Take {
  readonly frame: number;
  readonly date?: ShotDate;
  /** The date is a camera's clock, which runs on through the take. */
  readonly runs?: boolean;
}

/** Any other container must be read from its start for each look. */
const SEEKABLE = /^(dv|avi|mov|matroska|mpegts)\b/;

const canHaveClock = ({ codec }: Source) => codec.name === 'dvvideo' || codec.name === 'h264';

/** What the camera wrote into a keyframe. */
export async function cameraDate(
  source: Source,
  keyframe: number,
  signal?: AbortSignal,
): Promise<ShotDate | undefined> {
  for await (const { data } of canHaveClock(source) ? source.videoPackets(keyframe, signal) : []) {
    if (source.codec.name === 'dvvideo') return parseDate(dvTime(data));
    const { time, zone } = readShot(data);
    // A time with no zone has been read in this computer's.
    return time === undefined ? undefined : { time, zone: zone ?? -new Date(time).getTimezoneOffset() };
  }
  return undefined;
}

/** In seconds. A clock counts whole ones, and a dropout can garble it for a few frames. */
const [CLOCK_SLACK, LONGEST_GLITCH] = [2, 1];
/** Jumps are looked for between frames that are this many seconds apart. */
const SAMPLE_SECONDS = 30;

/** A take with the time of its first frame, in seconds. */
type Timed = Take & { readonly start: number };

/** How many seconds the camera was off between two dated moments. Negative if its clock goes back. */
export const pauseBetween = (a: Timed, b: Timed): number =>
  ((b.date?.time ?? NaN) - (a.date?.time ?? NaN)) / 1000 - (b.start - a.start);

/** A clock that stands still has not jumped. */
function goesOn(a: Timed, b: Timed): boolean {
  if (!a.date || !b.date) return a.date === b.date;
  return b.date.time >= a.date.time && pauseBetween(a, b) <= CLOCK_SLACK;
}

/** Drops the moments that have no date, or a garbled one between two that fit each other. */
function withoutGlitches(takes: readonly Timed[], end: number): Timed[] {
  const kept: Timed[] = [];
  for (const [index, take] of takes.entries()) {
    const [before, after] = [kept.at(-1), takes.at(index + 1)];
    const isBrief = (after?.start ?? end) - take.start < LONGEST_GLITCH;
    const isGlitch = isBrief && (!take.date || (before?.date && after && goesOn(before, after)));
    if (!isGlitch && !(before && goesOn(before, take))) kept.push(before ? take : { ...take, frame: 0 });
  }
  return kept;
}

/** Every frame's date follows from those on both sides of each jump, which are found by halving. */
async function cameraTakes(source: Source, signal?: AbortSignal): Promise<Take[]> {
  const { keyframes, clip, codec, info } = source;
  const startOf = (frame: number) => toNumber(clip.timeline.time(frame));
  async function look(key: number): Promise<Timed & { key: number }> {
    const { frame } = keyframes[key];
    return { key, frame, start: startOf(frame), date: await cameraDate(source, key, signal) };
  }
  let known = await look(0);
  const takes: Timed[] = [known];
  const last = (known.date || codec.name === 'dvvideo') && SEEKABLE.test(info.container) ? keyframes.length - 1 : 0;
  async function search(from: typeof known, to: typeof known): Promise<void> {
    if (goesOn(from, to)) return;
    if (to.key === from.key + 1) return void takes.push(to);
    const middle = await look((from.key + to.key) >> 1);
    await search(from, middle);
    await search(middle, to);
  }
  const end = startOf(clip.numFrames);
  const step = Math.ceil(keyframes.length * Math.min(SAMPLE_SECONDS / end, 1 / 16));
  while (known.key < last) await search(known, (known = await look(Math.min(known.key + step, last))));
  return withoutGlitches(takes, end).map(({ frame, date }) => ({ frame, date, runs: true }));
}

const known = new WeakMap<Source, Take[]>();

/** There is at least one, and the first starts at frame 0. */
export async function takesOf({ info, tags }: Media, source: Source, signal?: AbortSignal): Promise<Take[]> {
  const takes = known.get(source) ?? (canHaveClock(source) ? await cameraTakes(source, signal) : []);
  known.set(source, takes);
  if (takes.some(({ date }) => date)) return takes;
  const time = info.date?.getTime();
  // A phone gives the instant in one place, and its zone in another.
  const zoned = tags
    .flatMap(({ simple }) => simple)
    .filter(({ value }) => /[+-]\d\d:?\d\d$/.test(String(value)))
    .map(({ value }) => taggedDate(value));
  return [{ frame: 0, date: time === undefined ? undefined : (zoned.find((date) => date?.time === time) ?? { time }) }];
}
