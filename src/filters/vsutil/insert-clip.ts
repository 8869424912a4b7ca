import { deriveClip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { clip, int } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { requireShape } from '../checks.ts';
import { CREDIT } from './credit.ts';

export const insert_clip = defineFilter({
  id: 'vsutil.insert_clip',
  title: 'Replace a scene',
  summary: 'Shows a shorter clip in place of some frames. The length, the timing and the sound stay as they are.',
  group: 'Time',
  credit: CREDIT,
  params: {
    clip: clip(),
    insert: clip({ label: 'Replacement', doc: 'The frames to show, in the size and format of the video.' }),
    start_frame: int({ min: 0, label: 'First frame', doc: 'The first frame to replace.' }),
  },
  create({ clip, insert, start_frame: start }) {
    requireShape('insert', insert, clip);
    const latest = clip.numFrames - insert.numFrames;
    if (latest < 0) throw new UserError(`insert must have at most ${clip.numFrames} frames, got ${insert.numFrames}.`);
    if (start > latest) throw new UserError(`start_frame must be from 0 to ${latest}, got ${start}.`);
    return deriveClip(clip, { reads: [clip, insert] }, (n, job) =>
      n >= start && n < start + insert.numFrames ? job.frame(insert, n - start) : job.frame(clip, n),
    );
  },
});
