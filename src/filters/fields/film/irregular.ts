// Dropping frames that repeat in no pattern. Only a pass over the whole clip can tell how many are left.
import { type Clip, deriveClip } from '../../../engine/clip.ts';
import type { AnalysisContext } from '../../../engine/measurement.ts';
import { rational, toNumber } from '../../../engine/rational.ts';
import { steadyRuns } from '../../../engine/timeline-edits.ts';
import { constantTimeline, durationOf, reframeTimeline, variableTimeline } from '../../../engine/timeline.ts';
import { distancesFrom, type Series, seriesOf } from '../diagnosis/distances.ts';
import { stretchTimeline } from '../stretches.ts';
import { RATES } from './conversions.ts';
import { MOVING, repeatsIn } from './repeats.ts';
import { stepTo } from './track.ts';

/** Evening out may move a picture by this many, which nobody sees against the sound. */
const SLACK = 2.5;
/** A pause of this many frames hides repeats too. */
const PAUSE = 8;

function framesToKeep(series: Series): number[] {
  const repeats = repeatsIn(series);
  const isStill = (k: number) => !repeats[k] && stepTo(series, k) < MOVING / 10;
  const moving = repeats.filter((_, k) => !isStill(k));
  const share = moving.filter((repeat) => !repeat).length / (moving.length || 1);
  let [paused, owed] = [0, 0];
  return [...repeats.keys()].filter((k) => {
    paused = isStill(k) ? paused + 1 : 0;
    if (paused < PAUSE || share === 0) return !repeats[k];
    // A long pause keeps the pace of the rest.
    owed += share;
    return owed >= 1 && owed-- > 0;
  });
}

export async function withoutRepeats(clip: Clip, context: AnalysisContext): Promise<Clip> {
  const kept = framesToKeep(seriesOf(await distancesFrom(clip, 0).read(context), 'progressive'));
  if (kept.length === clip.numFrames) return clip;
  const edges = steadyRuns(variableTimeline([...kept, clip.numFrames], rational(1)), SLACK);
  const stretches = edges.slice(1).map((end, index) => ({ first: kept[edges[index]], count: end - edges[index] }));
  const seconds = toNumber(durationOf(clip.timeline));
  const miss = (rate: (typeof RATES)['24']) => Math.abs(toNumber(rate) * seconds - kept.length);
  const [usual] = Object.values(RATES).toSorted((a, b) => miss(a) - miss(b));
  const timeline =
    stretches.length === 1 && miss(usual) < 1
      ? reframeTimeline(clip.timeline, constantTimeline(kept.length, usual))
      : stretchTimeline(clip.timeline, stretches).timeline;
  return deriveClip(clip, { timeline }, (n, job) => job.frame(clip, kept[n]));
}
