// Opens a plan's inputs and picks the tracks that it keeps.
import type { Track } from '../../matroska/model.ts';
import { UserError } from '../../platform/errors.ts';
import type { InputFile } from '../../platform/files.ts';
import { guessedEncoding } from '../../sidecars/text.ts';
import type { ReadingEnvironment } from './environment.ts';
import { withExtension } from '../../platform/file-names.ts';
import { type OpenedSource, openTracks } from './open-tracks.ts';
import { ALL_TRACKS, type Selection } from './options/syntax.ts';
import type { TrackOptions } from './options/track-options.ts';
import type { MuxInput } from './plan.ts';
import { loadTiming, type Timing } from './timing.ts';

export interface KeptTrack {
  readonly id: number;
  /** As it is in its own file. */
  readonly track: Track;
  readonly options: TrackOptions;
  readonly timing: Timing;
}

export interface OpenInput {
  /** The input's place in the plan. */
  readonly index: number;
  readonly plan: MuxInput;
  readonly file: InputFile;
  readonly source: OpenedSource;
  readonly kept: readonly KeptTrack[];
}

/** Whether a selection, which keeps everything if it is missing, keeps an item. */
export function selects(selection: Selection | undefined, id: number, language = 'und'): boolean {
  if (!selection) return true;
  const matches = (item: number | string) =>
    item === id ||
    item === ALL_TRACKS ||
    item === language ||
    (typeof item === 'string' && language.startsWith(`${item}-`));
  return selection.items.some(matches) !== Boolean(selection.except);
}

function keeps(plan: MuxInput, { type, language }: Track, id: number): boolean {
  const dropped = { video: plan.noVideo, audio: plan.noAudio, subtitles: plan.noSubtitles, other: plan.noOther };
  return !dropped[type] && selects(plan[type], id, language);
}

const optionsFor = (plan: MuxInput, id: number): TrackOptions => ({ ...plan.tracks[ALL_TRACKS], ...plan.tracks[id] });

function missingIds(plan: MuxInput, trackCount: number): Set<number> {
  const selected = [plan.video, plan.audio, plan.subtitles, plan.other].flatMap((selection) => selection?.items ?? []);
  const named = [...Object.keys(plan.tracks).map(Number), ...selected];
  return new Set(named.filter((id): id is number => typeof id === 'number' && id >= trackCount));
}

export async function openInput(plan: MuxInput, index: number, environment: ReadingEnvironment): Promise<OpenInput> {
  const file = await environment.open(plan.file);
  const sibling = (extension: string) => environment.open(withExtension(plan.file, extension));
  const source =
    environment.sources?.get(plan.file) ??
    (await openTracks(file, { encoding: optionsFor(plan, 0).charset, sibling, signal: environment.signal }));
  source.warnings.forEach((warning) => environment.warn(warning));
  if (source.guessed) environment.note?.(guessedEncoding(file.name, source.encoding));
  for (const id of missingIds(plan, source.tracks.length))
    environment.warn(`${file.name} has no track with the ID ${id}, so the options for it were ignored.`);
  const kept: KeptTrack[] = [];
  for (const [id, track] of source.tracks.entries()) {
    if (!keeps(plan, track, id)) continue;
    const options = optionsFor(plan, id);
    if ([options.displaySize, options.aspectRatio, options.aspectFactor].filter(Boolean).length > 1) {
      throw new UserError(
        `Track ${id} of ${file.name} can have a display size, an aspect ratio or a factor, but only one of them.`,
      );
    }
    kept.push({ id, track, options, timing: await loadTiming(track, options, environment) });
  }
  return { index, plan, file, source, kept };
}
