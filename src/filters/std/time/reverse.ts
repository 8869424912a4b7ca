import { createClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip } from '../../../engine/params.ts';
import { reverseTimeline } from '../../../engine/timeline-edits.ts';
import { otherFieldOrder } from '../tags/retag.ts';

export const reverse = defineFilter({
  id: 'std.Reverse',
  title: 'Play backwards',
  summary: 'Reverses the order of the frames. The result is silent.',
  group: 'Time',
  params: { clip: clip() },
  create({ clip }) {
    // Backwards, the later field of each frame comes first.
    return createClip(
      { ...clip, timeline: reverseTimeline(clip.timeline), props: otherFieldOrder(clip.props), reads: [clip] },
      async (n, job) => {
        const { planes, props } = await job.frame(clip, clip.numFrames - 1 - n);
        return { planes, props: otherFieldOrder(props) };
      },
    );
  },
});
