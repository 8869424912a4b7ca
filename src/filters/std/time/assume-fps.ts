import { deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, int } from '../../../engine/params.ts';
import { rational } from '../../../engine/rational.ts';
import { retimeTimeline } from '../../../engine/timeline-edits.ts';
import { UserError } from '../../../platform/errors.ts';
import { passing } from '../../passing.ts';
import { MAX_RATE_TERM } from './limits.ts';

export const assumeFps = defineFilter({
  id: 'std.AssumeFPS',
  title: 'Change the speed',
  summary: 'Plays the same frames at another rate, as to undo PAL speed-up. Sound and chapters follow.',
  group: 'Time',
  keywords: ['speed', 'frame rate', 'slow motion', 'pal speedup'],
  params: {
    clip: clip(),
    src: clip({ optional: true, advanced: true, doc: 'A clip whose rate to take, in place of fpsnum and fpsden.' }),
    fpsnum: int({
      optional: true,
      min: 1,
      max: MAX_RATE_TERM,
      label: 'Frames',
      doc: "The rate's numerator: 25 for PAL, or 24000 for 23.976.",
    }),
    fpsden: int({
      optional: true,
      min: 1,
      max: MAX_RATE_TERM,
      label: 'In this many seconds',
      doc: "The rate's denominator: 1 by default, or 1001 for 23.976.",
    }),
  },
  create({ clip, src, fpsnum, fpsden }) {
    if (src && (fpsnum ?? fpsden) !== undefined) throw new UserError('give src or fpsnum and fpsden, not both.');
    const fps = fpsnum === undefined ? src?.timeline.fps : rational(fpsnum, fpsden);
    if (!fps) throw new UserError(src ? 'src must have a constant frame rate.' : 'fpsnum or src is required.');
    const timeline = retimeTimeline(clip.timeline, fps);
    if (timeline === clip.timeline) return clip;
    return deriveClip(clip, { timeline }, ...passing([clip], (n, job) => job.frame(clip, n)));
  },
});
