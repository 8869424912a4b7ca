// Where a capture shows the black beside the picture, each row's start can be read off, however slowly it drifts.
import { kernels } from '#kernels/jitter';
import type { Job } from '../../../engine/clip.ts';
import { at, type Plane } from '../../../engine/frame.ts';
import { floatsAt } from '../../../engine/measurement.ts';
import { median } from '../../../engine/statistics.ts';
import { addTo, bandsOf, powerOf, type Rows } from './rows.ts';

/** Shares of the width: the widest black side, and the furthest that a row's edge may be from the others'. */
const WIDEST = 0.16;
const FURTHEST = 0.02;
/** Of the rows. In the others the picture is as dark as its side. */
const FEWEST = 0.7;
/** An edge's own errors, as a variance: the least in any band, and what is left of those in the finest band in each next one. */
const LEAST_ERROR = 0.002;
const ERROR_FALLS = 0.7;

/** How far right of the picture's side each row's left or right end is. NaN in a row that has none, and in all if few have. */
export async function blackEdge(job: Job, picture: Plane, right: boolean): Promise<Rows> {
  const { width, height } = picture;
  const address = job.scratch(4 * height);
  await job.run(kernels.findEdge(address, ...at(picture), width, height, Math.floor(WIDEST * width), right));
  const found = floatsAt(job, address, height).map((x) => (right ? -x : x));
  const usual = median([...found].filter(Number.isFinite)) ?? NaN;
  const edge = found.map((x) => (Math.abs(x - usual) <= FURTHEST * width ? x : NaN));
  return edge.filter(Number.isFinite).length >= FEWEST * height ? edge : edge.fill(NaN);
}

/** A line is drawn across each gap. Undefined if there is nothing else. */
export function bridged(rows: Rows): Rows | undefined {
  let last = -1;
  for (let y = 0; y < rows.length; y++) {
    if (Number.isNaN(rows[y])) continue;
    const step = last < 0 ? 0 : (rows[y] - rows[last]) / (y - last);
    for (let gap = last + 1; gap < y; gap++) rows[gap] = rows[y] - step * (y - gap);
    last = y;
  }
  return last < 0 ? undefined : rows.fill(rows[last], last);
}

/** The mean of the rows that have an edge. */
function placeOf(edge: Rows): number {
  let [total, count] = [0, 0];
  for (const x of edge) {
    if (Number.isNaN(x)) continue;
    total += x;
    count++;
  }
  return total / count;
}

/** What must be added to `shifts` to straighten the edge of frame `own`, as far as that stands out from the edge's noise. */
export function leftByEdge(edges: readonly Rows[], own: number, shifts: Rows): Rows {
  const place = median(edges.map(placeOf).filter(Number.isFinite)) ?? NaN;
  const left = bridged(edges[own].map((x, y) => x - place - shifts[y]));
  const result = new Float32Array(shifts.length);
  if (!left) return result;
  const bands = bandsOf(left);
  // The picture itself places rows so well against their neighbours that the finest band is all noise.
  const noise = powerOf(bands[0]);
  bands.forEach((band, index) => {
    const [power, error] = [powerOf(band), LEAST_ERROR + noise * ERROR_FALLS ** index];
    if (power > error) addTo(result, band, 1 - error / power);
  });
  return result;
}
