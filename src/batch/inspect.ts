// Looks into a job's files for what the plan shows: its tracks and fonts, and whatever will go wrong.
import { plainMedia } from '../media/media.ts';
import type { Folder } from '../platform/folders.ts';
import { openProject, type ProjectFiles, type Sequence } from '../project/project.ts';
import { guessedEncoding } from '../sidecars/text.ts';
import { chooseFonts } from './fonts/choose.ts';
import type { FontPlace } from '../sidecars/fonts/match.ts';
import type { Job, PlannedTrack } from './job.ts';
import { orWarn } from '../platform/or-warn.ts';
import { outlineOf } from './outline.ts';
import { JobFiles } from './run/job-files.ts';
import { plannedTracks, withTrackEdits } from './tracks.ts';

export interface Inspection {
  readonly tracks: readonly PlannedTrack[];
  /** The names of the font files that its subtitle files use. */
  readonly fonts: readonly string[];
  /** The paths of the files that it attaches whatever they are, and of its chapter and tag files. */
  readonly attachments: readonly string[];
  readonly chapters: readonly string[];
  readonly tags: readonly string[];
  readonly warnings: readonly string[];
}

export interface InspectContext {
  readonly folder: Folder;
  readonly fontPlaces: readonly FontPlace[];
  /** Passes over the inputs that only FFmpeg can list, which takes a moment for each. */
  readonly quick?: boolean;
  readonly signal?: AbortSignal;
}

/** Nobody watches a batch, so a guess that may spoil a track's letters counts as a warning there. */
export const guessesIn = (sequences: readonly Sequence[]): string[] =>
  sequences.flat().flatMap(({ media }) => (media.guessed ? [guessedEncoding(media.file.name, media.encoding)] : []));

export async function inspectJob(job: Job, { folder, fontPlaces, quick, signal }: InspectContext): Promise<Inspection> {
  if (job.tracks || job.copy)
    return { tracks: job.tracks ?? [], fonts: [], attachments: [], chapters: [], tags: [], warnings: [] };
  const { recipe } = job.project;
  const warnings: string[] = [];
  using own = new JobFiles(job, folder);
  const files: ProjectFiles = {
    open: own.open,
    async media(name, options) {
      const outline = own.input(name).then((file) => outlineOf(file, { ...options, quick }));
      return (await orWarn(outline, warnings)) ?? plainMedia(await own.open(name), { format: '' });
    },
  };
  const opened = await orWarn(openProject(job.project, files, { signal }), warnings);
  const sequences = opened?.sequences ?? [];
  const inputs = sequences.flat();
  const search = { recipe: withTrackEdits(recipe, sequences, job.trackEdits), sequences, files };
  const choice =
    job.fonts && (await orWarn(chooseFonts(search, [own.ownFonts, ...fontPlaces], { quick: true, signal }), warnings));
  const named = (format: string) => inputs.filter(({ media }) => media.format === format).map(({ name }) => name);
  warnings.push(...inputs.flatMap(({ media }) => media.warnings), ...guessesIn(sequences));
  return {
    tracks: plannedTracks(recipe, sequences),
    fonts: [...new Set(choice?.matches.flatMap(({ file }) => file?.name ?? []))],
    attachments: recipe.attachments?.map(({ file }) => file) ?? [],
    chapters: named('chapters'),
    tags: named('tags'),
    warnings: [...new Set([...warnings, ...(choice?.warnings ?? [])])],
  };
}
