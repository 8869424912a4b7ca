// Opens the project's inputs for the page, and tells it what they hold.
import { toNumber } from '../../engine/rational.ts';
import type { Timeline } from '../../engine/timeline.ts';
import type { Attachment, Edition } from '../../matroska/model.ts';
import { withoutStatistics } from '../../matroska/statistics.ts';
import type { Media } from '../../media/media.ts';
import { extractedExtensions } from '../../output/extract/extract.ts';
import { inputChapters, joinEditions, storedEditions } from '../../project/chapters.ts';
import type { JoinedSource } from '../../project/join.ts';
import type { OpenProject } from '../../project/project.ts';
import { smallPicture } from './display.ts';
import { current, keepOnly, keysOf, openDraft, picturesKeyOf, type Watcher } from './inputs.ts';
import { engine, session, summarise, warningsOf } from './session.ts';
import type { AttachmentSummary, Draft, MediaSummary, Opened, OpeningNews, VideoSummary } from './types.ts';

const POSTER_HEIGHT = 180;
const SAMPLE_LINES = 3;
const SAMPLE_LENGTH = 160;

function timesOf({ fps, length, time }: Timeline): Float64Array {
  return new Float64Array(length + 1).map((_, n) => (fps ? (n * fps.den) / fps.num : toNumber(time(n))));
}

export const summariseAttachment = ({ name, mimeType, description, size }: Attachment): AttachmentSummary => ({
  name,
  mimeType,
  description,
  size,
});

/** Plain ASCII looks the same in every encoding, so lines with other letters are shown. */
async function sampleOf(media: Media): Promise<string> {
  const lines: string[] = [];
  for await (const { data } of (await media.on('stored')).packets()) {
    if (!data.some((byte) => byte > 127)) continue;
    const text = new TextDecoder().decode(data).replace(media.format === 'ass' ? /^([^,]*,){8}/ : '', '');
    if (lines.push(text.replace(/\s+/g, ' ').slice(0, SAMPLE_LENGTH)) === SAMPLE_LINES) break;
  }
  return lines.join('\n');
}

async function summariseMedia(media: Media): Promise<MediaSummary> {
  const { format, info, warnings, encoding, guessed } = media;
  return {
    ...{ format, info, warnings, encoding, guessed },
    tracks: media.tracks.map((track) => ({ ...track, extensions: track.codecId ? extractedExtensions(track) : [] })),
    tags: withoutStatistics(media.tags),
    attachments: media.attachments.map(summariseAttachment),
    sample: encoding && (await sampleOf(media)),
  };
}

function summariseVideo(project: OpenProject, joined: JoinedSource): VideoSummary {
  const { clip, parts, keyframes } = joined;
  const { file, info, stream, codec } = parts[0].source;
  return {
    id: picturesKeyOf(project),
    parts: parts.map(({ firstFrame }, index) => ({ name: project.sequences[0][index].name, firstFrame })),
    file: file.webFile as File,
    info,
    stream: stream.index,
    codec: codec.name,
    clip: summarise(clip),
    frames: clip.numFrames,
    times: timesOf(clip.timeline),
    keyframes: keyframes.map(({ frame }) => frame),
    warnings: warningsOf(joined),
    pulldown: parts.some(({ source }) => source.hasPulldown)
      ? (project.recipe.source?.applyPulldown ?? false)
      : undefined,
  };
}

/** With no index, each joined file starts where the one before it says that it ends. */
async function unindexedEditions(project: OpenProject): Promise<Edition[]> {
  return joinEditions(project.recipe, await inputChapters(project, 'stored'), (input) => {
    const sequence = project.sequences.find((each) => each.includes(input)) ?? [];
    return sequence.slice(0, sequence.indexOf(input)).reduce((sum, { media }) => sum + (media.info.duration ?? 0), 0);
  });
}

function watcherFor(tell: (news: OpeningNews) => void, signal: AbortSignal): Watcher {
  return {
    onProgress: (progress, file) => tell({ progress, file }),
    onFirstPicture(clip) {
      // If the picture cannot be made, the viewer will say why.
      engine
        .withJob({ signal }, (job) => smallPicture(job, clip, 0, POSTER_HEIGHT))
        .then(
          (bitmap) => tell({ poster: { bitmap, rotation: clip.props.rotation } }),
          () => undefined,
        );
    },
  };
}

function useSource(source: JoinedSource | undefined, key: string | undefined): void {
  if (source === session.source) return;
  for (const further of session.further.values()) further[Symbol.dispose]();
  session.further.clear();
  session.compared.clear();
  [session.source, session.graph, current.picturesKey] = [source, undefined, key];
  engine.clearCache();
}

/**
 * Opens a draft's inputs in the place of the present ones, which stay open if this fails. Matroska's pictures are
 * indexed only if the page `wantsVideo`.
 */
export async function open(
  draft: Draft,
  wantsVideo: boolean,
  signal: AbortSignal,
  tell: (news: OpeningNews) => void,
): Promise<Opened> {
  // Closing an input is what stops its indexing. Those that the viewer shows are past that.
  const stop = () => keepOnly(session.source ? current.inUse : []);
  signal.addEventListener('abort', stop);
  const watcher = (current.watcher = watcherFor(tell, signal));
  try {
    const project = await openDraft(draft, signal);
    const isIndexed =
      picturesKeyOf(project) === current.picturesKey ||
      project.sequences[0].every(({ media }) => media.format !== 'matroska');
    const source = wantsVideo || isIndexed ? await project.source() : undefined;
    const unedited = { ...project, recipe: { ...project.recipe, editions: undefined } };
    const editions = await (source ? storedEditions(unedited) : unindexedEditions(unedited));
    const media = new Map<string, MediaSummary>();
    for (const input of project.sequences.flat()) media.set(input.name, await summariseMedia(input.media));
    signal.throwIfAborted();
    useSource(source, source && picturesKeyOf(project));
    keepOnly((current.inUse = keysOf(project.sequences)));
    return { media, editions, video: source && summariseVideo(project, source) };
  } finally {
    signal.removeEventListener('abort', stop);
    if (current.watcher === watcher) current.watcher = undefined;
  }
}

export function close(): void {
  useSource(undefined, undefined);
  keepOnly((current.inUse = []));
}
