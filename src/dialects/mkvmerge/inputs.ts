// An input as mkvmerge sees it: the tracks that Matroska can hold, numbered from 0, and those of them that are kept.
import type { Track } from '../../matroska/model.ts';
import type { InputTrack, Media, TimedMedia } from '../../media/media.ts';
import { UserError } from '../../platform/errors.ts';
import { ALL_TRACKS, type Selection } from './options/syntax.ts';
import type { TrackOptions } from './options/track-options.ts';
import type { MuxInput } from './plan.ts';

export interface KeptTrack {
  readonly id: number;
  readonly track: InputTrack;
  readonly options: TrackOptions;
}

/** What identification shows. */
export interface Identified extends TimedMedia, Pick<Media, 'format' | 'warnings' | 'encoding'> {}

/** A track's id is its place among these. */
export const storableTracks = ({ tracks }: Pick<Media, 'tracks'>): InputTrack[] =>
  tracks.filter(({ codecId }) => codecId);

export const unstorableWarnings = ({ file, tracks }: Media): string[] =>
  tracks
    .filter(({ codecId }) => !codecId)
    .map(({ number }) => `Stream ${number - 1} of ${file.name} cannot be stored in Matroska.`);

/** Throws unless the file is one that mkvmerge takes as an input. */
export function checkInput({ file, format, tracks }: Media): void {
  if (['chapters', 'tags', 'font'].includes(format))
    throw new UserError(`${file.name} has no tracks: it is a ${format} file.`);
  const obstacle = tracks.find((track) => track.obstacle)?.obstacle;
  if (obstacle) throw new UserError(obstacle);
}

export async function identify(media: Media): Promise<Identified> {
  checkInput(media);
  const { format, encoding } = media;
  const warnings = [...media.warnings, ...unstorableWarnings(media)];
  return { ...(await media.on('stored')), tracks: storableTracks(media), format, encoding, warnings };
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

export const optionsFor = (plan: MuxInput, id: number): TrackOptions => ({
  ...plan.tracks[ALL_TRACKS],
  ...plan.tracks[id],
});

export function missingIds(plan: MuxInput, trackCount: number): number[] {
  const selected = [plan.video, plan.audio, plan.subtitles, plan.other].flatMap((selection) => selection?.items ?? []);
  const named = [...Object.keys(plan.tracks).map(Number), ...selected];
  return [...new Set(named.filter((id): id is number => typeof id === 'number' && id >= trackCount))];
}

export const keptTracks = (plan: MuxInput, media: Media): KeptTrack[] =>
  storableTracks(media).flatMap((track, id) =>
    keeps(plan, track, id) ? [{ id, track, options: optionsFor(plan, id) }] : [],
  );
