// Decides whether the pictures are copied or encoded, and in what form.
import type { Clip } from '../engine/clip.ts';
import type { Track } from '../matroska/model.ts';
import { differencesOf } from '../filters/conform.ts';
import { nalSyntax } from '../media/bitstream/parameter-sets.ts';
import type { InputTrack } from '../media/media.ts';
import { UserError } from '../platform/errors.ts';
import { listed } from '../platform/words.ts';
import { applyTrims, type Graph } from '../project/graph.ts';
import { type JoinedSource, rangesWithin } from '../project/join.ts';
import { type FrameRange, resolveRanges } from '../project/ranges.ts';
import { burnsSubtitles, changesPictures, onlyCuts, videoCodecOf } from '../project/settings.ts';
import { codecMadeBy, CONTAINER_FORMATS, holdsVideo } from './containers.ts';
import { sameSetUp } from './joins.ts';
import type { CopyPlan, EncodePlan, Planning, VideoPlan } from './model.ts';
import { smartCut, touchedFrames, whyAllEncoded, whyNoPatches } from './smart/plan.ts';
import { canSplice } from './smart/splicers.ts';
import { captionCarrier } from './video/captions.ts';
import { convertTo, encoderFormat } from './video/encoder-format.ts';
import type { VideoEncoding } from './video/encoding.ts';
import { planEncoding } from './video/plan-encoding.ts';
import { snapToKeyframes, unsafeJoin } from './video/snap.ts';
import { browserEncoderConfig, isBrowserCodec } from './video/webcodecs-config.ts';
import { y4mFormat } from './y4m.ts';

/** These repeat their set-up at each keyframe. */
const SELF_DESCRIBING = /^V_(MPEG[12]|VP[89])$/;
const LISTED_RANGES = 6;

/** The track that holds the pictures of one input of the main sequence. */
export function pictureTrack(
  { project }: Pick<Planning, 'project'>,
  { parts }: JoinedSource,
  index: number,
): InputTrack {
  const { tracks, format } = project.sequences[0][index].media;
  const { info, stream } = parts[index].source;
  const videos = tracks.filter(({ type }) => type === 'video');
  const place = info.streams.filter(({ type }) => type === 'video').findIndex((each) => each.index === stream.index);
  return (
    (format === 'matroska' ? videos[place] : videos.find(({ number }) => number === stream.index + 1)) ?? videos[0]
  );
}

function canFollow(first: Track, next: Track, { container }: Planning): boolean {
  if (first.codecId !== next.codecId) return false;
  // MP4 players take the set-up from the header alone.
  return (
    sameSetUp(first, next) || SELF_DESCRIBING.test(first.codecId) || (container === 'mkv' && Boolean(nalSyntax(first)))
  );
}

/** Why the parts that are kept cannot share one copied track. */
function whyNotJoined(planning: Planning, source: JoinedSource, kept: readonly number[]): string | undefined {
  const [first, ...others] = kept.map((index) => ({
    ...source.parts[index].source,
    track: pictureTrack(planning, source, index),
  }));
  for (const { file, clip, codec, track } of others) {
    const coding =
      codec.name !== first.codec.name ? ['codec'] : canFollow(first.track, track, planning) ? [] : ['encoder settings'];
    const differences = [...coding, ...differencesOf(clip, first.clip)];
    if (differences.length > 0) return `${file.name} differs from ${first.file.name} in ${listed(differences)}`;
  }
  return undefined;
}

/** Why the pictures of one part cannot be copied at all, and what to do. */
function whyNotCopied(planning: Planning, source: JoinedSource, index: number): string | undefined {
  const { file, codec } = source.parts[index].source;
  const { name, usualVideo } = CONTAINER_FORMATS[planning.container];
  const fits = holdsVideo(planning.container, codec.name);
  return (
    pictureTrack(planning, source, index).obstacle ??
    (fits
      ? undefined
      : `${name} cannot hold the ${codec.name} video of ${file.name}; export an MKV, or choose ${usualVideo}.`)
  );
}

/** Warns of something that a copy does only because it cuts at keyframes. */
function offerSmart({ warn, note, offer }: Planning, { parts }: JoinedSource, warning: string): void {
  warn(warning);
  if (!parts.every(({ source }) => canSplice(source))) return;
  note('The video codec "smart" cuts exactly, and encodes only the frames at the cuts.');
  offer?.({ warning, label: 'Cut exactly (smart cut)', change: { video: { codec: 'smart' } } });
}

function planCopy(
  planning: Planning,
  source: JoinedSource,
  ranges: FrameRange[],
  asked: FrameRange[],
  kept: number[],
): VideoPlan {
  const { warn } = planning;
  for (const index of kept) {
    const { file, hiddenFrames } = source.parts[index].source;
    const obstacle = whyNotCopied(planning, source, index);
    if (obstacle) throw new UserError(obstacle);
    if (hiddenFrames > 0)
      warn(
        `${file.name} has ${hiddenFrames} hidden frames that its other frames need, and a copy may flash them. Re-encoding leaves them out.`,
      );
  }
  if (String(ranges) !== String(asked)) {
    const shown = ranges.slice(0, LISTED_RANGES).map((range) => range.join(' to '));
    offerSmart(
      planning,
      source,
      `Copied video is cut at keyframes, so it keeps frames ${shown.join(', ')}${ranges.length > LISTED_RANGES ? ' and more' : ''}.`,
    );
  }
  return copyOf(source, ranges);
}

const copyOf = (source: JoinedSource, ranges: readonly FrameRange[]): CopyPlan => ({
  kind: 'copy',
  ranges,
  clip: applyTrims(source.clipFor(ranges), [...ranges]),
});

async function planEncode(
  output: Clip,
  source: Clip,
  encoding: VideoEncoding,
  { container, warn }: Planning,
): Promise<EncodePlan> {
  const { codec } = encoding;
  if (!holdsVideo(container, codecMadeBy(codec)))
    throw new UserError(`${CONTAINER_FORMATS[container].name} cannot hold ${codec}; export an MKV instead.`);
  const clip = convertTo(output, encoderFormat(output, encoding));
  if (isBrowserCodec(codec)) await browserEncoderConfig(clip, encoding);
  if (codec !== 'prores' && output.format.subW > 0 && clip.format.subW === 0)
    warn(
      `At ${clip.width}x${clip.height} the video must be stored as 4:4:4, which few TVs play. Cropping to a multiple of 4 avoids that.`,
    );
  if (clip.format.bits === 8 && output.format.bits > 8 && encoding.bits === undefined && !encoding.profile)
    warn(`${codec} has 8 bits here, so the ${output.format.bits}-bit picture is dithered. x264 and x265 can keep 10.`);
  return { kind: 'encode', encoding: planEncoding(clip, source, encoding), clip };
}

/** Names what the pictures carry besides their pixels, where an encode loses it. */
function reportLosses({ parts }: JoinedSource, encoding: VideoEncoding, { project, warn }: Planning): void {
  for (const [index, { source }] of parts.entries()) {
    const { file, codec, captions } = source;
    if (codec.dolbyVision) warn(`The Dolby Vision of ${file.name} is left out. Only a copy of the video keeps it.`);
    const isTrack = project.sequences[0][index].media.tracks.some(({ fromCaptions }) => fromCaptions);
    if (captions.length > 0 && !isTrack && !captionCarrier(encoding))
      warn(`The closed captions of ${file.name} are left out. H.264, H.265 and a copy of the video keep them.`);
  }
}

/** The plan of a smart cut, or why there can be none. */
function planSmart(planning: Planning, source: JoinedSource, graph: Graph, output: Clip): VideoPlan | string {
  const { recipe } = planning.project;
  const { keyframes, clip, parts } = source;
  const ranges = resolveRanges(recipe.trims?.length ? recipe.trims : [[0, null]], clip.numFrames);
  const kept = [...parts.keys()].filter((index) => rangesWithin(parts[index], ranges).length > 0);
  const obstacles = kept.map((index) => whyNotCopied(planning, source, index)?.replace(/(; .*|\.)$/, ''));
  const reason =
    whyAllEncoded(recipe, graph, output) ?? whyNotJoined(planning, source, kept) ?? obstacles.find(Boolean);
  if (reason) return reason;
  const touched = touchedFrames(recipe, graph);
  const noPatches = whyNoPatches(source, ranges, touched.length > 0 ? output : undefined);
  const needsNone = () =>
    touched.length === 0 &&
    ranges.every((range) => String(snapToKeyframes([range], keyframes, clip.numFrames)) === String(range)) &&
    unsafeJoin(
      ranges,
      keyframes,
      parts.map(({ firstFrame }) => firstFrame),
    ) === undefined;
  if (noPatches && !needsNone()) return noPatches;
  if (kept.length > 1) source.notes.forEach(planning.note);
  if (noPatches) return planCopy(planning, source, ranges, ranges, kept);
  const copy = copyOf(source, ranges);
  return { ...copy, clip: touched.length > 0 ? output : copy.clip, smart: smartCut(source, ranges, touched) };
}

/** `output` is the result of the recipe's steps, which `graph` has made. */
export async function planVideo(
  planning: Planning,
  source: JoinedSource,
  graph: Graph,
  output = graph.output,
): Promise<VideoPlan> {
  const { container, warn } = planning;
  const { recipe } = planning.project;
  let codec = videoCodecOf(recipe);
  if (container === 'y4m') {
    if (Object.keys(recipe.video ?? {}).length > 0)
      warn("Y4M is uncompressed, so the recipe's video settings do not apply.");
    if (!output.timeline.fps) warn('Y4M has one frame rate, so it gets the average of this variable one.');
    source.notes.forEach(warn);
    return { kind: 'raw', clip: convertTo(output, y4mFormat(output.format)) };
  }
  if (codec === 'copy') {
    if (burnsSubtitles(recipe))
      throw new UserError('Subtitles cannot be burnt into copied video, so choose another video codec.');
    if (changesPictures(recipe) || recipe.source?.applyPulldown)
      throw new UserError('Copied video cannot be filtered, so choose another video codec or remove the steps.');
    const { keyframes, clip, parts } = source;
    const asked = resolveRanges(recipe.trims?.length ? recipe.trims : [[0, null]], clip.numFrames);
    const snap = (some: FrameRange[]) => snapToKeyframes(some, keyframes, clip.numFrames);
    const ranges = recipe.split === 'ranges' ? asked.flatMap((range) => snap([range])) : snap(asked);
    const kept = [...parts.keys()].filter((index) => rangesWithin(parts[index], ranges).length > 0);
    const starts = parts.map(({ firstFrame }) => firstFrame);
    const files = recipe.split === 'ranges' ? ranges.map((range) => [range]) : [ranges];
    const unsafe = files.map((some) => unsafeJoin(some, keyframes, starts)).find((frame) => frame !== undefined);
    const isOpen =
      unsafe === undefined
        ? undefined
        : `The H.264 keyframe at frame ${unsafe} is an open one, which cannot follow other pictures`;
    const reason = whyNotJoined(planning, source, kept) ?? isOpen;
    if (
      !reason &&
      String(ranges) !==
        String(
          snapToKeyframes(
            asked,
            keyframes.map((each) => ({ ...each, countsOn: false })),
            clip.numFrames,
          ),
        ) &&
      files.length === 1
    )
      warn(
        'Some keyframes of this H.264 video are open ones, which cannot follow a cut, so those ranges start at an earlier keyframe. A smart cut or an encode is exact.',
      );
    if (!reason) {
      if (kept.length > 1) source.notes.forEach(planning.note);
      return planCopy(planning, source, ranges, asked, kept);
    }
    if (recipe.video?.codec)
      throw new UserError(`${reason}, so the joined video cannot be copied. Choose a video codec.`);
    codec = CONTAINER_FORMATS[container].usualVideo;
    warn(`${reason}, so the joined video is encoded with ${codec}.`);
  }
  let whyNotSmart: string | undefined;
  if (codec === 'smart') {
    const smart = planSmart(planning, source, graph, output);
    if (typeof smart !== 'string') return smart;
    codec = CONTAINER_FORMATS[container].usualVideo;
    const warning = (whyNotSmart = `${smart}, so all of the video is encoded with ${codec}.`);
    warn(warning);
    if (onlyCuts(recipe) && source.parts.length === 1 && !whyNotCopied(planning, source, 0))
      planning.offer?.({ warning, label: 'Copy, and cut at keyframes', change: { video: { codec: 'copy' } } });
  }
  source.notes.forEach(warn);
  const encoding = { ...recipe.video, codec };
  reportLosses(source, encoding, planning);
  return { ...(await planEncode(output, source.clip, encoding, planning)), whyNotSmart };
}

/** The source frames behind some frames of a copy of `ranges`. */
export function copiedRanges(ranges: readonly FrameRange[], [first, last]: FrameRange): FrameRange[] {
  let next = 0;
  return ranges.flatMap(([from, to]): FrameRange[] => {
    const shift = from - next;
    next += to + 1 - from;
    const part: FrameRange = [Math.max(from, first + shift), Math.min(to, last + shift)];
    return part[0] <= part[1] ? [part] : [];
  });
}

/** Only some frames of a planned video. Those of a plain copy must start on keyframes. */
export function sliceVideo(video: VideoPlan, source: JoinedSource, frames: readonly FrameRange[]): VideoPlan {
  const clip = applyTrims(video.clip, [...frames]);
  if (video.kind !== 'copy') return { ...video, clip };
  const copy = copyOf(
    source,
    frames.flatMap((range) => copiedRanges(video.ranges, range)),
  );
  if (!video.smart) return copy;
  const { touched } = video.smart;
  return { ...copy, clip: touched.length > 0 ? clip : copy.clip, smart: smartCut(source, copy.ranges, touched) };
}
