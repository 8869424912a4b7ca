// In 3:2 pulldown the frames go: whole, whole with a field that the next repeats, split, split, whole with a repeated
// field. A repeat thus gives away the frames around it, even where combing is too faint to choose a match by.
import type { Job } from '../../../engine/clip.ts';
import type { Measurement } from '../../../engine/measurement.ts';
import type { Match } from '../../../sidecars/ivtc/tfm-overrides.ts';
import { middlesOf } from '../diagnosis/cadences.ts';
import type { Reading } from '../diagnosis/readings.ts';
import type { Trial } from './trial.ts';

/** Nearest first: if this field (0 is the earlier) of the frame so far away is the middle of three, is this one split? */
const CLUES = [
  { offset: 0, field: 0, split: false },
  { offset: 0, field: 1, split: false },
  { offset: -1, field: 1, split: true },
  { offset: 1, field: 0, split: true },
  { offset: -1, field: 0, split: false },
  { offset: 1, field: 1, split: false },
  { offset: -2, field: 1, split: true },
  { offset: 2, field: 0, split: true },
];
/** The furthest clue, and the frame beyond it that it is judged against. */
const REACH = 3;
const PLAIN = 0.5;

/** The match that the pulldown around frame `n` calls for, if there is any and it is clean. */
export async function matchByPulldown(
  job: Job,
  readings: Measurement<Reading>,
  n: number,
  trial: Trial,
): Promise<Match | undefined> {
  const first = Math.max(0, n - REACH);
  const length = Math.min(readings.length, n + REACH + 1) - first;
  const run = await Promise.all(Array.from({ length }, (_, index) => readings.get(job, first + index)));
  const clue = CLUES.find(({ offset, field }) => {
    const index = n + offset - first;
    return index in run && middlesOf(run, index, trial.order === 1 ? 'tff' : 'bff')[field] > PLAIN;
  });
  const match = clue?.split ? trial.near : 'c';
  return clue && (await trial.isClean(match)) ? match : undefined;
}
