// The project's inputs. Each file is opened once, and stays open for as long as the project has it.
import type { Clip } from '../../engine/clip.ts';
import { cacheKey } from '../../media/index/cache-key.ts';
import type { Media } from '../../media/media.ts';
import { type MediaOptions, openMedia } from '../../media/open-media.ts';
import type { PlannedTrack } from '../../output/model.ts';
import type { Cut } from '../../output/pieces.ts';
import { UserError } from '../../platform/errors.ts';
import { baseName } from '../../platform/file-names.ts';
import type { InputFile } from '../../platform/files.ts';
import { importOnce } from '../../platform/import-once.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { type OpenProject, openProject, type ProjectFiles } from '../../project/project.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { pictureSettings } from './names.ts';
import { session } from './session.ts';
import type { Draft } from './types.ts';

const importPlanTracks = importOnce(() => import('../../output/plan-tracks.ts'));

/** Hears how the indexing of files goes. */
export interface Watcher {
  onProgress(fraction: number, file: string): void;
  onFirstPicture(clip: Clip): void;
}

interface Held {
  readonly media: Promise<Media>;
  readonly stop: AbortController;
}

const held = new Map<string, Held>();
const keys = new WeakMap<Media, string>();

/** `picturesKey` says what the session's source was joined from. `inUse` has the keys of the project's own inputs. */
export const current: { picturesKey?: string; inUse: readonly string[]; watcher?: Watcher } = { inUse: [] };

export function fileNamed(files: readonly File[], path: string): InputFile {
  const name = baseName(path);
  const file =
    files.find((each) => each.name === name) ?? files.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (!file) throw new UserError(`${name} is needed too: add it along with the other files.`);
  return openWebFile(file);
}

export async function holdMedia(file: InputFile, options: MediaOptions): Promise<Media> {
  // Callbacks and the signal have no part in the key, and nor has a setting that is off.
  const settings = Object.entries(options).filter(
    ([, value]) => value !== false && /string|number|boolean/.test(typeof value),
  );
  const key = JSON.stringify([await cacheKey(file), settings.sort()]);
  let entry = held.get(key);
  if (!entry) {
    // It outlives the call that opens it, and may be indexed during a later one.
    const stop = new AbortController();
    const media = openMedia(file, {
      ...options,
      signal: stop.signal,
      onProgress: (fraction) => current.watcher?.onProgress(fraction, file.name),
      onFirstPicture: (clip) => current.watcher?.onFirstPicture(clip),
    });
    held.set(key, (entry = { media, stop }));
    media.catch(() => held.get(key)?.media === media && held.delete(key));
  }
  const media = await entry.media;
  keys.set(media, key);
  return media;
}

export const keysOf = (sequences: OpenProject['sequences']): string[] =>
  sequences.flat().map(({ media }) => keys.get(media) ?? '');

/** Closes every input but these, and stops any work on them. */
export function keepOnly(wanted: readonly string[]): void {
  for (const [key, { media, stop }] of held) {
    if (wanted.includes(key)) continue;
    held.delete(key);
    stop.abort();
    media.then(
      (opened) => opened[Symbol.dispose](),
      () => undefined,
    );
  }
}

export const picturesKeyOf = ({ recipe, sequences }: OpenProject): string =>
  JSON.stringify([keysOf(sequences.slice(0, 1)), pictureSettings(recipe)]);

export function filesOf({ recipe, files }: Draft): ProjectFiles {
  return {
    open: async (name) => fileNamed(files, name),
    media: async (name, options) => holdMedia(fileNamed(files, recipe.inputs?.[name]?.file ?? name), options),
  };
}

/** It needs no disposing of. Its source is the viewer's, if the draft has the same pictures. */
export async function openDraft(draft: Draft, signal?: AbortSignal): Promise<OpenProject> {
  const project = await openProject(draft, filesOf(draft), { signal });
  const { source } = session;
  return source && picturesKeyOf(project) === current.picturesKey
    ? { ...project, source: async () => source }
    : project;
}

/** One sound or subtitle track as an export would have it, even if the recipe leaves it out. */
export async function planTrack(project: OpenProject, entry: TrackEntry, cut: Cut): Promise<PlannedTrack | undefined> {
  const recipe = { ...project.recipe, keep: undefined, tracks: [{ ...entry, keep: true }] };
  const planning = { project: { ...project, recipe }, container: 'mkv', warn() {}, note() {} } as const;
  const { planTracks } = await importPlanTracks();
  const tracks = await planTracks(planning, { cut, clips: new Map(), passesThrough: false, hasPictures: true });
  return tracks.find(({ route }) => route === 'pieces');
}
