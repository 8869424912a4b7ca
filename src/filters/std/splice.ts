import { deriveClip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { clip, list } from '../../engine/params.ts';
import { concatTimelines, lastWhere } from '../../engine/timeline.ts';
import { requireAlike } from '../checks.ts';
import { passing } from '../passing.ts';

export const splice = defineFilter({
  id: 'std.Splice',
  title: 'Join clips',
  summary: 'Plays clips one after another. Sound and chapters follow.',
  group: 'Time',
  params: { clips: list(clip({ doc: 'The clips, in order. They must have one size and format.' })) },
  create({ clips }) {
    requireAlike(clips);
    if (clips.length === 1) return clips[0];
    const firsts = [0];
    for (const { numFrames } of clips) firsts.push(firsts[firsts.length - 1] + numFrames);
    return deriveClip(
      clips[0],
      { timeline: concatTimelines(clips.map(({ timeline }) => timeline)) },
      ...passing(clips, (n, job) => {
        const index = lastWhere(clips.length, (part) => firsts[part] <= n);
        return job.frame(clips[index], n - firsts[index]);
      }),
    );
  },
});
