import type { Engine } from '../engine/engine.ts';
import { interleave } from '../matroska/interleave.ts';
import type { Packet, Track } from '../matroska/model.ts';
import { writeMatroska } from '../matroska/writer.ts';
import { FfmpegError } from '../media/ffmpeg/run.ts';
import { UserError } from '../platform/errors.ts';
import { type OutputFile, writeOrDiscard } from '../platform/files.ts';
import { writeMp4 } from './mp4.ts';
import { openAudio } from './open-audio.ts';
import type { OpenTrack } from './open-track.ts';
import { openVideo } from './open-video.ts';
import type { SubtitlePlan } from './plan-tracks.ts';
import type { ExportPlan } from './plan.ts';
import { type Progress, progressCounter } from './progress.ts';
import { inNanoseconds } from './stretches.ts';
import { cutSubtitles } from './subtitles/cut.ts';
import { writeY4m } from './y4m.ts';

export interface RunOptions {
  readonly engine: Engine;
  /** Committed if the export succeeds, and discarded if it does not. */
  readonly output: OutputFile;
  readonly signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

export interface ExportResult {
  readonly frames: number;
  readonly bytes: number;
  /** Damage that was only found while exporting. */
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

async function write(plan: ExportPlan, { engine, output, onProgress }: RunOptions, signal: AbortSignal): Promise<void> {
  const { video } = plan;
  const counted = progressCounter(video.clip.numFrames, signal, onProgress);
  if (video.kind === 'raw') return writeY4m(output, video.clip, counted(engine.frames(video.clip, { signal })));

  const [pictures, ...sounds] = await Promise.all([
    openVideo(plan, video, engine, signal),
    ...plan.audio.map((audio) => openAudio(audio, plan, signal)),
  ]);
  const { tracks, packets } = combine([
    { ...pictures, packets: counted(pictures.packets) },
    ...sounds,
    ...plan.subtitles.map((subtitles) => openSubtitles(subtitles, plan, signal)),
  ]);
  const contents = { ...plan.contents, tracks };
  return plan.container === 'mp4'
    ? writeMp4(output, contents, packets, video.clip, signal)
    : writeMatroska(output, contents, packets);
}

export async function runExport(plan: ExportPlan, options: RunOptions): Promise<ExportResult> {
  const { output } = options;
  const known = plan.source.warnings.length;
  // Whatever ends the export must also stop every codec that it started.
  const finished = new AbortController();
  const signal = AbortSignal.any(options.signal ? [options.signal, finished.signal] : [finished.signal]);
  let bytes = 0;
  const measured: OutputFile = {
    ...output,
    write(offset, data) {
      bytes = Math.max(bytes, offset + data.length);
      return output.write(offset, data);
    },
  };
  try {
    await writeOrDiscard(output, async () => {
      await write(plan, { ...options, output: measured }, signal);
      signal.throwIfAborted();
    });
  } catch (error) {
    throw error instanceof FfmpegError
      ? new UserError(`${output.name} could not be encoded (${error.message}).`)
      : error;
  } finally {
    finished.abort();
  }
  return { frames: plan.video.clip.numFrames, bytes, warnings: plan.source.warnings.slice(known) };
}
