import { deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, int } from '../../../engine/params.ts';
import { toNumber } from '../../../engine/rational.ts';
import { loopTimeline } from '../../../engine/timeline-edits.ts';
import { durationOf, type Timeline } from '../../../engine/timeline.ts';
import { checkLength, MAX_FRAMES } from './limits.ts';

/** What stands for "for ever": long enough to trim any programme from, and short enough to plan an export of. */
const ENDLESS_SECONDS = 10 * 3600;

function endlessTimes(timeline: Timeline): number {
  const times = Math.max(Math.ceil(ENDLESS_SECONDS / toNumber(durationOf(timeline))), 2);
  return Math.min(times, Math.floor(MAX_FRAMES / timeline.length));
}

export const loop = defineFilter({
  id: 'std.Loop',
  title: 'Repeat',
  summary: 'Plays the clip several times over, with its sound.',
  group: 'Time',
  params: {
    clip: clip(),
    times: int({
      default: 0,
      min: 0,
      max: MAX_FRAMES,
      doc: 'How often to play it. 0 fills ten hours, to be trimmed by a later step.',
    }),
  },
  create({ clip, times }) {
    if (times === 1) return clip;
    const timeline = loopTimeline(clip.timeline, times || endlessTimes(clip.timeline));
    checkLength(timeline.length);
    return deriveClip(clip, { timeline }, (n, job) => job.frame(clip, n % clip.numFrames));
  },
  advise: ({ times }) =>
    times === 0
      ? { message: 'This repeats for ten hours. Set the number of times, or keep a range afterwards.' }
      : undefined,
});
