// Modes 2 and 7, which reach any lower rate. Of all the ways to drop enough frames that keep the rest near their own
// moments, they take the one that loses the least change.
import type { Job } from '../../../engine/clip.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import { divide, nearestRational, rational, type Rational, toNumber } from '../../../engine/rational.ts';
import { UserError } from '../../../platform/errors.ts';
import type { Change } from './metrics.ts';
import type { TDecimateArguments } from './params.ts';
import type { Plan } from './plan.ts';

/** The frames that are planned at once, unless `m2PA` says all. */
const STRETCH = 100;
/** How far a stretch's start may move to suit the duplicates. */
const MOST_SHIFT = 25;
/** How many frames of the result the picture may be early or late by. */
const [TIGHT, LOOSE] = [1, 2];
/** A stretch may start exactly a frame out, which rounding must not make too far. */
const ROUNDING = 1e-6;
/** In percent of change for each frame of drift, squared: it only decides between drops that are as good as equal. */
const DRIFT_COST = 1e-4;
/** More than any number of ordinary drops can cost. */
const FORCED = 1e9;

/** 23.976 and its like mean the rates of NTSC. */
function exactRate(rate: number): Rational {
  const whole = Math.round(rate * 1.001);
  const isNtsc = whole > 10 && Math.abs(rate - whole / 1.001) < 0.0015;
  return isNtsc ? rational(whole * 1000, 1001) : nearestRational(rate);
}

/** The new rate's share of the clip's. */
export function shareKept({ clip, mode, rate }: TDecimateArguments): Rational {
  const { fps } = clip.timeline;
  if (!fps) throw new UserError(`mode ${mode} needs a clip with a constant frame rate.`);
  const share = divide(exactRate(rate), fps);
  if (toNumber(share) < 1) return share;
  throw new UserError(`rate must be below the clip's ${Number(toNumber(fps).toFixed(3))}, got ${rate}.`);
}

/**
 * Keeps `count` of the frames, which have these costs to drop. Before frame `i`, the number kept must be within `slack`
 * of `due(i)`. Gives the places of those that are kept.
 */
function cheapestToKeep(costs: readonly number[], count: number, due: (i: number) => number, slack: number): number[] {
  const states = Math.floor(2 * slack) + 1;
  const fewest = (i: number) => Math.ceil(due(i) - slack);
  const wasKept = new Uint8Array(costs.length * states);
  let totals = Array.from({ length: states }, (_, state) => (fewest(0) + state === 0 ? 0 : Infinity));
  costs.forEach((cost, i) => {
    const before = totals;
    const totalWith = (kept: number) => before[kept - fewest(i)] ?? Infinity;
    totals = before.map((_, state) => {
      const kept = fewest(i + 1) + state;
      if (kept > due(i + 1) + slack) return Infinity;
      const [keeping, dropping] = [totalWith(kept - 1), totalWith(kept) + cost];
      wasKept[i * states + state] = Number(keeping <= dropping);
      return Math.min(keeping, dropping) + DRIFT_COST * (kept - due(i + 1)) ** 2;
    });
  });
  const places: number[] = [];
  for (let i = costs.length - 1; i >= 0; i--) {
    if (wasKept[i * states + count - places.length - fewest(i + 1)]) places.push(i);
  }
  return places.reverse();
}

/** Mode 7 sees no difference among duplicates, nor among frames that are plainly new. */
function dropCost({ mode, chroma, dupThresh, vidThresh }: TDecimateArguments, { overrides }: Plan) {
  const [least, most] = mode === 7 ? [dupThresh ?? (chroma ? 0.4 : 0.5), vidThresh ?? (chroma ? 3.5 : 4)] : [0, 100];
  return ({ n, percent }: Change): number => {
    const forced = overrides.drop[n];
    if (forced !== undefined) return forced ? -FORCED : FORCED;
    return n === 0 ? most : Math.min(Math.max(percent, least), most);
  };
}

export interface RatePlan {
  readonly length: number;
  /** For each stretch, the number of its first frame in the result, and the frames that it shows. */
  readonly stretches: Measurement<{ readonly start: number; readonly shown: readonly number[] }>;
  /** The stretch that an input frame is in, or the one after that. */
  stretchNear(frame: number): number;
  /** The input frame that frame `n` of the result shows. */
  frameOf(job: Job, n: number): Promise<number>;
}

export function planRate(args: TDecimateArguments, plan: Plan): RatePlan {
  const { numFrames } = args.clip;
  const { num, den } = shareKept(args);
  const share = num / den;
  const length = Math.floor((numFrames * num) / den);
  const size = args.m2PA ? numFrames : STRETCH;
  const count = Math.max(1, Math.floor(numFrames / size));
  const slack = Math.max(args.mode === 7 ? TIGHT : LOOSE, (args.maxndl ?? 0) * (1 - share) + 1) + ROUNDING;
  const costOf = dropCost(args, plan);
  const costsOf = async (job: Job, first: number, end: number) =>
    (await Promise.all(Array.from({ length: end - first }, (_, i) => plan.changes.get(job, first + i)))).map(costOf);

  /** A stretch starts just after a duplicate, or on a new picture where those are the rarer. */
  async function startOf(job: Job, index: number): Promise<number> {
    const reach = Math.min(Math.ceil(1 / Math.min(share, 1 - share)), MOST_SHIFT);
    const costs = await costsOf(job, index * size, index * size + reach);
    return index * size + (share > 1 / 2 ? costs.indexOf(Math.min(...costs)) + 1 : costs.indexOf(Math.max(...costs)));
  }

  // At such places a steady pattern always has much the same drift. Counting from that at the first of them keeps the
  // rounding from giving a stretch one drop more or fewer than it has duplicates.
  async function borderAt(job: Job, index: number): Promise<{ frame: number; kept: number }> {
    if (index === 0 || index === count) return index === 0 ? { frame: 0, kept: 0 } : { frame: numFrames, kept: length };
    const [first, frame] = await Promise.all([startOf(job, 1), startOf(job, index)]);
    return { frame, kept: Math.min(Math.round(first * share) + Math.round((frame - first) * share), length) };
  }

  const stretches = measurement({ inputs: [plan.changes], length: count }, async (index, job) => {
    const [from, to] = [await borderAt(job, index), await borderAt(job, index + 1)];
    const costs: number[] = [];
    for (let first = from.frame; first < to.frame; first += STRETCH) {
      costs.push(...(await costsOf(job, first, Math.min(first + STRETCH, to.frame))));
    }
    const due = (i: number) => (from.frame + i) * share - from.kept;
    const places = cheapestToKeep(costs, to.kept - from.kept, due, slack);
    return { start: from.kept, shown: places.map((place) => from.frame + place) };
  });

  const stretchNear = (frame: number) => Math.min(Math.floor(frame / size), count - 1);
  async function frameOf(job: Job, n: number): Promise<number> {
    for (let index = stretchNear(n / share); ;) {
      const { start, shown } = await stretches.get(job, index);
      if (n >= start && n < start + shown.length) return shown[n - start];
      index += n < start ? -1 : 1;
    }
  }
  return { length, stretches, stretchNear, frameOf };
}
