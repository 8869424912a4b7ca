import type { Engine } from '../engine/engine.ts';
import { interleave } from '../matroska/interleave.ts';
import type { Packet, Track } from '../matroska/model.ts';
import { writeMatroska } from '../matroska/writer.ts';
import { FfmpegError } from '../media/ffmpeg/run.ts';
import { UserError } from '../platform/errors.ts';
import { type OutputFile, writeOrDiscard } from '../platform/files.ts';
import { type Inspection, readBack } from '../platform/read-back.ts';
import type { Warn } from './job.ts';
import { writeMp4 } from './mp4.ts';
import { openAudio } from './open-audio.ts';
import type { OpenTrack } from './open-track.ts';
import { openVideo, type VideoRun } from './open-video.ts';
import type { SubtitlePlan } from './plan-tracks.ts';
import type { ExportPlan } from './plan.ts';
import { type Progress, ProgressMeter } from './progress.ts';
import { startSegments } from './segments/join.ts';
import { shortageOf } from './size.ts';
import { inNanoseconds } from './stretches.ts';
import { cutSubtitles } from './subtitles/cut.ts';
import { inspectMp4, Tally } from './verify.ts';
import { writeY4m } from './y4m.ts';

export interface RunOptions {
  readonly engine: Engine;
  /** Committed if the export succeeds, and discarded if it does not. */
  readonly output: OutputFile;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  /** Hears, at the start, if the disk may be too small. */
  onShortage?(warning: string): void;
}

export interface ExportResult {
  readonly frames: number;
  /** How many of them an earlier run encoded. */
  readonly resumedFrames: number;
  readonly bytes: number;
  /** What was only found while exporting, such as damage. */
  readonly warnings: readonly string[];
}

function openSubtitles({ tracks, supply }: SubtitlePlan, { stretches }: ExportPlan, signal: AbortSignal): OpenTrack {
  const read = () => supply.packets({ tracks: tracks.map(({ number }) => number), signal });
  return { tracks, packets: cutSubtitles(tracks, read, stretches.map(inNanoseconds)) };
}

/** Numbers the tracks of all parts from 1, and merges their packets by time. */
function combine(parts: readonly OpenTrack[]): { tracks: Track[]; packets: AsyncIterable<Packet> } {
  const tracks: Track[] = [];
  const streams = parts.map((part) => {
    const first = tracks.length + 1;
    for (const track of part.tracks) {
      const uid = tracks.some((earlier) => earlier.uid === track.uid) ? undefined : track.uid;
      tracks.push({ ...track, uid, number: tracks.length + 1 });
    }
    return (async function* () {
      for await (const packet of part.packets) {
        const place = part.tracks.length > 1 ? part.tracks.findIndex(({ number }) => number === packet.track) : 0;
        yield { ...packet, track: first + place };
      }
    })();
  });
  return { tracks, packets: interleave(streams) };
}

/** Writes the file, and gives the way to check it. */
async function write(plan: ExportPlan, output: OutputFile, run: VideoRun, warn: Warn): Promise<Inspection | undefined> {
  const { video } = plan;
  const { engine, meter, signal } = run;
  if (video.kind === 'raw') {
    // Its frames have a fixed size, so the size of the file says all.
    await writeY4m(output, video.clip, meter.counting(engine.frames(video.clip, { signal })));
    return undefined;
  }

  await using segments = await startSegments(plan, output, run, warn);
  const { tracks, packets } = combine([
    ...(await Promise.all([
      openVideo(plan, video, { ...run, segments }),
      ...plan.audio.map((audio) => openAudio(audio, plan, signal)),
    ])),
    ...plan.subtitles.map((subtitles) => openSubtitles(subtitles, plan, signal)),
  ]);
  const contents = { ...plan.contents, tracks };
  if (plan.container !== 'mp4') return await writeMatroska(output, contents, packets);
  const tally = new Tally();
  await writeMp4(output, contents, tally.watch(packets), video.clip, signal);
  return inspectMp4(contents, tally);
}

export async function runExport(plan: ExportPlan, options: RunOptions): Promise<ExportResult> {
  const { engine, output } = options;
  const known = plan.source.warnings.length;
  const warnings: string[] = [];
  // Whatever ends the export must also stop every codec that it started.
  const finished = new AbortController();
  const signal = AbortSignal.any(options.signal ? [options.signal, finished.signal] : [finished.signal]);
  const frames = plan.video.clip.numFrames;
  const meter = new ProgressMeter(frames, signal, options.onProgress);
  const checked = readBack(output, { signal, onProgress: (fraction) => meter.checking(fraction) });
  async function fill(): Promise<void> {
    const shortage = shortageOf(plan, output.name, await output.freeBytes?.());
    if (shortage?.certain) throw new UserError(shortage.message);
    if (shortage) options.onShortage?.(shortage.message);
    checked.inspection = await write(plan, checked, { engine, meter, signal }, (warning) => warnings.push(warning));
    signal.throwIfAborted();
  }
  try {
    await writeOrDiscard(checked, fill);
  } catch (error) {
    // A source that has gone or changed explains any failure better than its symptom does.
    if (!signal.aborted) await plan.source.file.read(0, 1);
    throw error instanceof FfmpegError
      ? new UserError(`${output.name} could not be encoded (${error.message}).`)
      : error;
  } finally {
    finished.abort();
  }
  const { resumedFrames } = meter;
  return { frames, resumedFrames, bytes: checked.size, warnings: [...plan.source.warnings.slice(known), ...warnings] };
}
