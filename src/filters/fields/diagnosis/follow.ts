import {
  hasClearSplit,
  isOnlyBlemished,
  type Order,
  type Phase,
  phaseCosts,
  phasesOf,
  trustInSplits,
} from './cadences.ts';
import type { Reading } from './readings.ts';

// What it costs to leave a cadence, against about 1 for each field that contradicts it.
const EDIT_COST = 4;
const KIND_COST = 8;
/** What each kind must earn before it is believed. Without evidence, video is left alone. */
const DOUBT = { progressive: 0, interlaced: 0.5, shifted: 1.5, telecined: 1.5 };
/** Whole frames that repeat fit a pulldown as well as they fit none, so with no split at all it must earn more. */
const UNSPLIT_DOUBT = 4;
const OTHER_ORDER_DOUBT = 0.25;

/** The cost of each step from one phase to another. Across a gap, a cadence may be anywhere in its cycle. */
function stepCosts(phases: readonly Phase[], gap: boolean): number[][] {
  return phases.map((to, index) =>
    phases.map((from) => {
      const alike = from.kind === to.kind && (from.order === to.order || to.kind === 'progressive');
      if (!alike) return (gap ? EDIT_COST : KIND_COST) + DOUBT[to.kind];
      return gap || from.next === index ? 0 : EDIT_COST;
    }),
  );
}

/**
 * Gives each frame of some runs of readings its phase, so that the contradictions and the changes of cadence cost the
 * least in all (Viterbi's algorithm). Still stretches thus carry on the cadence around them. Ties go to the first order.
 */
export function followCadence(runs: readonly (readonly Reading[])[], orders: readonly Order[]): Phase[] {
  const isStill = isOnlyBlemished(runs.flat());
  const trust = trustInSplits(runs.flat());
  const phases = phasesOf(orders);
  const [within, across] = [false, true].map((gap) => stepCosts(phases, gap));
  const length = runs.reduce((sum, run) => sum + run.length, 0);
  const origins = new Uint8Array(length * phases.length);
  const doubt = hasClearSplit(runs.flat()) ? 1 : UNSPLIT_DOUBT;
  let totals = phases.map(({ kind, order }) => doubt * DOUBT[kind] + (order === orders[0] ? 0 : OTHER_ORDER_DOUBT));
  let filled = 0;
  for (const run of runs) {
    run.forEach((_, index) => {
      const steps = index === 0 ? across : within;
      const costs = isStill ? phases.map(() => 0) : phaseCosts(phases, run, index, trust);
      totals = costs.map((cost, to) => {
        let best = 0;
        for (let from = 1; from < phases.length; from++) {
          if (totals[from] + steps[to][from] < totals[best] + steps[to][best]) best = from;
        }
        origins[filled++] = best;
        return totals[best] + steps[to][best] + cost;
      });
    });
  }
  const path = new Array<Phase>(length);
  for (let n = length - 1, phase = totals.indexOf(Math.min(...totals)); n >= 0; n--) {
    path[n] = phases[phase];
    phase = origins[n * phases.length + phase];
  }
  return path;
}
