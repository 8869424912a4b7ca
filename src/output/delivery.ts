// What the pictures must become for the place that they are going to: any player, a container, a screen's size. And
// the warning for an MP4 that phones will not play.
import { stepsToFix } from '../diagnose/fields.ts';
import type { Clip } from '../engine/clip.ts';
import { withProps } from '../engine/props.ts';
import { equals, ONE } from '../engine/rational.ts';
import { orderFound, scanOfInput } from '../filters/fields/measured-order.ts';
import { isWide, playAnywhere } from '../filters/fit/fit.ts';
import { spline36 } from '../filters/resize/resizers.ts';
import { retag } from '../filters/std/tags/retag.ts';
import { UserError } from '../platform/errors.ts';
import { listed } from '../platform/words.ts';
import { checkSettings } from '../project/check-settings.ts';
import { isEncoder } from '../project/codecs.ts';
import { buildGraph, checkGraph, type Graph } from '../project/graph.ts';
import type { JoinedSource } from '../project/join.ts';
import { type Recipe, RECIPE_VERSION } from '../project/schema.ts';
import { videoCodecOf } from '../project/settings.ts';
import { audioIdOf, codecMadeBy, CONTAINER_FORMATS, holdsVideo } from './containers.ts';
import type { FilePlan, PlannedTrack, Planning } from './model.ts';
import { levelsFor } from './video/levels.ts';

/** The levels of H.264 that decoders are built to. */
const USUAL_LEVELS = [3.1, 4, 4.2, 5.1, 5.2];
const SHORT_SIDES = [2160, 1440, 1080, 720];

const usualLevelOf = (clip: Clip): number | undefined =>
  levelsFor('x264', clip).find((level) => USUAL_LEVELS.includes(level));

/** What keeps phones from playing a video, each as the end of "it is". */
function obstaclesIn(clip: Clip, codec: string): string[] {
  const { format, props } = clip;
  if (codec !== 'h264' && codec !== 'hevc') return [codec.replace(/^mpeg(\d)(video)?/, 'MPEG-$1').toUpperCase()];
  const layout = format.family === 'yuv' ? [...format.name.slice(3, 6)].join(':') : format.family.toUpperCase();
  return [
    layout !== '4:2:0' && layout,
    format.bits > (codec === 'hevc' ? 10 : 8) && `${format.bits}-bit`,
    props.fieldOrder !== 'progressive' && 'interlaced',
    codec === 'h264' && !usualLevelOf(clip) && 'too large',
  ].filter((word) => typeof word === 'string');
}

/** Any player is held to more than a phone is. */
const whyNotAnywhere = (clip: Clip, codec: string): string[] => [
  ...(codec === 'hevc' ? ['HEVC'] : obstaclesIn(clip, codec)),
  ...(isWide(clip) ? ['HDR'] : []),
  ...(equals(clip.props.sar, ONE) ? [] : ['anamorphic']),
];

/** With at most this many pixels on its shorter side, and the same shape. */
function within(clip: Clip, side = Infinity): Clip {
  const scale = side / Math.min(clip.width, clip.height);
  if (scale >= 1) return clip;
  const nearest = (length: number, unit: number) => unit * Math.max(Math.round((length * scale) / unit), 1);
  const [across, down] = [Math.max(2, 2 ** clip.format.subW), clip.props.fieldOrder === 'progressive' ? 2 : 4];
  const small = spline36({ clip, width: nearest(clip.width, across), height: nearest(clip.height, down) });
  // Rounding the sides would leave pixels that are all but square.
  return equals(clip.props.sar, ONE) ? retag(small, (props) => withProps(props, { sar: ONE })) : small;
}

async function progressive({ output: clip, context }: Graph, { note }: Planning): Promise<Clip> {
  // Captures of tape often have no flag, but steps are trusted to have put it right.
  if (clip.props.fieldOrder === 'progressive' && clip !== context.footage?.trimmed) return clip;
  const scan = await scanOfInput(clip, context).read(context);
  const fieldOrder = orderFound(scan, clip);
  const found = stepsToFix(scan, true);
  const steps =
    found.length > 0 || fieldOrder === 'progressive' ? found : stepsToFix({ verdict: 'interlaced', fieldOrder }, true);
  const readFile = () => Promise.reject(new Error('These steps read no files.'));
  const fixed = await buildGraph({ version: RECIPE_VERSION, steps }, { ...context, source: clip, readFile });
  checkGraph(fixed);
  if (steps.length > 0) note('The interlacing is fixed, so that it plays anywhere.');
  return fixed.output.props.fieldOrder === 'progressive'
    ? fixed.output
    : retag(fixed.output, (props) => withProps(props, { fieldOrder: 'progressive' }));
}

async function forAnyPlayer(graph: Graph, planning: Planning): Promise<Clip> {
  if (isWide(graph.output)) planning.note('HDR becomes SDR, so that it plays anywhere.');
  const { clip: plain } = await playAnywhere.build({ clip: await progressive(graph, planning) }, graph.context);
  const square = equals(plain.props.sar, ONE) ? plain : retag(plain, (props) => withProps(props, { sar: ONE }));
  const sizes = [square, ...SHORT_SIDES.map((side) => within(square, side))];
  const clip = sizes.find(usualLevelOf) ?? sizes[sizes.length - 1];
  if (clip !== square)
    planning.warn(`The picture is scaled to ${clip.width}x${clip.height}, so that it plays anywhere.`);
  return clip;
}

/** The pictures to encode, and the planning with the codec and the level that the recipe leaves open. */
export async function planDelivery(
  planning: Planning,
  source: JoinedSource,
  graph: Graph,
): Promise<{ planning: Planning; clip: Clip }> {
  const { project, container } = planning;
  const { recipe } = project;
  const named = recipe.video?.codec;
  if (container === 'y4m') return { planning, clip: graph.output };
  if (!isEncoder(videoCodecOf(recipe))) {
    const codecs = source.parts.map((part) => part.source.codec.name);
    const obstacles = recipe.plays ? [...new Set(codecs.flatMap((codec) => whyNotAnywhere(graph.output, codec)))] : [];
    if (named === 'copy' && obstacles.length > 0)
      throw new UserError(`A copy would not play anywhere, as the video is ${listed(obstacles)}. Encode it with x264.`);
    if (named === 'smart' && obstacles.length > 0)
      planning.warn(
        `A smart cut would not play anywhere, as the video is ${listed(obstacles)}, so all of it is encoded.`,
      );
    const isHeld = container === 'mp4' || codecs.every((codec) => holdsVideo(container, codec));
    if ((named || isHeld) && obstacles.length === 0) return { planning, clip: graph.output };
  }
  const clip = within(recipe.plays ? await forAnyPlayer(graph, planning) : graph.output, recipe.video?.resolution);
  const codec = named && isEncoder(named) ? named : CONTAINER_FORMATS[container].usualVideo;
  const level = recipe.plays && codec === 'x264' ? usualLevelOf(clip) : undefined;
  const settled = { ...recipe, video: { ...recipe.video, codec, level: recipe.video?.level ?? level } };
  checkSettings(settled);
  return { planning: { ...planning, project: { ...project, recipe: settled } }, clip };
}

const soundOf = ({ header, sound }: PlannedTrack): string => (sound ? audioIdOf(sound.encoding.codec) : header.codecId);

/** The change that makes a recipe play anywhere. It takes away only the settings that would stand in the way. */
function remedyFor({ video, audio, tracks }: Recipe): Partial<Recipe> {
  const isFit = (given: Recipe['audio']) => !given?.codec || ['aac', 'copy', 'none'].includes(given.codec);
  const kept = video?.codec === 'x264' ? { ...video, bits: undefined, profile: undefined, level: undefined } : {};
  const fitted = tracks?.map((entry) => (isFit(entry.audio) ? entry : { ...entry, audio: { codec: 'aac' as const } }));
  return {
    plays: 'anywhere',
    ...(video && { video: { ...kept, codec: 'x264', crf: (video.codec === 'x264' && video.crf) || undefined } }),
    ...(!isFit(audio) && { audio: { codec: 'aac' } }),
    ...(tracks?.some((entry) => !isFit(entry.audio)) && { tracks: fitted }),
  };
}

export function warnOfPhones(planning: Planning, source: JoinedSource, { video, tracks }: FilePlan): void {
  const { project, container, warn } = planning;
  if (container !== 'mp4' || !video || project.recipe.plays) return;
  const codec = video.kind === 'encode' ? codecMadeBy(video.encoding.codec) : source.parts[0].source.codec.name;
  const isLossless = video.kind === 'encode' && video.encoding.codec === 'x264' && (video.encoding.crf ?? 1) < 1;
  const obstacles = [...obstaclesIn(video.clip, codec), ...(isLossless ? ['lossless'] : [])];
  const sounds = tracks.filter(({ header }) => header.type === 'audio');
  const played = sounds.find(({ header }) => header.flags?.default) ?? sounds.at(0);
  const sound = played && (played.sound?.encoding.codec.toUpperCase() ?? played.parts.find(Boolean)?.track.codec);
  const causes = [
    ...(obstacles.length > 0 ? [`its video is ${listed(obstacles)}`] : []),
    ...(played && !/^A_(AAC|MPEG\/L3)/.test(soundOf(played)) ? [`its sound is ${sound}`] : []),
  ];
  if (causes.length === 0) return;
  const warning = `Many phones will not play this MP4, as ${causes.join(', and ')}.`;
  warn(warning);
  planning.offer?.({ warning, label: 'Make it play anywhere', change: remedyFor(project.recipe) });
}
