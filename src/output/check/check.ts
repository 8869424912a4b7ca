// The check of an output against its plan and its inputs. A writer's own check only says that the file holds what the
// writer was given; this one asks whether that is what the inputs promise.
import { toNanoseconds } from '../../engine/rational.ts';
import type { Excerpt } from '../../matroska/editions.ts';
import type { Packet, Track } from '../../matroska/model.ts';
import type { InputFile } from '../../platform/files.ts';
import { importOnce } from '../../platform/import-once.ts';
import type { Inspection } from '../../platform/read-back.ts';
import type { FilePlan, PlannedTrack } from '../model.ts';
import type { Run } from '../streams/open.ts';
import { TrackTally } from './tally.ts';
import { checkPassedThrough } from './whole.ts';

// These need the codecs, and a remux is done sooner without them.
const importSound = importOnce(() => import('./sound.ts'));
const importPictures = importOnce(() => import('./pictures.ts'));

/** A copied track is looked at this long after a join, past the packet that straddles it. */
const AFTER_JOIN = 40e6;

const nameOf = ({ type, number }: Track): string => `its ${type} track ${number}`;

export class OutputCheck {
  readonly tallies: readonly TrackTally[];

  /** `headers` are the tracks as they are written. */
  constructor(
    private readonly file: FilePlan,
    headers: readonly Track[],
    private readonly run: Run,
  ) {
    this.tallies = file.tracks.map(({ pieces, route, action }, index) => {
      const marks =
        route === 'pieces' && action === 'copy' ? pieces.map(({ start }) => toNanoseconds(start) + AFTER_JOIN) : [];
      return new TrackTally(headers[index], marks);
    });
  }

  add(packet: Packet): void {
    this.tallies[packet.track - 1].add(packet);
  }

  /** For the last of the files, once every packet has been added. */
  readonly inspection: Inspection = async (written) => {
    const { size = Infinity } = this.file;
    if (written.size > size) return `it has ${written.size} bytes, and may have only ${size}`;
    for (const [index, track] of this.file.tracks.entries()) {
      const fault = await this.faultIn(written, track, this.tallies[index]);
      if (fault) return `${nameOf(track.header)} ${fault}`;
    }
    return undefined;
  };

  private async faultIn(written: InputFile, track: PlannedTrack, tally: TrackTally): Promise<string | undefined> {
    const { file, run } = this;
    const { type } = track.header;
    const miscount = type === 'video' ? this.countFrames(track, tally) : undefined;
    if (miscount) return miscount;
    if (track.route === 'pictures') return undefined;
    if (track.route === 'whole' || !file.cut) {
      // A film often has a track for forced subtitles with nothing in it.
      const isOdd =
        type === 'audio' || type === 'video' || track.parts.every((part) => part?.input.media.tracks.length === 1);
      const loss =
        isOdd && track.route === 'whole' ? await checkPassedThrough(track, tally, this.tallies, run.signal) : undefined;
      if (loss) return loss;
      if (isOdd && tally.packets === 0) run.warn(`${track.label} has nothing in it.`);
      return undefined;
    }
    if (type !== 'audio') return undefined;
    const { checkCopiedSound, checkDecodes, checkEncodedJoins, checkEncodedLength } = await importSound();
    if (track.action === 'copy')
      return (
        (await checkCopiedSound(track, tally, run)) ??
        (file.split ? undefined : checkDecodes(written, file, track, run))
      );
    return (
      checkEncodedLength(track, tally, file.cut) ??
      (file.split ? undefined : checkEncodedJoins(written, file, track, run))
    );
  }

  private countFrames(track: PlannedTrack, { packets }: TrackTally): string | undefined {
    const { video, tracks } = this.file;
    if (!video || track !== tracks.find(({ header }) => header.type === 'video')) return undefined;
    const parts = video.kind === 'copy' ? (this.run.plan.source?.parts ?? []) : [];
    // A frame that was lost from the source has no packet to copy, and one with two fields may have two.
    const lost = parts.flatMap(({ source }) => source.damage).reduce((sum, [first, last]) => sum + last + 1 - first, 0);
    let planned = video.clip.numFrames;
    for (const [first, last] of video.kind === 'copy' ? video.ranges : []) {
      for (const { source, firstFrame } of parts) {
        const end = Math.min(last + 1 - firstFrame, source.clip.numFrames);
        for (let n = Math.max(first - firstFrame, 0); n < end; n++) if (source.isRepeat(n)) planned--;
      }
    }
    return packets < planned - lost || packets === 0 ? `has ${packets} frames instead of ${planned}` : undefined;
  }

  /** For each of the files, which has these excerpts of the whole. */
  readonly viewing =
    (excerpts: readonly Excerpt[]): Inspection =>
    async (written) => {
      const { plan, engine, signal } = this.run;
      const { source, container } = plan;
      const { video, tracks } = this.file;
      const track = tracks.find(({ route }) => route === 'pictures');
      if (!video || !source || !engine || !track) return undefined;
      const { checkPictures } = await importPictures();
      for (const excerpt of excerpts) {
        const fault = await checkPictures(written, { video, source, container, engine, signal, excerpt });
        if (fault) return `${nameOf(track.header)} ${fault}`;
      }
      return undefined;
    };
}
