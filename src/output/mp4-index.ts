// An MP4's index, the moov box. FFmpeg writes it last and cannot read its output back, so for an index that comes first
// it leaves room, which must be reckoned beforehand.
import { toNumber } from '../engine/rational.ts';
import { durationOf } from '../engine/timeline.ts';
import { sameBytes, viewOf } from '../matroska/bytes.ts';
import { type OutputFile, overlaid } from '../platform/files.ts';
import type { Recipe } from '../project/schema.ts';
import { audioIdOf } from './containers.ts';
import type { FilePlan, PlannedTrack } from './model.ts';
import { dateBox } from './mp4-date.ts';

/** How long a run of one track's packets lasts, where the index comes first. Longer runs make it smaller. */
export const CHUNK_SECONDS = 0.5;
/** The most that the tables take for each of these, in bytes. */
const MOST = { frame: 21, packet: 12, chunk: 20, chapter: 320, track: 750, file: 700 };
const CUES_A_SECOND = 2;
/** Of a file that ends at a size, and whose length is not known. */
const SHARE_OF_LIMIT = 0.04;
const BOX_HEADER = 8;
const [MOOV, FREE] = ['moov', 'free'].map((name) => new TextEncoder().encode(name));

function packetsASecond({ header, sound }: PlannedTrack): number {
  if (header.type !== 'audio') return 2 * CUES_A_SECOND;
  const id = sound ? audioIdOf(sound.encoding.codec) : header.codecId;
  if (id.startsWith('A_AAC')) return (sound?.format.sampleRate ?? header.audio?.sampleRate ?? 48_000) / 960;
  return /^A_(AC3|MPEG|OPUS|FLAC|ALAC)/.test(id) ? 50 : 200;
}

/**
 * The bytes to leave for an index that comes first, or 0 if it comes last. With a limit on the size it comes first, as
 * the file's size is then known before it is written.
 */
export function indexRoom({ plays, size }: Recipe, { video, tracks, contents, split }: FilePlan): number {
  if (!video || (!plays && !size)) return 0;
  const seconds = toNumber(durationOf(video.clip.timeline)) + 1;
  const others = tracks.filter(({ header }) => header.type !== 'video');
  const chapters = contents.editions.at(0)?.chapters.length ?? 0;
  const text = JSON.stringify([
    contents.info.title,
    contents.tags.map(({ simple }) => simple),
    tracks.map(({ header }) => header.name),
  ]);
  const fixed =
    MOST.file +
    dateBox(contents.info).length +
    MOST.track * (tracks.length + Number(chapters > 0)) +
    MOST.chapter * chapters +
    new TextEncoder().encode(text).length +
    contents.attachments.reduce((sum, attachment) => sum + attachment.size, 0);
  const tables =
    MOST.frame * video.clip.numFrames +
    seconds * others.reduce((sum, track) => sum + MOST.packet * packetsASecond(track), 0) +
    (seconds / CHUNK_SECONDS) * MOST.chunk * tracks.length;
  return Math.ceil(fixed + Math.min(tables, split?.by === 'limit' ? SHARE_OF_LIMIT * split.every : Infinity));
}

function freeBox(size: number): Uint8Array {
  const box = new Uint8Array(size);
  viewOf(box).setUint32(0, size);
  box.set(FREE, 4);
  return box;
}

/** Stands between FFmpeg and the file, and holds the index back until it is whole. */
export class HeldIndex {
  readonly file: OutputFile;
  private start?: number;
  private end = 0;
  private readonly writes: [offset: number, bytes: Uint8Array][] = [];

  constructor(
    private readonly output: OutputFile,
    private readonly room: number,
  ) {
    this.file = { ...output, write: (position, bytes) => this.write(position, bytes) };
  }

  /** Writes the index as `edit` changes it. One that has outgrown its room goes last, and the result is then false. */
  async finish(edit: (moov: Uint8Array) => Uint8Array): Promise<boolean> {
    const { output, room, start, writes } = this;
    if (start === undefined) throw new Error('FFmpeg wrote no index.');
    const held = overlaid(writes);
    const moov = edit(held.subarray(0, viewOf(held).getUint32(0)));
    const fits = moov.length + BOX_HEADER <= room;
    await output.write(fits ? start : this.end, moov);
    const used = fits ? moov.length : 0;
    if (room > 0) await output.write(start + used, freeBox(room - used));
    return fits || room === 0;
  }

  private async write(position: number, bytes: Uint8Array): Promise<void> {
    if (sameBytes(bytes.subarray(4, BOX_HEADER), MOOV)) this.start ??= position;
    if (this.start !== undefined) return void this.writes.push([position - this.start, bytes]);
    this.end = Math.max(this.end, position + bytes.length);
    return this.output.write(position, bytes);
  }
}
