// Plans an output whose tracks, chapters and files follow the frames of a graph.
import { toNanoseconds } from '../engine/rational.ts';
import { allSpans, durationOf, SOURCE_NAME } from '../engine/timeline.ts';
import { editionsWithin } from '../matroska/editions.ts';
import { UserError } from '../platform/errors.ts';
import { importOnce } from '../platform/import-once.ts';
import { identified, stampOf } from '../project/chapters.ts';
import { checkGraph, warningsOf } from '../project/graph.ts';
import type { JoinedSource } from '../project/join.ts';
import { type FrameRange, resolveRanges } from '../project/ranges.ts';
import type { Recipe } from '../project/schema.ts';
import { burnsSubtitles, videoCodecOf } from '../project/settings.ts';
import { chooseTracks } from '../project/tracks.ts';
import { withEvents } from './album.ts';
import { chapterFrames } from './chapters.ts';
import { CONTAINER_FORMATS, isMp4Like } from './containers.ts';
import { planDelivery, warnOfPhones } from './delivery.ts';
import type { Draft, FilePlan, Planning, PlanOptions, WholePlan } from './model.ts';
import { coversAll, cutOf, isForwards, keepsSpeed, piecesOf } from './pieces.ts';
import { partedAtChanges, reportChanges } from './plan-changes.ts';
import { planChapters } from './plan-chapters.ts';
import { planContents } from './plan-contents.ts';
import { planSplit } from './plan-split.ts';
import { planTracks } from './plan-tracks.ts';
import { planVideo, sliceVideo } from './plan-video.ts';
import { planEpisode } from './series/episode.ts';
import { smartNote } from './smart/plan.ts';
import { streamSplitOf } from './splitter.ts';
import { stepFilesOf } from './step-files.ts';

const importBurn = importOnce(() => import('./burn.ts'));

const keptFrames = ({ trims }: Recipe, { clip }: JoinedSource): FrameRange[] =>
  resolveRanges(trims?.length ? trims : [[0, null]], clip.numFrames);

const NO_CONTENTS = { info: {}, editions: [], tags: [], attachments: [] };

/** Whether a whole copy gives the very packets and times that are stored, so that it need not go frame by frame. */
async function isStoredAsShown({ project, container }: Planning, { parts, clip }: JoinedSource): Promise<boolean> {
  const [{ source }] = parts;
  const [{ media }] = project.sequences[0];
  const isTidy = source.sections.length === 1 && source.hiddenFrames === 0 && source.warnings.length === 0;
  const startsClean = source.keyframes[0].frame === 0 && source.keyframes[0].leading === 0;
  const isMoved =
    project.recipe.split ?? project.recipe.tracks?.some(({ from, delay }) => from.type === 'video' && delay);
  const isPlain = container === 'mkv' && media.format === 'matroska' && clip === source.clip && !isMoved;
  return isPlain && isTidy && startsClean && (await media.origin()) === 0;
}

export async function planWhole(
  planning: Planning,
  { graph, clips = new Map(), inputs = [] }: PlanOptions,
): Promise<WholePlan> {
  const { project, container, warn } = planning;
  const { recipe, sequences } = project;
  const source = await project.source();
  if (!source || !graph) throw new Error('A plan that counts frames needs a source and its graph.');
  checkGraph(graph);
  warningsOf(graph, recipe).forEach(warn);
  const hasPictures = chooseTracks(recipe, sequences).tracks.some(
    ({ type, keep, sequence }) => type === 'video' && keep && sequence === sequences[0],
  );
  const delivery = hasPictures || container === 'y4m' ? await planDelivery(planning, source, graph) : undefined;
  const unburnt = delivery && (await planVideo(delivery.planning, source, graph, delivery.clip));
  const burning = burnsSubtitles(recipe)
    ? await (await importBurn()).planBurn(planning, unburnt?.clip, graph.source, clips)
    : undefined;
  const video = unburnt && burning ? { ...unburnt, clip: burning.clip } : unburnt;
  if (!video && isMp4Like(container))
    throw new UserError(`An ${CONTAINER_FORMATS[container].name} needs the video track; keep it, or export an MKV.`);
  if (video) reportChanges(planning, source, video, video.kind === 'copy' ? video.ranges : keptFrames(recipe, source));
  const { timeline } = video?.clip ?? graph.output;
  // Sound that outlasts the pictures is taken away only by a cut.
  const uncut = recipe.trims?.length ? undefined : source.clip.timeline;
  const covers = coversAll(cutOf(timeline), source.clip.timeline);
  const cut = cutOf(timeline, covers ? uncut : undefined);
  const whole = covers && keepsSpeed(cut.spans[0]);
  const shown = new Map([...clips].filter(([name]) => cut.spans.some((span) => span.source === name)));
  const pictureFiles = [
    ...sequences[0].map(({ media }) => media.file),
    ...[...clips.values()].map(({ file }) => file),
    ...inputs,
  ];
  const common = { source, graph, video, pictureFiles, files: stepFilesOf(graph) };

  let output: FilePlan = { video, burning, cut, tracks: [], keyframes: [], contents: NO_CONTENTS };
  let segmentUids: Uint8Array[] = [];
  if (container === 'y4m') {
    const hasMore =
      sequences.length > 1 ||
      source.parts.some(({ source: { info } }) => info.streams.length > 1 || info.chapters.length > 0);
    if (hasMore || recipe.chapters?.length)
      warn(`Y4M holds pictures only, so sound, ${burning ? 'further ' : ''}subtitles and chapters are left out.`);
  } else {
    const passesThrough =
      video?.kind === 'copy' &&
      !video.smart?.pieces.some(({ isEncoded }) => isEncoded) &&
      whole &&
      uncut !== undefined &&
      !recipe.shared?.length &&
      (await isStoredAsShown(planning, source));
    const planned = await planTracks(planning, { cut, graph, clips: shown, passesThrough, hasPictures });
    const action = video?.kind === 'encode' ? 'encode' : 'copy';
    const tracks = planned.map((track) => (track.route === 'pictures' ? ({ ...track, action } as const) : track));
    const isHeard = (span: (typeof cut.spans)[number]) =>
      isForwards(span) && (span.source === SOURCE_NAME || shown.has(span.source));
    if (
      sequences.flat().some(({ media }) => media.tracks.some(({ type }) => type === 'audio' || type === 'subtitles')) &&
      (cut.spans.length === 0 || !allSpans(timeline).every(isHeard))
    )
      warn('Pictures that play backwards or do not come from the source have no sound or subtitles.');
    const editions = await planChapters(planning, { source, graph, output: timeline }, whole);
    const made = await planContents(planning, tracks, whole);
    segmentUids = made.segmentUids;
    output = {
      video,
      burning,
      cut,
      tracks,
      keyframes: chapterFrames(editions, timeline),
      contents: { ...made.contents, editions },
    };
    warnOfPhones(planning, source, output);
  }

  const slice: WholePlan['slice'] = (frames, editionsOf) => {
    if (!video) throw new UserError('Only an output with pictures can be parted by its frames.');
    const part = sliceVideo(video, source, frames);
    const partCut = cutOf(part.clip.timeline, covers ? uncut : undefined);
    const editions = editionsOf(part);
    return {
      video: part,
      frames,
      burning,
      cut: partCut,
      tracks: output.tracks.map((track) => ({ ...track, pieces: piecesOf(partCut, track.placements) })),
      keyframes: chapterFrames(editions, part.clip.timeline),
      contents: { ...output.contents, editions },
    };
  };
  return { ...common, segmentUids, editions: output.contents.editions, outputs: [output], slice };
}

async function splitFiles(planning: Planning, whole: WholePlan): Promise<readonly FilePlan[]> {
  const { container, warn } = planning;
  const { source, graph, video, outputs } = whole;
  const split = streamSplitOf(planning.project.recipe.split);
  if (!split) return outputs;
  const editions = identified(outputs[0].contents.editions);
  const files =
    video || split === 'ranges'
      ? await planSplit(planning, split, {
          video: video ?? { kind: 'raw', clip: graph.output },
          source,
          graph,
          editions,
        })
      : undefined;
  if (files) {
    const { timeline } = video?.clip ?? source.clip;
    return files.map(([first, last]) => {
      const [start, end] = [
        stampOf(timeline, first),
        last + 1 < timeline.length ? stampOf(timeline, last + 1) : Math.max(toNanoseconds(durationOf(timeline)), 1),
      ];
      return whole.slice([[first, last]], () => editionsWithin(editions, [{ start, end, shift: start }]));
    });
  }
  if (container === 'y4m') throw new UserError('Y4M cannot be split by size or into parts; export an MKV.');
  // FFmpeg must be given an MP4's chapters before it is known where the file ends.
  if (isMp4Like(container) && editions.length > 0)
    warn(`${CONTAINER_FORMATS[container].name} files that are split by size get no chapters. MKV files keep them.`);
  const contents = { ...outputs[0].contents, editions: isMp4Like(container) ? [] : editions };
  return [{ ...outputs[0], contents, split: split === 'ranges' ? undefined : split }];
}

/** Each file has a shape of its own, so each needs its own graph. */
async function planByChanges(planning: Planning, options: PlanOptions): Promise<Draft> {
  const { project } = planning;
  const { recipe } = project;
  const quiet = { ...planning, warn() {}, note() {}, offer() {} };
  const whole = await planWhole(quiet, options);
  const outputs: FilePlan[] = [];
  for (const trims of partedAtChanges(whole.source, keptFrames(recipe, whole.source))) {
    // Trims would turn a copy into an encode, which the plan alone may choose.
    const codec = recipe.plays || options.container === 'webm' ? recipe.video?.codec : videoCodecOf(recipe);
    const own = { ...recipe, trims, split: undefined, video: { ...recipe.video, codec } };
    const graph = await options.graph?.withTrims(trims);
    // Each file would tell of the chapters that are in the others.
    outputs.push(
      ...(await planWhole({ ...planning, note() {}, project: { ...project, recipe: own } }, { ...options, graph }))
        .outputs,
    );
  }
  return { ...whole, outputs };
}

async function planOutputs(planning: Planning, options: PlanOptions): Promise<Draft> {
  const { shared, split } = planning.project.recipe;
  if (shared?.length && split) throw new UserError('An episode with shared parts cannot also be split.');
  if (split === 'changes') return planByChanges(planning, options);
  const whole = await planWhole(planning, options);
  if (!shared?.length) return { ...whole, outputs: await splitFiles(planning, whole) };
  const episode = planEpisode(planning, whole);
  return { ...whole, video: episode.video, editions: episode.contents.editions, outputs: [episode] };
}

export async function planFrames(planning: Planning, options: PlanOptions): Promise<Draft> {
  const draft = await planOutputs(planning, options);
  const note = smartNote(draft.outputs);
  if (note) planning.note(note);
  return { ...draft, outputs: await withEvents(planning, draft) };
}
