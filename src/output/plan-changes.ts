// A recording can become another kind of recording as it goes. What is kept decides the output, and where the kept
// frames differ among themselves, the user is told and given the choice.
import { toNanoseconds } from '../engine/rational.ts';
import type { Change } from '../media/source.ts';
import type { JoinedSource } from '../project/join.ts';
import type { FrameRange } from '../project/ranges.ts';
import { briefClock } from '../sidecars/clock.ts';
import type { Planning, VideoPlan } from './model.ts';

/** By the frame numbers of the whole. */
function changesOf({ parts }: JoinedSource): (Change & { file: string })[] {
  return parts.flatMap(({ source, firstFrame }) =>
    source.changes.map((change) => ({ ...change, frame: firstFrame + change.frame, file: source.file.name })),
  );
}

/** The kept frames, with a new list at each change and at the start of each joined file that differs. */
export function partedAtChanges(source: JoinedSource, kept: readonly FrameRange[]): FrameRange[][] {
  const joins = source.notes.length > 0 ? source.parts.map(({ firstFrame }) => firstFrame) : [];
  const starts = [...new Set([0, ...joins, ...changesOf(source).map(({ frame }) => frame)])].sort((a, b) => a - b);
  const files: { run: number; ranges: FrameRange[] }[] = [];
  for (const [first, last] of kept) {
    for (const [run, start] of starts.entries()) {
      const range: FrameRange = [Math.max(first, start), Math.min(last, (starts.at(run + 1) ?? Infinity) - 1)];
      if (range[0] > range[1]) continue;
      if (files.at(-1)?.run === run) files[files.length - 1].ranges.push(range);
      else files.push({ run, ranges: [range] });
    }
  }
  return files.map(({ ranges }) => ranges);
}

/** The first change of a kind that has kept frames on both sides, of a sort that they do not all share. */
function firstFelt(changes: readonly Change[], kept: readonly FrameRange[]): Change | undefined {
  const isKept = (from: number, until: number) => kept.some(([first, last]) => first < until && last >= from);
  const runs = [{ frame: 0, after: changes.at(0)?.before }, ...changes];
  const shown = runs.filter(({ frame }, index) => isKept(frame, runs.at(index + 1)?.frame ?? Infinity));
  const odd = shown.find(({ after }) => after !== shown[0].after);
  const change = changes.find((each) => each === odd);
  return change && { ...change, before: shown[0].after ?? change.before };
}

function outcomeOf({ kind }: Change, video: VideoPlan, stretches: boolean): string {
  if (video.kind === 'copy') return 'A copy keeps that, and some players will not follow it';
  if (kind === 'fields')
    return 'The output is flagged as most of the frames are, so the others may jerk unless they are deinterlaced';
  if (kind === 'size') return `All pictures are scaled to the size that most have`;
  return `Pictures that differ from most are ${stretches ? 'stretched to fit' : 'padded with black bars'}`;
}

/** Sound that changes is told of with its track. */
export function reportChanges(
  { project: { recipe }, warn, offer }: Planning,
  source: JoinedSource,
  video: VideoPlan,
  kept: readonly FrameRange[],
): void {
  const stretches = recipe.fit === 'stretch';
  for (const { source: own, firstFrame } of source.parts) {
    const within = kept
      .map(([first, last]): FrameRange => [first - firstFrame, last - firstFrame])
      .filter(([first, last]) => last >= 0 && first < own.clip.numFrames);
    for (const kind of ['shape', 'size', 'fields']) {
      const change = firstFelt(
        own.changes.filter((each) => each.kind === kind),
        within,
      );
      if (!change) continue;
      const time = briefClock(toNanoseconds(own.clip.timeline.time(change.frame)));
      const warning = `${own.file.name} changes from ${change.before} to ${change.after} at frame ${firstFrame + change.frame} (${time}). ${outcomeOf(change, video, stretches)}.`;
      warn(warning);
      if (kind === 'shape' && video.kind !== 'copy')
        offer?.({
          warning,
          label: stretches ? 'Pad with bars' : 'Stretch to fit',
          change: { fit: stretches ? 'pad' : 'stretch' },
        });
      if (video.kind === 'copy')
        offer?.({ warning, label: 'Encode, and pad with bars', change: { video: { codec: 'x264' } } });
      if (!recipe.split) offer?.({ warning, label: 'Start a new file at each change', change: { split: 'changes' } });
    }
  }
}
