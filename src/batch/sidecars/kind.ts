// Videos with their subtitles, fonts, chapters and tags beside them: a folder for each title, or episodes side by side.
import { withExtension } from '../../platform/file-names.ts';
import { UserError } from '../../platform/errors.ts';
import { extensionOf, type Folder, parentOf, stemOf } from '../../platform/folders.ts';
import type { TrackEntry } from '../../project/schema/tracks.ts';
import { isSubtitleKind, sidecarKind } from '../../sidecars/kind.ts';
import { isFont, isStyledSubtitles, isSubtitles, isText, isVideo } from '../file-types.ts';
import { groupBy } from '../../platform/group.ts';
import { type Job, remuxOf } from '../job.ts';
import type { FolderKind } from '../kind.ts';
import { safePath } from '../../platform/paths.ts';
import { orWarn } from '../../platform/or-warn.ts';
import { listed } from '../../platform/words.ts';
import { labelsIn } from './labels.ts';
import { type Pairer, pairerFor, type Pairing } from './pairing.ts';

export interface SidecarSettings {
  /** The folder is one title, whatever lies below it. */
  readonly direct?: boolean;
  /** A BCP 47 tag, for subtitles whose names give none. */
  readonly language?: string;
  /** The name of every subtitle track. */
  readonly subtitle?: string;
  /** The user's own pairings, by sidecar. '' leaves one out. */
  readonly assigned?: Readonly<Record<string, string>>;
}

export interface SidecarSurvey {
  readonly videos: readonly string[];
  /** The sidecars that have no one video of their own accord, each with those that fit it. */
  readonly loose: readonly { readonly path: string; readonly candidates: readonly string[] }[];
}

const DEFAULT_LANGUAGE = 'en';

interface Sidecar extends Pairing {
  readonly path: string;
  readonly role: 'subtitles' | 'chapters' | 'tags';
}

async function roleOf(path: string, folder: Folder, warnings: string[]): Promise<Sidecar['role'] | undefined> {
  if (isSubtitles(path)) return 'subtitles';
  if (!isText(path)) return undefined;
  const kind = await orWarn(folder.open(path).then(sidecarKind), warnings);
  return isSubtitleKind(kind) ? 'subtitles' : kind === 'chapters' || kind === 'tags' ? kind : undefined;
}

function subtitleTracks(files: readonly Sidecar[], isTitle: boolean, settings: SidecarSettings): TrackEntry[] {
  const labels = files.map(({ path, suffix }) => labelsIn(suffix ?? stemOf(path), suffix !== undefined));
  const chosen = labels.find((each) => each.default) ?? labels.find(({ forced }) => !forced);
  return files.flatMap(({ path }, index): TrackEntry[] => {
    const own = labels[index];
    // A VobSub index names the language of each of its tracks.
    const isIndex = extensionOf(path) === 'idx';
    const options = {
      ...own,
      language: own.language ?? (isIndex ? undefined : (settings.language ?? DEFAULT_LANGUAGE)),
      name: settings.subtitle ?? (isTitle ? stemOf(path) : own.name),
    };
    const first = { from: { file: path, index: 0 }, ...options, default: own === chosen };
    return isIndex ? [first, { from: { file: path, others: true }, ...options, default: false }] : [first];
  });
}

interface Belongings {
  readonly sidecars: readonly Sidecar[];
  /** Those in its own folder. Undefined where it shares a folder with other videos. */
  readonly fonts?: readonly string[];
  /** The fonts to attach without judging them, if the user asks for that. */
  readonly forced?: readonly string[];
}

function jobFor(video: string, { sidecars, fonts, forced }: Belongings, settings: SidecarSettings): Job {
  const own = sidecars.filter(({ videos }) => videos.length === 1);
  const pathsOf = (role: Sidecar['role']) => own.filter((each) => each.role === role).map(({ path }) => path);
  const subtitles = own.filter(({ role }) => role === 'subtitles');
  // XML says more than the other formats can.
  const [chapters, ...spare] = pathsOf('chapters').sort((a, b) => Number(/xml$/i.test(b)) - Number(/xml$/i.test(a)));
  const contested = sidecars.find(({ videos }) => videos.length > 1);
  // With no styled subtitles to judge them by, a title's fonts are all attached.
  const attached = forced ?? (pathsOf('subtitles').some(isStyledSubtitles) ? [] : (fonts ?? []));
  const inputs = [video, ...own.map(({ path }) => path).filter((path) => !spare.includes(path))];
  // With no type, a selector picks the sound and the subtitles.
  const tracks = (['video', undefined, 'other'] as const).map((type) => ({
    from: { file: video, type, others: true as const },
  }));
  return {
    output: safePath(...withExtension(video, 'mkv').split('/')),
    inputs,
    project: remuxOf(
      [video, ...pathsOf('subtitles'), ...inputs.filter((path) => path === chapters), ...pathsOf('tags')],
      {
        inputs: chapters === undefined ? undefined : { [video]: { chapters: false } },
        tracks:
          subtitles.length > 0 ? [...tracks, ...subtitleTracks(subtitles, fonts !== undefined, settings)] : undefined,
        attachments: attached.map((file) => ({ file })),
      },
    ),
    fonts: fonts?.filter((path) => !attached.includes(path)) ?? [],
    warnings: spare.length > 0 ? [`The chapters come from ${chapters}, and not from ${listed(spare, 'or')}.`] : [],
    problem:
      contested &&
      `${contested.path} could belong to ${listed(contested.videos, 'or')}. Rename it, or leave out one of them.`,
  };
}

function aboutStrays(strays: readonly Sidecar[]): string[] {
  return [...groupBy(strays, ({ path }) => [parentOf(path)]).values()].map((group) => {
    const { nearby = [] } = group[0];
    const candidates = nearby.length > 1 ? ` The candidates are ${listed(nearby)}.` : '';
    return `Left out, as no video has the same name or number: ${listed(group.map(({ path }) => path))}.${candidates}`;
  });
}

function directPairer(folder: Folder, videos: readonly string[]): Pairer {
  if (videos.length > 1) {
    throw new UserError(`A title's folder must hold one video, but ${folder.name} has ${listed(videos)}.`);
  }
  const { pair } = pairerFor(videos);
  return { pair: (path) => ({ ...pair(path), videos }), titleOf: () => videos[0] };
}

export const sidecars: FolderKind<SidecarSettings, unknown, SidecarSurvey> = {
  recognise: ({ paths }) => paths.some(isVideo),

  async plan(folder, settings, { signal, allFonts }) {
    const videos = folder.paths.filter((path) => isVideo(path) && !(settings.direct && parentOf(path)));
    if (videos.length === 0) throw new UserError(`There is no video in ${folder.name}.`);
    const { pair, titleOf } = settings.direct ? directPairer(folder, videos) : pairerFor(videos);
    const known = new Set(videos);
    const assigned = new Map(Object.entries(settings.assigned ?? {}));
    const warnings: string[] = [];
    const loose: SidecarSurvey['loose'][number][] = [];
    const found: Sidecar[] = [];
    for (const path of folder.paths) {
      signal?.throwIfAborted();
      const role = await roleOf(path, folder, warnings);
      if (!role) continue;
      const pairing = pair(path);
      const choice = assigned.get(path);
      if (pairing.videos.length !== 1) loose.push({ path, candidates: pairing.videos });
      if (choice !== '')
        found.push({ path, role, ...pairing, ...(choice && known.has(choice) && { videos: [choice] }) });
    }

    warnings.push(...aboutStrays(found.filter((each) => each.videos.length === 0)));
    const byVideo = groupBy(found, (each) => each.videos);
    const fonts = groupBy(folder.paths.filter(isFont), (path) => [titleOf(path) ?? '']);
    const jobs = videos.map((video) => {
      const own = titleOf(video) ? (fonts.get(video) ?? []) : undefined;
      const forced = allFonts ? [...(own ?? []), ...(fonts.get('') ?? [])] : undefined;
      return jobFor(video, { sidecars: byVideo.get(video) ?? [], fonts: own, forced }, settings);
    });
    const hasSubtitles = (job: Job) => job.project.recipe.tracks !== undefined || job.problem !== undefined;
    const isUsual = 2 * jobs.filter(hasSubtitles).length >= jobs.length;
    const lacking = (job: Job) => ({ ...job, warnings: [...job.warnings, 'No subtitle file was found for it.'] });
    return {
      jobs: jobs.map((job) => (isUsual && !hasSubtitles(job) ? lacking(job) : job)),
      warnings,
      survey: { videos, loose },
    };
  },
};
