import type { Clip } from '../../../engine/clip.ts';
import { type AnalysisContext, type Measurement, measurement } from '../../../engine/measurement.ts';
import type { Kind, Order, Phase } from './cadences.ts';
import { distancesFrom } from './distances.ts';
import { followCadence } from './follow.ts';
import { readFields, type Reading } from './readings.ts';
import type { Run } from './sample.ts';

/** `soft` is film that is stored whole, with flags that tell a player to repeat fields. */
export type Scan = Kind | 'soft';

export interface SurveyedFrame {
  readonly n: number;
  readonly scan: Scan;
  readonly phase: Phase;
  readonly reading: Reading;
}

/** In pulldown, no picture is further than this from one that repeats a field. */
const REPEAT_REACH = 2;

/** The search for converted film looks at the same runs next, and need not decode them again. */
function readRun(clip: Clip, first: number): Measurement<Reading> {
  const [fields, distances] = [readFields(clip), distancesFrom(clip, first)];
  return measurement({ inputs: [fields, distances], length: clip.numFrames }, async (n, job) => {
    const [reading] = await Promise.all([fields.get(job, n), distances.get(job, n)]);
    return reading;
  });
}

/** Reads runs of frames, and says how each frame was made. `orders` are the field orders to try, the likelier first. */
export async function survey(
  clip: Clip,
  runs: readonly Run[],
  orders: readonly Order[],
  context: AnalysisContext,
): Promise<SurveyedFrame[]> {
  const readings: Reading[][] = [];
  for (const [index, { first, count }] of runs.entries()) {
    const onProgress = (fraction: number) => context.onProgress?.((index + fraction) / runs.length);
    readings.push(
      await readRun(clip, first).read({ engine: context.engine, signal: context.signal, onProgress }, first, count),
    );
  }
  const phases = followCadence(readings, orders);
  let done = 0;
  return readings.flatMap((run, index) =>
    run.map((reading, offset) => {
      const phase = phases[done++];
      const nearby = run.slice(Math.max(0, offset - REPEAT_REACH), offset + REPEAT_REACH + 1);
      const scan = nearby.some(({ repeated }) => repeated) && phase.kind === 'progressive' ? 'soft' : phase.kind;
      return { n: runs[index].first + offset, scan, phase, reading };
    }),
  );
}
