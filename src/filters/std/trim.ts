import { deriveClip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { clip, int } from '../../engine/params.ts';
import { sliceTimeline } from '../../engine/timeline.ts';
import { UserError } from '../../platform/errors.ts';
import { passing } from '../passing.ts';

export const trim = defineFilter({
  id: 'std.Trim',
  title: 'Keep a range',
  summary: 'Keeps one run of frames. Sound and chapters follow.',
  group: 'Time',
  params: {
    clip: clip(),
    first: int({ default: 0, min: 0, doc: 'The first frame to keep.' }),
    last: int({ optional: true, min: 0, doc: "The last frame to keep. By default, the clip's last." }),
    length: int({ optional: true, min: 1, advanced: true, doc: 'How many frames to keep, in place of last.' }),
  },
  create({ clip, first, last, length }) {
    const end = clip.numFrames - 1;
    if (last !== undefined && length !== undefined) throw new UserError('give last or length, not both.');
    if (first > end) throw new UserError(`first must be from 0 to ${end}, got ${first}.`);
    if (last !== undefined && (last < first || last > end)) {
      throw new UserError(`last must be from ${first} to ${end}, got ${last}.`);
    }
    const count = length ?? (last ?? end) - first + 1;
    if (first + count - 1 > end) throw new UserError(`length must be from 1 to ${end - first + 1}, got ${count}.`);
    if (count === clip.numFrames) return clip;
    const timeline = sliceTimeline(clip.timeline, first, count);
    return deriveClip(clip, { timeline }, ...passing([clip], (n, job) => job.frame(clip, first + n)));
  },
});
