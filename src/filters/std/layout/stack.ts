import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, list } from '../../../engine/params.ts';
import { leadingTimeline } from '../../../engine/timeline-edits.ts';
import { UserError } from '../../../platform/errors.ts';
import { copyPlane } from '../../copy-plane.ts';
import { requireWholeChroma, windowsOf } from './margins.ts';

/** Lays clips out so that their sizes `along` add up. */
function stack(clips: readonly Clip[], along: 'width' | 'height'): Clip {
  const [first] = clips;
  const across = along === 'width' ? 'height' : 'width';
  const describe = (each: Clip) => `${each[across]} in ${each.format.name}`;
  const odd = clips.find((each) => describe(each) !== describe(first));
  if (odd)
    throw new UserError(`clips must have one ${across} and format, got ${describe(first)} and ${describe(odd)}.`);
  if (clips.length === 1) return first;
  const offsets = [0];
  for (const each of clips) offsets.push(offsets[offsets.length - 1] + each[along]);
  for (const each of clips.slice(0, -1)) {
    requireWholeChroma(
      each,
      along === 'width' ? 'subW' : 'subH',
      `the ${along} of all clips but the last`,
      each[along],
    );
  }

  const shape = { format: first.format, width: first.width, height: first.height, [along]: offsets[clips.length] };
  return deriveClip(
    first,
    { ...shape, timeline: leadingTimeline(clips.map(({ timeline }) => timeline)), reads: clips },
    async (n, job) => {
      const frames = await Promise.all(clips.map((each) => job.frame(each, n)));
      const planes = job.planes(shape);
      const copies = frames.flatMap((frame, index) => {
        const [left, top] = along === 'width' ? [offsets[index], 0] : [0, offsets[index]];
        return windowsOf(planes, left, top, frame).map((window, plane) => copyPlane(window, frame.planes[plane]));
      });
      await job.run(copies);
      return { planes, props: frames[0].props };
    },
  );
}

export const stackHorizontal = defineFilter({
  id: 'std.StackHorizontal',
  title: 'Side by side',
  summary: 'Puts clips next to each other, to compare them. A shorter clip holds its last frame.',
  group: 'Masks and mixing',
  params: { clips: list(clip({ doc: 'The clips, from the left. They must have one height and format.' })) },
  create: ({ clips }) => stack(clips, 'width'),
});

export const stackVertical = defineFilter({
  id: 'std.StackVertical',
  title: 'One above another',
  summary: 'Puts clips above each other, to compare them. A shorter clip holds its last frame.',
  group: 'Masks and mixing',
  params: { clips: list(clip({ doc: 'The clips, from the top. They must have one width and format.' })) },
  create: ({ clips }) => stack(clips, 'height'),
});
