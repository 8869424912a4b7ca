import { nearestFrame } from '../../engine/timeline.ts';
import { fromNanoseconds, subtract, toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import { stampOf } from '../../project/chapters.ts';
import { type FrameRange, holds } from '../../project/ranges.ts';
import type { Link } from '../../project/schema.ts';
import { chapterMarks, defaultEdition } from '../../sidecars/chapters.ts';
import { SECOND } from '../../sidecars/clock.ts';
import { episodeEditions, type Segment } from '../../sidecars/ordered-chapters.ts';
import { parseSegmentUid } from '../../sidecars/xml-values.ts';
import type { FilePlan, Planning, WholePlan } from '../model.ts';
import { misfitsOf } from './links.ts';
import { type PlacedPart, placeShared, planFramesOf } from './parts.ts';

/** An opening is often a few frames longer in one episode than in another. Beyond this, it may be the wrong file. */
const LENGTH_TOLERANCE_SECONDS = 1;

function segmentOf(link: Link | undefined, title: string): Segment {
  const uid = typeof link === 'object' && parseSegmentUid(link.uid);
  if (uid) return { uid, duration: Math.round(link.seconds * SECOND) };
  throw new UserError(
    `The shared part "${title}" has no file yet: export it, or choose its file, in the Cut workspace.`,
  );
}

/** The frames before, between and after the parts. */
function ownFrames(parts: readonly PlacedPart[], length: number): FrameRange[] {
  const starts = [0, ...parts.map(({ frames }) => frames[1] + 1)];
  const own = starts.map((first, index): FrameRange => [first, (parts.at(index)?.frames[0] ?? length) - 1]);
  const kept = own.filter(([first, last]) => first <= last);
  if (kept.length === 0) throw new UserError('Every frame is in a shared part, which leaves no episode to export.');
  return kept;
}

/** Plans an episode without its shared parts, and with ordered chapters that play them from their own files. */
export function planEpisode(planning: Planning, whole: WholePlan): FilePlan {
  const { project, warn } = planning;
  const parts = placeShared(project.recipe.shared ?? [], planning, whole);
  const { timeline } = whole.video?.clip ?? whole.source.clip;
  const own = ownFrames(parts, timeline.length);
  const ownTimeline = (planFramesOf(whole, own).video ?? whole.source).clip.timeline;
  const [{ contents }] = whole.outputs;

  /** The time, in the episode's file, of a frame of the whole or of the join that it falls in. */
  function timeOf(frame: number): number {
    const before = own.reduce((sum, [first, last]) => sum + Math.max(0, Math.min(last + 1, frame) - first), 0);
    return stampOf(ownTimeline, before);
  }

  const stored = contents.editions.filter(({ ordered }) => !ordered);
  if (contents.editions.length > (defaultEdition(stored) ? 1 : 0)) {
    warn('An episode with shared parts gets editions of its own, so only the main list of chapters is kept.');
  }
  const placed = chapterMarks(stored).map(({ start, title }) => ({
    frame: nearestFrame(timeline, fromNanoseconds(start)),
    title,
  }));
  const marks = placed.flatMap(({ frame, title }) =>
    own.some((range) => holds(range, frame)) ? [{ start: timeOf(frame), title }] : [],
  );
  const inserts = parts.map(({ part: { title, file, creditless }, frames: [first, last] }) => {
    const segment = segmentOf(file, title);
    const excess = segment.duration / SECOND - toNumber(subtract(timeline.time(last + 1), timeline.time(first)));
    if (Math.abs(excess) > LENGTH_TOLERANCE_SECONDS) {
      warn(
        `The file of "${title}" is ${Math.abs(excess).toFixed(1)} s ${excess > 0 ? 'longer' : 'shorter'} than the frames that it replaces.`,
      );
    }
    for (const link of [file, creditless]) misfitsOf(link, whole.outputs[0]).forEach(warn);
    const within = placed.filter(({ frame }) => holds([first, last], frame));
    // The part's own chapter is in the place of one that starts with it.
    const renamed = within.find((mark) => mark.frame === first && mark.title !== title);
    if (renamed)
      planning.note(`The chapter "${renamed.title}" starts with the shared part "${title}", and takes its name.`);
    const inner = within
      .filter(({ frame }) => frame > first)
      .map((mark) => ({ title: mark.title, start: stampOf(timeline, mark.frame) - stampOf(timeline, first) }));
    for (const lost of inner.filter(({ start }) => start >= segment.duration))
      warn(`The chapter "${lost.title}" lies past the end of the file of "${title}", and is left out.`);
    const other = creditless ? segmentOf(creditless, title) : undefined;
    return { at: timeOf(first), title, segment, creditless: other, marks: inner };
  });

  const { editions, tags } = episodeEditions(timeOf(timeline.length), marks, inserts);
  const episode = planFramesOf(whole, own, () => editions);
  return { ...episode, contents: { ...episode.contents, tags: [...contents.tags, ...tags] } };
}
