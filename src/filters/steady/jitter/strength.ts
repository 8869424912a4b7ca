// How strong a scene's jitter is. It is told from motion by two signs: it jumps from frame to frame, and it is the
// same from the left of a row to the right.
import type { Clip } from '../../../engine/clip.ts';
import { type Measurement, measurement } from '../../../engine/measurement.ts';
import { keptFor } from '../../../engine/node.ts';
import { median, sum } from '../../../engine/statistics.ts';
import { bridged } from './black-edge.ts';
import { isUnrelated, movesOf, placesOf } from './measure.ts';
import { addTo, bandsOf, meanProduct, powerOf, type Rows, rowsAt, sampledAt, waves } from './rows.ts';

/** Mean products of two series, in pixels squared. */
type Products = readonly [first: number, both: number, second: number];

/** What one frame says, with those before and after it. */
export interface Signs {
  /** The variance of the jitter that single frames show. */
  readonly quick: number;
  /** For each band of the rest, its variance; and the products of it as the two halves see it. */
  readonly bands: readonly { readonly whole: number; readonly halves: Products }[];
  /** For the left and right black edge, the products of its moves and the picture's, and its own variance. */
  readonly edges: readonly ({ readonly moves: Products; readonly variance: number } | undefined)[];
}

const productsOf = (a: Rows, b: Rows): Products => [powerOf(a), meanProduct(a, b), powerOf(b)];

const wavesIn = (rows: Rows): Rows =>
  waves(bandsOf(rows)).reduce((all, band) => addTo(all, band), new Float32Array(rows.length));

/** Undefined at the ends of a scene. */
export const signsOf = (clip: Clip): Measurement<Signs | undefined> =>
  keptFor(clip, ['signs of jitter'], () => {
    const [places, moves] = [placesOf(clip), movesOf(clip)];
    return measurement({ inputs: [places, moves], length: clip.numFrames }, async (n, job) => {
      if (n === 0) return undefined;
      const around = (series: Clip) => Promise.all([n - 1, n].map((frame) => rowsAt(job, series, frame)));
      const [[before, after], [from, to]] = await Promise.all([around(moves), around(places)]);
      if (isUnrelated(before) || isUnrelated(after)) return undefined;
      const rows = before[0].map((down, y) => y + down);
      const change = (earlier: Rows, later: Rows) => addTo(sampledAt(later, rows), earlier, -1);
      // A difference has twice the variance, and a difference of differences six times.
      const [whole, left, right] = [1, 2, 3].map((part) =>
        bandsOf(change(before[part], after[part]).map((jump) => jump / Math.sqrt(6))),
      );
      const quick = change(from[0], to[0]);
      const edges = [1, 2].map((side) => {
        const moved = bridged(change(from[side], to[side]));
        const edge = moved && bridged(to[side].slice());
        if (!edge) return undefined;
        return {
          moves: productsOf(wavesIn(moved), wavesIn(addTo(quick.slice(), before[1]))),
          variance: powerOf(wavesIn(edge)),
        };
      });
      const bands = whole.map((all, band) => ({ whole: powerOf(all), halves: productsOf(left[band], right[band]) }));
      return { quick: powerOf(quick) / 2, bands, edges };
    });
  });

/** A mean that a few wild values do not carry away. */
function steadyMean(values: readonly number[]): number {
  const limit = 4 * (median(values.map(Math.abs)) ?? 0);
  return sum(values.map((value) => Math.max(-limit, Math.min(value, limit)))) / Math.max(1, values.length);
}

const meanOf = (all: readonly Products[]): number[] =>
  [0, 1, 2].map((part) => steadyMean(all.map((each) => each[part])));

const correlationOf = ([first, both, second]: readonly number[]): number => both / Math.sqrt(first * second + 1e-12);

export interface Strength {
  /** About how far rows are out of place. */
  readonly pixels: number;
  /** In each band, of what single frames do not show. */
  readonly variances: readonly number[];
  /** The black edge that moves with the picture: 0 for the left and 1 for the right. One that was drawn on later does not. */
  readonly side?: number;
}

/** Below this correlation, what two series share may be chance. */
const AGREEING = 0.5;
const EDGE_AGREEING = 0.65;

function bestEdge(signs: readonly Signs[]): { side: number; variance: number } | undefined {
  const sides = [0, 1].flatMap((side) => {
    const seen = signs.flatMap(({ edges }) => edges[side] ?? []);
    if (seen.length < Math.max(2, signs.length / 2)) return [];
    const products = meanOf(seen.map(({ moves }) => moves));
    const [, both, picture] = products;
    const agreement = both > picture / 2 ? correlationOf(products) : 0;
    return agreement < EDGE_AGREEING
      ? []
      : { side, agreement, variance: steadyMean(seen.map(({ variance }) => variance)) };
  });
  return sides.sort((a, b) => b.agreement - a.agreement)[0];
}

export function strengthOf(found: readonly (Signs | undefined)[]): Strength {
  const signs = found.filter((each) => each !== undefined);
  const bands = (signs.at(0)?.bands ?? []).map((_, band) => {
    const halves = meanOf(signs.map(({ bands }) => bands[band].halves));
    // Bands overlap, and a half with little detail sees less than there is, so both figures are too low.
    const variance = Math.max(0, Math.min(2 * steadyMean(signs.map(({ bands }) => bands[band].whole)), 3 * halves[1]));
    return { variance, certain: correlationOf(halves) > AGREEING ? halves[1] : 0 };
  });
  const variances = bands.map(({ variance }) => variance);
  // A camera can tilt and shift the whole picture too, so those count only as far as shorter waves bear them out.
  for (let band = waves(bands).length; band < bands.length; band++) {
    variances[band] = Math.min(variances[band], 2 * (variances[band - 1] ?? 0));
  }
  const edge = bestEdge(signs);
  // Bands overlap, so that their variances add up to about half of the whole.
  const inPicture =
    steadyMean(signs.map(({ quick }) => quick)) +
    2 *
      sum(
        waves(bands)
          .slice(0, -1)
          .map(({ certain }) => certain),
      );
  return { pixels: Math.sqrt(Math.max(inPicture, edge?.variance ?? 0)), variances, side: edge?.side };
}
