// Looks into a job's files for what the plan shows: its tracks and fonts, and whatever will go wrong.
import type { Track } from '../matroska/model.ts';
import { isMatroska } from '../matroska/reader.ts';
import { probeFile } from '../media/probe.ts';
import { carrierOf, describeStream } from '../media/tracks/foreign-tracks.ts';
import { codecName } from '../media/codec-names.ts';
import type { ReadingEnvironment } from '../dialects/mkvmerge/environment.ts';
import { ffmpegCodecName } from '../media/codec-names.ts';
import { type OpenInput, openInput } from '../dialects/mkvmerge/inputs.ts';
import type { OpenedSource } from '../dialects/mkvmerge/open-tracks.ts';
import { applyTrackOptions } from '../dialects/mkvmerge/options/track-options.ts';
import { isUserError } from '../platform/errors.ts';
import type { InputFile } from '../platform/files.ts';
import type { Folder } from '../platform/folders.ts';
import { sidecarKind } from '../sidecars/kind.ts';
import { isStyled } from './fonts/choose.ts';
import type { FontPlace } from './fonts/match.ts';
import type { Job, PlannedTrack } from './job.ts';
import { JobInputs } from './run/inputs.ts';

export interface Inspection {
  readonly tracks: readonly PlannedTrack[];
  /** The names of the font files that its subtitle files use. */
  readonly fonts: readonly string[];
  readonly warnings: readonly string[];
}

export interface InspectContext {
  readonly folder: Folder;
  readonly fontPlaces: readonly FontPlace[];
  /** Passes over the inputs that only FFmpeg can list, which takes a moment for each. */
  readonly quick?: boolean;
  readonly signal?: AbortSignal;
}

/** The tracks of a container other than Matroska, from its start alone. Opening it for a mux would read all of it. */
async function outlineOf(file: InputFile, signal?: AbortSignal): Promise<OpenedSource> {
  const { container, streams } = await probeFile(file, signal);
  // A mux counts only the streams that Matroska can hold.
  const video = streams.find(({ type }) => type === 'video');
  const tracks = streams
    .filter((stream) => stream === video || (/audio|subtitles/.test(stream.type) && carrierOf(stream)))
    .map((stream) => ({
      ...describeStream(stream),
      codecId: ffmpegCodecName(stream.codec),
    }));
  const nothing = { info: {}, editions: [], tags: [], attachments: [], warnings: [], packets: async function* () {} };
  return { ...nothing, format: container, tracks };
}

function tracksOf({ index, source, kept }: OpenInput, isEditable: boolean): PlannedTrack[] {
  return source.tracks.map((own, id) => {
    const options = kept.find((each) => each.id === id)?.options;
    const { type, language, name, flags }: Track = applyTrackOptions(own, options ?? {});
    return {
      ...{ type, codec: codecName(own), language, name, default: flags?.default ?? true, forced: flags?.forced },
      at: isEditable ? [index, id] : undefined,
      dropped: !options,
    };
  });
}

/** Subtitles inside a video are left for the run, as finding their fonts takes a pass over the whole file. */
const withoutInnerSubtitles = (input: OpenInput): OpenInput =>
  input.source.format === 'matroska' ? { ...input, kept: input.kept.filter(({ track }) => !isStyled(track)) } : input;

export async function inspectJob(job: Job, { folder, fontPlaces, quick, signal }: InspectContext): Promise<Inspection> {
  if (job.tracks || job.copy) return { tracks: job.tracks ?? [], fonts: [], warnings: [] };
  const warnings = new Set<string>();
  const files = new JobInputs(job, folder);
  const sources = new Map<string, OpenedSource>();
  const warn = (message: string) => void warnings.add(message);
  const environment: ReadingEnvironment = { open: files.open, sources, signal, warn, note: warn };
  const inputs: OpenInput[] = [];
  for (const [index, input] of job.mux.inputs.entries()) {
    try {
      const file = await files.open(input.file);
      if (file.size > 0 && !isMatroska(await file.read(0, 4)) && !(await sidecarKind(file))) {
        if (quick) continue;
        sources.set(input.file, await outlineOf(file, signal));
      }
      inputs.push(await openInput(input, index, environment));
    } catch (error) {
      if (!isUserError(error)) throw error;
      warnings.add(error.message);
    }
  }
  const choice =
    job.fonts && (await files.chooseFonts(job.mux, inputs.map(withoutInnerSubtitles), fontPlaces, { signal }));
  const isEditable = !job.mux.inputs.some(({ appended }) => appended);
  return {
    tracks: inputs.filter(({ plan }) => !plan.appended).flatMap((input) => tracksOf(input, isEditable)),
    fonts: [...new Set(choice?.matches.flatMap(({ file }) => file?.name ?? []))],
    warnings: [...warnings, ...(choice?.warnings ?? [])],
  };
}
