// Plans a smart cut: which frames are copied, and which must be encoded because a cut or a step touches them.
import type { Clip } from '../../engine/clip.ts';
import { differencesOf } from '../../filters/conform.ts';
import type { Source } from '../../media/source.ts';
import type { Graph } from '../../project/graph.ts';
import { type JoinedSource, rangesWithin } from '../../project/join.ts';
import { type FrameRange, resolveRanges } from '../../project/ranges.ts';
import type { Recipe } from '../../project/schema.ts';
import { burnsSubtitles, changesPictures } from '../../project/settings.ts';
import type { FilePlan, SmartCut, SmartPiece } from '../model.ts';
import { splicerOf } from './splicers.ts';

/** A longer patch is made in several, which are encoded side by side and can be resumed. */
export const LONGEST_PATCH = 300;
const ENCODED_FORMATS = /^YUV4(20|22|44)P(8|10)$/;

/** The source frames that steps change. */
export function touchedFrames({ steps = [] }: Recipe, graph: Graph): FrameRange[] {
  return steps.flatMap(({ ranges = [[0, null]] }, index) =>
    graph.steps[index].clip === (graph.steps[index - 1]?.clip ?? graph.trimmed)
      ? []
      : resolveRanges(ranges, graph.source.numFrames),
  );
}

/** What is left of a range without some others. */
function without(range: FrameRange, holes: readonly (readonly [number, number])[]): FrameRange[] {
  const left: FrameRange[] = [];
  let [next] = range;
  for (const [first, last] of holes.toSorted(([a], [b]) => a - b)) {
    left.push([next, Math.min(first - 1, range[1])]);
    next = Math.max(next, last + 1);
  }
  return [...left, [next, range[1]] as FrameRange].filter(([first, last]) => first <= last);
}

const reshapesOf = ({ changes }: Source): number[] =>
  changes.filter(({ kind }) => kind === 'size' || kind === 'shape').map(({ frame }) => frame);

/** A patch has one size and shape. */
function patchesOf(source: Source, [first, last]: FrameRange): FrameRange[] {
  const count = Math.ceil((last + 1 - first) / LONGEST_PATCH);
  const even = Array.from({ length: count }, (_, n) => first + Math.floor((n * (last + 1 - first)) / count));
  const starts = [...new Set([...even, ...reshapesOf(source).filter((frame) => frame > first && frame <= last)])];
  return starts.sort((a, b) => a - b).map((start, n) => [start, (starts.at(n + 1) ?? last + 1) - 1]);
}

export function smartCut(
  joined: JoinedSource,
  ranges: readonly FrameRange[],
  touched: readonly FrameRange[],
): SmartCut {
  const unbroken: FrameRange[] = [];
  for (const [first, last] of ranges) {
    const before = unbroken.at(-1);
    if (before?.[1] === first - 1) before[1] = last;
    else unbroken.push([first, last]);
  }
  const pieces = unbroken.flatMap((range) =>
    joined.parts.flatMap((part, index) =>
      rangesWithin(part, [range]).flatMap((own) => {
        const copied = without(own, rangesWithin(part, touched)).flatMap((clean) => part.source.copyable(clean));
        const patches = without(own, copied).flatMap((rest) => patchesOf(part.source, rest));
        return [...copied, ...patches]
          .map((frames) => ({ part: index, frames, isEncoded: !copied.includes(frames) }))
          .sort((a, b) => a.frames[0] - b.frames[0]);
      }),
    ),
  );
  let placed = 0;
  return {
    touched,
    pieces: pieces.map(({ part, frames: [from, to], isEncoded }): SmartPiece => {
      const count = to + 1 - from;
      return { part, from, first: (placed += count) - count, count, isEncoded };
    }),
  };
}

function whyNotSpliced(source: Source, all: readonly Source[]): string | undefined {
  const { file, codec, clip } = source;
  const splicer = splicerOf(source, all);
  if (!splicer) return `Smart cutting is for MPEG-2, H.264 and HEVC, and ${file.name} has ${codec.name}`;
  if (splicer.obstacle) return `${file.name} ${splicer.obstacle}`;
  return ENCODED_FORMATS.test(clip.format.name)
    ? undefined
    : `No encoder here matches the ${clip.format.name} pixels of ${file.name}`;
}

/** The steps get the pictures as they are shown, and a patch must hold them as they are stored. */
function whyNotAsStored(source: Source, kept: readonly FrameRange[], output: Clip): string | undefined {
  const { file, display } = source;
  const starts = kept.flatMap(([first, last]) => [first, ...reshapesOf(source).filter((n) => n > first && n <= last)]);
  const fields = { fieldOrder: output.props.fieldOrder };
  const differs = (stored: Clip) =>
    differencesOf({ ...stored, props: { ...stored.props, ...fields } }, output).length > 0;
  return display.mirrored || starts.some((frame) => differs(source.storedAt(frame)))
    ? `The steps' pictures are not in the size, shape or colours in which ${file.name} stores its own`
    : undefined;
}

/** Why all the pictures must be encoded, whatever the source's codec. */
export function whyAllEncoded(recipe: Recipe, graph: Graph, output: Clip): string | undefined {
  if (recipe.source?.applyPulldown) return 'Following the repeat flags makes new frames';
  if (burnsSubtitles(recipe)) return 'Subtitles are burnt in';
  if (changesPictures({ ...recipe, steps: [] }) || output !== graph.output) return 'Any picture may be changed';
  const wide = graph.steps.find(
    ({ clip, limits }, index) => !limits && clip !== (graph.steps[index - 1]?.clip ?? graph.trimmed),
  );
  if (wide) return `The step "${wide.made?.description.title}" has no ranges`;
  return output.numFrames === graph.trimmed.numFrames ? undefined : 'A step changes the number of frames';
}

/** Why patches cannot be put between the copied frames of these ranges. */
export function whyNoPatches(
  joined: JoinedSource,
  ranges: readonly FrameRange[],
  stepped: Clip | undefined,
): string | undefined {
  const parts = joined.parts.filter((part) => rangesWithin(part, ranges).length > 0);
  const sources = parts.map(({ source }) => source);
  return parts
    .map(
      (part) =>
        whyNotSpliced(part.source, sources) ??
        (stepped && whyNotAsStored(part.source, rangesWithin(part, ranges), stepped)),
    )
    .find(Boolean);
}

export const smartPieces = ({ video }: FilePlan): readonly SmartPiece[] =>
  video?.kind === 'copy' ? (video.smart?.pieces ?? []) : [];

/** The source frames of the pieces that are encoded, or of those that are copied. */
export const smartRanges = ({ parts }: JoinedSource, pieces: readonly SmartPiece[], isEncoded: boolean): FrameRange[] =>
  pieces
    .filter((piece) => piece.isEncoded === isEncoded)
    .map(({ part, from, count }) => [parts[part].firstFrame + from, parts[part].firstFrame + from + count - 1]);

export const framesIn = (pieces: readonly SmartPiece[]): number => pieces.reduce((sum, { count }) => sum + count, 0);

/** Says how much of these files is encoded, if they are cut smartly. */
export function smartNote(outputs: readonly FilePlan[]): string | undefined {
  const pieces = outputs.flatMap(smartPieces);
  const [all, encoded] = [framesIn(pieces), framesIn(pieces.filter(({ isEncoded }) => isEncoded))];
  if (encoded === 0) return undefined;
  return encoded === all
    ? "No keyframe is kept from which to copy, so all the frames are encoded in the source's format."
    : `${encoded} of the ${all} frames ${encoded === 1 ? 'is' : 'are'} encoded, and the rest are copied as they are.`;
}
