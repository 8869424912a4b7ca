import { deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { bool, clip, list } from '../../../engine/params.ts';
import { leadingTimeline, pickTimeline } from '../../../engine/timeline-edits.ts';
import { concatTimelines, resampleTimeline } from '../../../engine/timeline.ts';
import { requireAlike } from '../../checks.ts';
import { checkLength } from './limits.ts';

export const interleave = defineFilter({
  id: 'std.Interleave',
  positions: 'clips extend mismatch modify_duration',
  title: 'Alternate frames',
  summary: 'Takes a frame from each clip in turn, at a higher rate. The sound stays as it is.',
  group: 'Time',
  params: {
    clips: list(
      clip({ doc: 'The clips, in order. They must have one size and format. A shorter one repeats its last frame.' }),
    ),
    extend: bool({ default: false, advanced: true, doc: 'Completes the last round even where a clip has run out.' }),
    modify_duration: bool({
      default: true,
      advanced: true,
      doc: 'Raises the rate to keep the running time. Otherwise each frame keeps its duration and its own sound.',
    }),
  },
  create({ clips, extend, modify_duration }) {
    requireAlike(clips);
    const count = clips.length;
    if (count === 1) return clips[0];
    const length = Math.max(
      ...clips.map(({ numFrames }, index) => numFrames * count - (extend ? 0 : count - 1 - index)),
    );
    checkLength(length);
    const timelines = clips.map(({ timeline }) => timeline);
    const frameOf = (n: number) => Math.min(Math.floor(n / count), clips[n % count].numFrames - 1);
    const timeline = modify_duration
      ? resampleTimeline(leadingTimeline(timelines), 1, count, length)
      : pickTimeline(length, concatTimelines(timelines).fps, (n) => [timelines[n % count], frameOf(n)]);
    return deriveClip(clips[0], { timeline, reads: clips }, (n, job) => job.frame(clips[n % count], frameOf(n)));
  },
});
