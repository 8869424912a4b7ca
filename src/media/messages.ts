// What users read about a source that is not in order.
import { fromNanoseconds, type Rational, toNumber, toTicks } from '../engine/rational.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import type { SoundHole } from './demux/avi-sound.ts';
import { isVideo, type Programme } from './demux/programme.ts';
import type { FileInfo, FrameRange, ProgrammeInfo, Section, StreamInfo } from './source.ts';

export const copyProtected = ({ name }: InputFile): UserError =>
  new UserError(`${name} is encrypted (copy-protected), so it cannot be opened.`);

export class NoPictureError extends UserError {}

export const noPicture = ({ name }: InputFile): UserError =>
  new NoPictureError(`${name} has no complete picture: it is cut short or damaged.`);

export const programmeName = ({ number, name }: ProgrammeInfo): string => (name ? `${number} (${name})` : `${number}`);

export function otherProgrammes({ name }: InputFile, { programmes }: FileInfo, video: StreamInfo): string[] {
  const own = programmes.find(({ streams }) => streams.includes(video.index));
  const others = programmes.filter((programme) => programme !== own).map(programmeName);
  if (!own || others.length === 0) return [];
  return [`${name} has several programmes. This is ${programmeName(own)}, and it leaves out ${others.join(', ')}.`];
}

/** The video of a broadcast cannot be followed into another codec. */
export function changesCodec({ name }: InputFile, programme?: Programme): string[] {
  const next = programme?.streams.find(
    (stream, place) => place !== programme.video && isVideo(stream) && stream.pids[0].byte > 0 && stream.firstByte,
  );
  if (!next) return [];
  const megabytes = (next.pids[0].byte / 1e6).toFixed(1);
  return [`${name} has another video from ${megabytes} MB on (PID ${next.pid}), which is left out.`];
}

export const cutShort = ({ name }: InputFile, frames: number): string =>
  `${name} is cut short. It opens as far as it goes: ${frames} ${frames === 1 ? 'frame' : 'frames'}.`;

function clockTime(time: Rational): string {
  const hundredths = toTicks(time, 100);
  const pad = (unit: number, period: number) => String(Math.floor(hundredths / unit) % period).padStart(2, '0');
  return `${Math.floor(hundredths / 360_000)}:${pad(6000, 60)}:${pad(100, 60)}.${pad(1, 100)}`;
}

const LISTED_PLACES = 10;

function listPlaces(places: readonly string[]): string {
  const more = places.length - LISTED_PLACES;
  return places.slice(0, LISTED_PLACES).join(', ') + (more > 0 ? ` and in ${more} more places` : '');
}

export function damagedAt(
  { name }: InputFile,
  ranges: readonly FrameRange[],
  timeOf: (n: number) => Rational,
): string[] {
  const places = ranges.map(([first, last]) =>
    first === last
      ? `at frame ${first} (${clockTime(timeOf(first))})`
      : `from frame ${first} to ${last} (${clockTime(timeOf(first))} to ${clockTime(timeOf(last + 1))})`,
  );
  const effect = 'Pictures there are patched or repeated, and the sound stays in sync.';
  return places.length > 0 ? [`${name} is damaged ${listPlaces(places)}. ${effect}`] : [];
}

/** A hole that took pictures too has been told of. */
export function lacksSound(
  { name }: InputFile,
  holes: readonly SoundHole[],
  damage: readonly FrameRange[],
  timeOf: (n: number) => Rational,
): string[] {
  // Sound is stored up to this many seconds from its pictures.
  const REACH = 1;
  const isTold = ({ start, end }: SoundHole) =>
    damage.some(([first, last]) => toNumber(timeOf(first)) < end + REACH && toNumber(timeOf(last + 1)) > start - REACH);
  const clock = (seconds: number) => clockTime(fromNanoseconds(Math.round(seconds * 1e9)));
  const places = holes.filter((hole) => !isTold(hole)).map(({ start, end }) => `from ${clock(start)} to ${clock(end)}`);
  return places.length > 0 ? [`${name} has lost its sound ${listPlaces(places)}. The rest stays in sync.`] : [];
}

export function lacksTime({ name }: InputFile, holes: readonly { before: Section; seconds: number }[]): string[] {
  const places = holes.map(({ before, seconds }) => `${seconds.toFixed(1)} seconds at ${clockTime(before.start)}`);
  return places.length > 0 ? [`${name} skips ${listPlaces(places)}. What follows is joined on, in sync.`] : [];
}
