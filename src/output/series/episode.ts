import { fromNanoseconds, subtract, toNumber } from '../../engine/rational.ts';
import { UserError } from '../../platform/errors.ts';
import type { Link } from '../../project/schema.ts';
import { chapterMarks, defaultEdition } from '../../sidecars/chapters.ts';
import { SECOND } from '../../sidecars/clock.ts';
import { episodeEditions, type Segment } from '../../sidecars/ordered-chapters.ts';
import { parseSegmentUid } from '../../sidecars/xml-values.ts';
import { chapterFrames, nearestFrame, stampOf } from '../chapters.ts';
import type { ExportJob } from '../job.ts';
import type { ExportPlan } from '../plan.ts';
import type { Range } from '../video/snap.ts';
import { type PlacedPart, placeParts, planFrames, type Planner } from './parts.ts';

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
function ownFrames(parts: readonly PlacedPart[], length: number): Range[] {
  const starts = [0, ...parts.map(({ frames }) => frames[1] + 1)];
  const own = starts.map((first, index): Range => [first, (parts.at(index)?.frames[0] ?? length) - 1]);
  const kept = own.filter(([first, last]) => first <= last);
  if (kept.length === 0) throw new UserError('Every frame is in a shared part, which leaves no episode to export.');
  return kept;
}

/** Plans an episode without its shared parts, and with ordered chapters that play them from their own files. */
export async function planEpisode(job: ExportJob, planWhole: Planner): Promise<ExportPlan> {
  const whole = await planWhole(job);
  const parts = placeParts(job, whole);
  const { timeline } = whole.video.clip;
  const own = ownFrames(parts, timeline.length);
  const plan = await planFrames(job, whole, own, planWhole);
  const warnings = [...plan.warnings];

  /** The time, in the episode's file, of a frame of the whole or of the join that it falls in. */
  function timeOf(frame: number): number {
    const before = own.reduce((sum, [first, last]) => sum + Math.max(0, Math.min(last + 1, frame) - first), 0);
    return stampOf(plan.video.clip.timeline, before);
  }

  const stored = whole.contents.editions.filter(({ ordered }) => !ordered);
  if (whole.contents.editions.length > (defaultEdition(stored) ? 1 : 0)) {
    warnings.push('An episode with shared parts gets editions of its own, so only the main list of chapters is kept.');
  }
  const marks = chapterMarks(stored).flatMap(({ start, title }) => {
    const frame = nearestFrame(timeline, fromNanoseconds(start));
    return own.some(([first, last]) => first <= frame && frame <= last) ? [{ start: timeOf(frame), title }] : [];
  });
  const inserts = parts.map(({ part: { title, file, creditless }, frames: [first, last] }) => {
    const segment = segmentOf(file, title);
    const excess = segment.duration / SECOND - toNumber(subtract(timeline.time(last + 1), timeline.time(first)));
    if (Math.abs(excess) > LENGTH_TOLERANCE_SECONDS) {
      warnings.push(
        `The file of "${title}" is ${Math.abs(excess).toFixed(1)} s ${excess > 0 ? 'longer' : 'shorter'} than the frames that it replaces.`,
      );
    }
    return { at: timeOf(first), title, segment, creditless: creditless ? segmentOf(creditless, title) : undefined };
  });

  const { editions, tags } = episodeEditions(timeOf(timeline.length), marks, inserts);
  const contents = { ...plan.contents, editions, tags: [...plan.contents.tags, ...tags] };
  return { ...plan, contents, warnings, keyframes: chapterFrames(editions, plan.video.clip.timeline) };
}
