import { deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { bool, clip, int, list } from '../../../engine/params.ts';
import { pickTimeline } from '../../../engine/timeline-edits.ts';
import { resampleTimeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { passing } from '../../passing.ts';
import { checkLength, MAX_FRAMES } from './limits.ts';

export const selectEvery = defineFilter({
  id: 'std.SelectEvery',
  title: 'Keep frames in a pattern',
  summary: 'Keeps the same frames out of every group, such as one in two to halve the rate. The sound stays as it is.',
  group: 'Time',
  params: {
    clip: clip(),
    cycle: int({ min: 1, max: MAX_FRAMES, doc: 'The number of frames in a group.' }),
    offsets: list(
      int({ min: 0, doc: 'Which frames of each group to keep, counted from 0. They may repeat or change places.' }),
    ),
    modify_duration: bool({
      default: true,
      advanced: true,
      doc: 'Changes the rate to keep the running time. Otherwise each frame keeps its duration and its own sound.',
    }),
  },
  create({ clip, cycle, offsets, modify_duration }) {
    const outside = offsets.find((offset) => offset >= cycle);
    if (outside !== undefined) throw new UserError(`offsets must be from 0 to ${cycle - 1}, got ${outside}.`);
    if (offsets.length === cycle && offsets.every((offset, index) => offset === index)) return clip;
    const wholeCycles = Math.floor(clip.numFrames / cycle);
    const lastOffsets = offsets.filter((offset) => offset < clip.numFrames % cycle);
    const length = wholeCycles * offsets.length + lastOffsets.length;
    checkLength(length);
    function frameOf(n: number): number {
      const round = Math.floor(n / offsets.length);
      return round * cycle + (round < wholeCycles ? offsets : lastOffsets)[n % offsets.length];
    }
    const timeline = modify_duration
      ? resampleTimeline(clip.timeline, cycle, offsets.length, length)
      : pickTimeline(length, clip.timeline.fps, (n) => [clip.timeline, frameOf(n)]);
    return deriveClip(clip, { timeline }, ...passing([clip], (n, job) => job.frame(clip, frameOf(n))));
  },
});
