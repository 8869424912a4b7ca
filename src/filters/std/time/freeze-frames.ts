import { deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, int, list } from '../../../engine/params.ts';
import { lastWhere } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';

const frames = (doc: string) => list(int({ min: 0, doc }));

export const freezeFrames = defineFilter({
  id: 'std.FreezeFrames',
  title: 'Cover damaged frames',
  summary: 'Shows a good frame in place of each run of bad ones. The sound keeps running.',
  group: 'Time',
  params: {
    clip: clip(),
    first: frames('The first frame of each run.'),
    last: frames('The last frame of each run.'),
    replacement: frames('The frame to show in place of each run.'),
  },
  create({ clip, ...lists }) {
    const { first, last, replacement } = lists;
    if (last.length !== first.length || replacement.length !== first.length) {
      throw new UserError('first, last and replacement must have the same number of values.');
    }
    for (const [name, numbers] of Object.entries(lists)) {
      const outside = numbers.find((n) => n >= clip.numFrames);
      if (outside !== undefined)
        throw new UserError(`${name} must be from 0 to ${clip.numFrames - 1}, got ${outside}.`);
    }
    const runs = first
      .map((n, index) => ({ from: Math.min(n, last[index]), to: Math.max(n, last[index]), shown: replacement[index] }))
      .sort((a, b) => a.from - b.from);
    const clash = runs.find(({ from }, index) => index > 0 && from <= runs[index - 1].to);
    if (clash) throw new UserError(`first and last give runs that overlap at frame ${clash.from}.`);
    return deriveClip(clip, {}, (n, job) => {
      const { from, to, shown } = runs[lastWhere(runs.length, (index) => runs[index].from <= n)];
      return job.frame(clip, n >= from && n <= to ? shown : n);
    });
  },
});
