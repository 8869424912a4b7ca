import { sameBytes } from '../../matroska/bytes.ts';
import type { CodecFields } from '../../media/tracks/video-track.ts';
import { DiskFullError, UserError } from '../../platform/errors.ts';
import { folderInMemory, type OutputFile } from '../../platform/files.ts';
import type { EncodePlan, FilePlan, Plan, Tell } from '../model.ts';
import type { VideoRun } from '../streams/video.ts';
import type { EncodedFrame, EncodedVideo } from '../video/encoding.ts';
import { budgetOf } from './budget.ts';
import { SegmentEncoder, type SegmentJob } from './encoder.ts';
import { exportKey } from './key.ts';
import { segmentCount } from './layout.ts';
import { nameOf, readSegment, type Segment, segmentsNamed } from './store.ts';

/** Room to leave for the sound, and for everything else on the disk. */
const SPARE_BYTES = 500e6;
const NOTHING = new Uint8Array();

/** One stream from the segments of an encode, each read as soon as it is finished. */
class JoinedSegments implements AsyncDisposable {
  private readonly encoder: SegmentEncoder;
  /** The segments that are in the output, and are only kept to resume from. */
  private readonly spent: Segment[] = [];
  private keeps = true;

  constructor(
    private readonly job: Omit<SegmentJob, 'beforeRetry'>,
    private readonly warn: Tell,
    private readonly signal: AbortSignal,
  ) {
    const beforeRetry = async (error: unknown) => (error instanceof DiskFullError ? this.stopKeeping() : undefined);
    this.encoder = new SegmentEncoder({ ...job, beforeRetry }, signal);
  }

  async open(): Promise<EncodedVideo> {
    const { codec } = await readSegment(this.job.folder, await this.encoder.segments[0], this.signal);
    return { codec, frames: this.frames(codec) };
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.encoder[Symbol.asyncDispose]();
  }

  private async *frames({ codecPrivate = NOTHING }: CodecFields): AsyncGenerator<EncodedFrame> {
    const { folder, video } = this.job;
    let bytes = 0;
    for (const finished of this.encoder.segments) {
      const segment = await finished;
      const { codec, frames } = await readSegment(folder, segment, this.signal);
      if (!sameBytes(codec.codecPrivate ?? NOTHING, codecPrivate)) {
        await Promise.all([...this.spent, segment].map((each) => folder.remove(nameOf(each))));
        throw new UserError('The encoder changed its settings part of the way through. Export again, or choose x264.');
      }
      for await (const encoded of frames) {
        bytes += encoded.data.length;
        yield { ...encoded, frame: segment.first + encoded.frame };
      }
      this.spent.push(segment);
      // What is still to come is stored twice: as segments, and in the output.
      const toCome = 2 * bytes * (video.clip.numFrames / segment.end - 1);
      const isTight = toCome > 0 && toCome + SPARE_BYTES > ((await folder.freeBytes()) ?? Infinity);
      if (!this.keeps || isTight) await this.stopKeeping();
    }
  }

  private async stopKeeping(): Promise<void> {
    if (this.keeps) this.warn('Space was short, so finished parts were not kept to resume from.');
    this.keeps = false;
    await Promise.all(this.spent.splice(0).map((segment) => this.job.folder.remove(nameOf(segment))));
  }
}

/**
 * Starts to encode in segments, unless the clip is too short for that or the output has nowhere to keep them. A file
 * with a size to meet always has them.
 */
export async function startSegments(
  plan: Plan,
  file: FilePlan & { video: EncodePlan },
  output: OutputFile,
  run: VideoRun & { warn: Tell },
): Promise<JoinedSegments | undefined> {
  const { engine, meter, signal, warn } = run;
  const { video, keyframes, size } = file;
  if (segmentCount(video.clip.numFrames) === 1 && !size) return undefined;
  const folder = (await output.work?.(await exportKey(plan, file))) ?? (size && folderInMemory());
  if (!folder) return undefined;
  const stored = segmentsNamed(folder.names);
  if (folder.hasOtherWork && stored.length === 0) {
    warn(`An unfinished export to ${output.name} had another source or other settings, so it was not resumed.`);
  }
  const budget = size ? await budgetOf(plan, { ...file, size }, output.name, run) : undefined;
  return new JoinedSegments(
    { video, keyframes, source: plan.source?.clip, engine, folder, stored, meter, budget },
    warn,
    signal,
  );
}
