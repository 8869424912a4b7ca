import { toHex } from '../../matroska/bytes.ts';
import type { Track } from '../../matroska/model.ts';
import { type MatroskaFile, openMatroska } from '../../matroska/reader.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import type { Link } from '../../project/schema.ts';
import { MILLISECOND, SECOND } from '../../sidecars/clock.ts';
import type { Segment } from '../../sidecars/ordered-chapters.ts';
import type { FilePlan } from '../model.ts';

/** A Matroska file that chapters can link to. */
export interface LinkableFile extends Segment {
  readonly name: string;
  readonly contents: MatroskaFile;
}

/** Long enough to hold the last frame, however the frames are reordered. */
const TAIL = 5 * SECOND;

/** Sound often runs on a little after the last frame, which would show as a stutter at the join. */
async function endOfPictures(contents: MatroskaFile, duration: number): Promise<number> {
  const video = contents.tracks.find(({ type }) => type === 'video');
  if (!video) return duration;
  let last = { time: -1, end: duration };
  for await (const packet of contents.packets({
    tracks: [video.number],
    from: { time: Math.max(duration - TAIL, 0) },
  })) {
    const length = packet.duration ?? video.defaultDuration;
    if (packet.time > last.time) last = { time: packet.time, end: length ? packet.time + length : duration };
  }
  return last.end;
}

export async function openLinkable(file: InputFile): Promise<LinkableFile> {
  const contents = await openMatroska(file);
  const { uid, duration } = contents.info;
  if (!uid || !duration) {
    throw new UserError(
      `${file.name} has no ${uid ? 'stated length' : 'segment UID'}, so nothing can link to it: remux it first.`,
    );
  }
  const end = await endOfPictures(contents, duration);
  return { name: file.name, uid, duration: Math.round(end / MILLISECOND) * MILLISECOND, contents };
}

function sizeOf(tracks: readonly Track[]): [number, number] | undefined {
  const video = tracks.find((track) => track.video)?.video;
  return video && [video.pixelWidth, video.pixelHeight];
}

/** What a recipe needs in order to link to a file without having it at hand. */
export async function linkTo(file: InputFile): Promise<Exclude<Link, string>> {
  const { name, uid, duration, contents } = await openLinkable(file);
  const tracks = contents.tracks.map(({ type }) => type);
  return { name, uid: toHex(uid), seconds: duration / SECOND, size: sizeOf(contents.tracks), tracks };
}

/** How a linked file differs from the one that is to link to it, in ways that players stumble over. */
export function misfitsOf(link: Link | undefined, { video, tracks }: FilePlan): string[] {
  if (typeof link !== 'object' || !video) return [];
  const headers = tracks.map(({ header }) => header);
  const size = video.kind === 'copy' ? sizeOf(headers) : [video.clip.width, video.clip.height];
  const [own, other] = [headers.map(({ type }) => type), link.tracks].map((types) => types?.join(', '));
  const misfits = [];
  if (link.size && size && String(link.size) !== String(size)) {
    misfits.push(
      `${link.name} is ${link.size.join('×')} and this episode is ${size.join('×')}, so the picture will change size as it plays.`,
    );
  }
  if (other !== undefined && other !== own) {
    misfits.push(
      `${link.name} has other tracks (${other}) than this episode (${own}), so players may lose or mix up sound and subtitles.`,
    );
  }
  return misfits;
}
