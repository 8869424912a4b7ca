// What users read about a source that is not in order.
import { type Rational, toTicks } from '../engine/rational.ts';
import { UserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import { isVideo, type Programme } from './demux/programme.ts';
import type { FileInfo, ProgrammeInfo, StreamInfo } from './source.ts';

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
  const seconds = Math.floor(toTicks(time, 1000) / 1000);
  const pad = (value: number) => String(Math.floor(value) % 60).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${pad(seconds / 60)}:${pad(seconds)}`;
}

/** Damaged frames that are closer than this count as one place. */
const SAME_PLACE_FRAMES = 50;
const LISTED_PLACES = 10;

export function damagedAt({ name }: InputFile, frames: Iterable<number>, timeOf: (n: number) => Rational): string {
  const sorted = [...frames].sort((a, b) => a - b);
  const places = sorted.filter((n, i) => i === 0 || n - sorted[i - 1] > SAME_PLACE_FRAMES);
  const listed = places.slice(0, LISTED_PLACES).map((n) => `${n} (${clockTime(timeOf(n))})`);
  const more = places.length > listed.length ? ` and ${places.length - listed.length} more places` : '';
  const where = `${places.length === 1 ? 'frame' : 'frames'} ${listed.join(', ')}${more}`;
  return `${name} is damaged near ${where}. Pictures there are patched or repeated, and the sound stays in sync.`;
}
