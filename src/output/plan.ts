import type { StepFile } from '../engine/define-filter.ts';
import { equals, ZERO } from '../engine/rational.ts';
import { allSpans, durationOf } from '../engine/timeline.ts';
import type { Contents, Track } from '../matroska/model.ts';
import type { Source } from '../media/source.ts';
import { supplyOf } from '../media/tracks/supply.ts';
import { checkGraph, warningsOf } from '../project/graph.ts';
import { checkSettings } from '../project/settings.ts';
import { chapterFrames } from './chapters.ts';
import type { Container, ExportJob, Warn } from './job.ts';
import { planChapters } from './plan-chapters.ts';
import {
  type AudioPlan,
  planAudio,
  planSubtitles,
  type Provider,
  reportOtherTracks,
  type SubtitlePlan,
} from './plan-tracks.ts';
import { planEpisode } from './series/episode.ts';
import { planVideo, type VideoPlan } from './plan-video.ts';
import { stepFilesOf } from './step-files.ts';
import { keepsSpeed, playsForwards, type Stretch, stretchesOf } from './stretches.ts';

/** Everything that an export will do, checked and ready to run. */
export interface ExportPlan {
  readonly job: ExportJob;
  readonly source: Source;
  readonly container: Container;
  readonly video: VideoPlan;
  /** The source's video track, for its name, language and flags. */
  readonly sourceVideo?: Track;
  readonly audio: readonly AudioPlan[];
  readonly subtitles: readonly SubtitlePlan[];
  readonly stretches: readonly Stretch[];
  /** The output frames that must be keyframes. */
  readonly keyframes: readonly number[];
  readonly contents: Omit<Contents, 'tracks'>;
  /** The text files that steps want written afterwards. */
  readonly files: readonly StepFile[];
  /** What the output will lack or do differently, to show before the export starts. */
  readonly warnings: readonly string[];
}

function planStretches({ recipe, source }: ExportJob, { clip }: VideoPlan): { stretches: Stretch[]; whole: boolean } {
  const stretches = stretchesOf(clip.timeline);
  const [only] = stretches;
  const fromStart = stretches.length === 1 && equals(only.start, ZERO) && equals(only.sourceStart, ZERO);
  const toEnd =
    fromStart &&
    equals(only.sourceEnd, durationOf(source.clip.timeline)) &&
    equals(only.end, durationOf(clip.timeline));
  // Sound may outlast the pictures, as on a DVD's still menu, and only a cut should take it away.
  return {
    stretches: toEnd && !recipe.trims?.length ? [{ ...only, openEnded: true }] : stretches,
    whole: toEnd && keepsSpeed(only),
  };
}

function planAttachments(
  { recipe, container }: ExportJob,
  providers: readonly Provider[],
  warn: Warn,
): Contents['attachments'] {
  const attachments = providers
    .slice(recipe.keep?.attachments === false ? 1 : 0)
    .flatMap(({ supply }) => supply.attachments);
  if (container === 'mkv' || attachments.length === 0) return attachments;
  warn(`MP4 cannot hold attachments, so ${attachments.map(({ name }) => name).join(', ')} will be left out.`);
  return [];
}

/** Plans a job as one self-contained file, whatever parts its recipe calls shared. */
export async function planWhole(job: ExportJob): Promise<ExportPlan> {
  const { recipe, source, container, graph, extras = [] } = job;
  checkSettings(recipe);
  checkGraph(graph);
  const warnings = warningsOf(graph, recipe);
  const warn: Warn = (message) => warnings.push(message);
  for (const { contents } of extras) contents.warnings?.forEach(warn);
  const video = await planVideo(job, warn);
  const { timeline } = video.clip;
  const { stretches, whole } = planStretches(job, video);
  const common = { job, source, container, video, stretches, files: stepFilesOf(graph), warnings };

  if (container === 'y4m') {
    const hasMore =
      source.info.streams.length > 1 || source.info.chapters.length > 0 || extras.length > 0 || recipe.chapters?.length;
    if (hasMore) warn('Y4M holds pictures only, so sound, subtitles and chapters are left out.');
    return {
      ...common,
      audio: [],
      subtitles: [],
      keyframes: [],
      contents: { info: {}, editions: [], tags: [], attachments: [] },
    };
  }

  const own = await supplyOf(source);
  const providers: Provider[] = [
    { file: source.file, supply: own },
    ...extras.map(({ file, contents }) => ({ file, supply: contents })),
  ];
  const audio = (await Promise.all(providers.map((provider) => planAudio(job, provider, stretches, warn)))).flat();
  const subtitles = providers.flatMap((provider) => planSubtitles(job, provider, warn));
  for (const provider of providers) reportOtherTracks(job, provider, warn);
  const silent = stretches.length === 0;
  if (audio.length + subtitles.length > 0 && (silent || !allSpans(timeline).every(playsForwards))) {
    warn('Pictures that play backwards or do not come from the source have no sound or subtitles.');
  }

  const editions = planChapters(job, providers, timeline, whole, warn);
  if (
    container === 'mp4' &&
    (editions.length > 1 || editions[0]?.ordered || editions[0]?.chapters.some(({ children }) => children?.length))
  ) {
    warn('MP4 holds one plain list of chapters, so further editions, their order and sub-chapters are left out.');
  }
  return {
    ...common,
    sourceVideo: own.tracks.find(({ type }) => type === 'video'),
    audio: silent ? [] : audio,
    subtitles: silent ? [] : subtitles,
    keyframes: chapterFrames(editions, timeline),
    contents: {
      info: { title: recipe.title ?? own.info.title },
      editions,
      tags: providers.slice(recipe.keep?.tags === false ? 1 : 0).flatMap(({ supply }) => supply.tags),
      attachments: planAttachments(job, providers, warn),
    },
  };
}

export const planExport = (job: ExportJob): Promise<ExportPlan> =>
  job.recipe.shared?.length ? planEpisode(job, planWhole) : planWhole(job);
