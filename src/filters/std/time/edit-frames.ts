// Single frames left out or shown twice. Each frame keeps its duration and its own sound.
import { type Clip, deriveClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { clip, int, list } from '../../../engine/params.ts';
import { concatTimelines, lastWhere, sliceTimeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { passing } from '../../passing.ts';
import { checkLength } from './limits.ts';

function inOrder({ numFrames }: Clip, frames: readonly number[]): number[] {
  const outside = frames.find((n) => n >= numFrames);
  if (outside !== undefined) throw new UserError(`frames must be from 0 to ${numFrames - 1}, got ${outside}.`);
  return frames.toSorted((a, b) => a - b);
}

/** Plays runs of frames in turn. Each reaches from its start up to its end, and may be empty. */
function playRuns(clip: Clip, starts: readonly number[], ends: readonly number[]): Clip {
  const runs = starts.map((first, index) => ({ first, length: ends[index] - first })).filter(({ length }) => length);
  if (runs.length === 0) throw new UserError('no frames would be left.');
  const firsts = [0];
  for (const { length } of runs) firsts.push(firsts[firsts.length - 1] + length);
  checkLength(firsts[runs.length]);
  return deriveClip(
    clip,
    { timeline: concatTimelines(runs.map(({ first, length }) => sliceTimeline(clip.timeline, first, length))) },
    ...passing([clip], (n, job) => {
      const index = lastWhere(runs.length, (run) => firsts[run] <= n);
      return job.frame(clip, runs[index].first + n - firsts[index]);
    }),
  );
}

export const deleteFrames = defineFilter({
  id: 'std.DeleteFrames',
  title: 'Delete single frames',
  summary: 'Leaves out the frames that are listed. Sound and chapters follow.',
  group: 'Time',
  params: { clip: clip(), frames: list(int({ min: 0, doc: 'The frames to leave out, in any order.' })) },
  create({ clip, frames }) {
    const gone = inOrder(clip, frames);
    const twice = gone.find((n, index) => n === gone[index - 1]);
    if (twice !== undefined) throw new UserError(`frames names frame ${twice} twice.`);
    return playRuns(clip, [0, ...gone.map((n) => n + 1)], [...gone, clip.numFrames]);
  },
});

export const duplicateFrames = defineFilter({
  id: 'std.DuplicateFrames',
  title: 'Double single frames',
  summary: 'Shows each frame that is listed once more. Sound and chapters follow.',
  group: 'Time',
  params: { clip: clip(), frames: list(int({ min: 0, doc: 'The frames to repeat. One may be listed many times.' })) },
  create({ clip, frames }) {
    const again = inOrder(clip, frames);
    return playRuns(clip, [0, ...again], [...again.map((n) => n + 1), clip.numFrames]);
  },
});
