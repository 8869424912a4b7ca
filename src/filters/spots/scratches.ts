// Scratches on film: thin, straight lines from the top of the picture to the bottom, which stay while the picture moves.
import { kernels } from '#kernels/spots';
import { type Clip, createClip, deriveClip, type Job } from '../../engine/clip.ts';
import { formatNamed } from '../../engine/format.ts';
import { at, rowSamples, type Samples } from '../../engine/frame.ts';
import { type Measurement, measurement } from '../../engine/measurement.ts';
import { median, sum } from '../../engine/statistics.ts';
import { copyPlane } from '../copy-plane.ts';
import { widened } from '../motion/pictures.ts';
import { cutsOf, valuesInScene } from '../repair/scenes.ts';
import { LEVEL } from './comparison.ts';

export interface Scratch {
  /** Its middle column, half way down, and how many columns it drifts from top to bottom. */
  readonly column: number;
  readonly drift: number;
  /** How many columns to the left and to the right the first whole ones are. */
  readonly sides: readonly [number, number];
  /** Positive if it is bright. */
  readonly contrast: number;
  /** In how many bands of rows it is seen. */
  readonly bands: number;
}

/** For each band of rows, the mean of each column. */
type Profiles = readonly Samples[];
type Place = Pick<Scratch, 'column' | 'drift' | 'bands'>;

const BANDS = 12;
const DRIFTS = [0, -1, 1, -2, 2, -4, 4];
const FAINTEST = 3 * LEVEL;
/** A scratch is seen in this many bands, and is plainly missing from no more than that. */
const [SEEN_IN, MISSING_FROM] = [7, 1];
/** More lines than this are a fence or a curtain. */
const MOST_SCRATCHES = 12;
/** Frames each way in which it must last, and the columns that it may wander. */
const [REACH, WANDER] = [5, 4];
/** Columns on each side that tell how busy the picture is, and how it moves. */
const SURROUNDINGS = 24;

const bandTop = (band: number, height: number) => Math.floor((band * height) / BANDS);
const columnIn = (band: number, { column, drift }: Pick<Scratch, 'column' | 'drift'>) =>
  column + Math.round(drift * ((band + 0.5) / BANDS - 0.5));
/** How far from its middle the widest scratch is over. */
const flankOf = (width: number) => Math.max(3, Math.round(width / 240));

function profilesOf(clip: Clip): Clip {
  const pictures = widened(clip);
  const shape = { format: formatNamed('GRAYS'), width: clip.width, height: BANDS };
  return createClip({ ...clip, ...shape, reads: [pictures] }, async (n, job) => {
    const [picture] = (await job.frame(pictures, n)).planes;
    const means = job.plane(shape, 4);
    await job.run(
      Array.from({ length: BANDS }, (_, band) => {
        const rows = [bandTop(band, clip.height), bandTop(band + 1, clip.height)] as const;
        return kernels.columnMeans(means.address + band * means.stride, ...at(picture), clip.width, ...rows);
      }),
    );
    return { planes: [means] };
  });
}

async function profilesAt(job: Job, profiles: Clip, n: number): Promise<Profiles> {
  const [plane] = (await job.frame(profiles, n)).planes;
  return Array.from({ length: BANDS }, (_, band) => rowSamples(plane, profiles.format, band));
}

/** How far each column is above both flanks, or below both, and the mean size of that in its surroundings. */
function ridgesOf(means: Samples, flank: number) {
  const [heights, usual] = [new Float32Array(means.length), new Float32Array(means.length)];
  const sums = new Float32Array(means.length + 1);
  for (let x = flank; x < means.length; x++) {
    const left = means[x] - means[x - flank];
    const right = x + flank < means.length ? means[x] - means[x + flank] : 0;
    heights[x] = left * right <= 0 ? 0 : Math.abs(left) < Math.abs(right) ? left : right;
    sums[x + 1] = sums[x] + Math.abs(heights[x]);
  }
  for (let x = 0; x < means.length; x++) {
    const around = sums[Math.min(x + SURROUNDINGS, means.length)] - sums[Math.max(x - SURROUNDINGS, 0)];
    usual[x] = around / (2 * SURROUNDINGS);
  }
  return { heights, usual };
}

/** The line at this place, if it is thin, and has much the same picture on both sides. */
function lineAt(profiles: Profiles, place: Place, flank: number): Scratch | undefined {
  const overBands = (value: (means: Samples, x: number) => number) =>
    median(profiles.map((means, band) => value(means, columnIn(band, place)))) ?? 0;
  const riseAt = (dx: number) =>
    overBands((means, x) => means[x + dx] - (means[x - flank - 1] + means[x + flank + 1]) / 2);
  const contrast = riseAt(0);
  // A railing has more bars beside it, and the bright rim of a border has black on one side.
  for (let steps = flank; steps <= 2 * flank + 2; steps++) {
    if (Math.max(Math.abs(riseAt(-steps)), Math.abs(riseAt(steps))) >= Math.abs(contrast) / 3) return undefined;
  }
  const [left, right] = [-1, 1].map((way) => {
    let steps = 1;
    while (steps <= flank && riseAt(way * steps) / contrast > 0.12) steps++;
    return steps + Number(place.drift !== 0);
  });
  return { ...place, sides: [left, right], contrast };
}

function linesIn(profiles: Profiles, faintest: number): Scratch[] {
  const width = profiles[0].length;
  const flank = flankOf(width);
  const ridges = profiles.map((means) => ridgesOf(means, flank));
  const shifts = DRIFTS.map((drift) => profiles.map((_, band) => columnIn(band, { column: 0, drift })));
  const candidates: (Place & { strength: number })[] = [];
  const margin = Math.max(2 * flank + 4, width >> 5);
  for (let column = margin; column < width - margin; column++) {
    let [lean, near] = [0, 0];
    for (const { heights, usual } of ridges) {
      lean += heights[column];
      if (Math.abs(heights[column]) > faintest + usual[column]) near++;
    }
    for (let turn = 0; turn < DRIFTS.length && near >= SEEN_IN / 2; turn++) {
      const along = ridges.map(({ heights }, band) => Math.sign(lean) * heights[column + shifts[turn][band]]);
      const strength = median(along) ?? 0;
      const seen = along.filter((height, band) => height > faintest + ridges[band].usual[column]);
      // White does not show on white, nor black on black.
      const canShow = (band: number) => Math.sign(lean) * (profiles[band][column] - 120 * LEVEL) < 80 * LEVEL;
      const missing = along.filter(
        (height, band) => height < strength / 5 - ridges[band].usual[column] && canShow(band),
      );
      if (seen.length < SEEN_IN || missing.length > MISSING_FROM) continue;
      // The middle of a wide line has more of it on both sides.
      const beside = sum(ridges.map(({ heights }) => Math.sign(lean) * (heights[column - 1] + heights[column + 1])));
      candidates.push({
        column,
        drift: DRIFTS[turn],
        bands: seen.length,
        strength: (sum(along) + beside / 4) * (turn ? 0.95 : 1),
      });
    }
  }
  const lines: Scratch[] = [];
  for (const { column, drift, bands } of candidates.sort((a, b) => b.strength - a.strength)) {
    if (lines.some((line) => Math.abs(line.column - column) <= flank)) continue;
    const line = lineAt(profiles, { column, drift, bands }, flank);
    if (line) lines.push(line);
  }
  return lines.length > MOST_SCRATCHES ? [] : lines;
}

/** How far the picture on both sides of a column differs from that `shift` columns further in another frame. */
function misfit(own: Profiles, other: Profiles, column: number, shift: number): number {
  const width = own[0].length;
  let [total, count] = [0, 0];
  for (
    let x = Math.max(column - SURROUNDINGS, 1, 1 - shift);
    x < Math.min(column + SURROUNDINGS, width, width - shift);
    x++
  ) {
    if (Math.abs(x - column) <= flankOf(width) + WANDER + 1) continue;
    for (let band = 0; band < BANDS; band++, count++) {
      total += Math.abs(own[band][x] - own[band][x - 1] - other[band][x + shift] + other[band][x + shift - 1]);
    }
  }
  return count > 0 ? total / count : Infinity;
}

/** A pole or a wire goes where the picture goes. `other` is a line in the frame `theirs`. */
function goesWithPicture(line: Scratch, other: Scratch, ours: Profiles, theirs: Profiles): boolean {
  const shift = other.column - line.column;
  if (Math.abs(shift) > SURROUNDINGS) return false;
  const misfitAt = (by: number) => misfit(ours, theirs, line.column, by);
  const there = misfitAt(shift);
  if (shift !== 0) {
    const shifts = Array.from({ length: 2 * SURROUNDINGS + 1 }, (_, index) => index - SURROUNDINGS);
    return there < 0.8 * misfitAt(0) && shifts.every((by) => there <= 1.25 * misfitAt(by));
  }
  // Where nothing moves or changes at all, only a line that crosses everything is a scratch.
  const isSame =
    Math.abs(other.contrast / line.contrast - 1) < 0.1 && there <= 0.4 * Math.min(misfitAt(-1), misfitAt(1));
  return isSame && line.bands < BANDS - 1;
}

/** The scratches of each frame. `amount` above 1 takes in fainter ones. */
export function scratchesOf(clip: Clip, amount: number): Measurement<readonly Scratch[]> {
  const length = clip.numFrames;
  if (Math.min(clip.width, clip.height) < 4 * BANDS) return measurement({ inputs: [], length }, async () => []);
  const [profiles, cuts] = [profilesOf(clip), cutsOf(clip)];
  const lines = measurement({ inputs: [profiles], length }, async (n, job) =>
    linesIn(await profilesAt(job, profiles, n), FAINTEST / amount),
  );
  return measurement({ inputs: [profiles, lines, cuts], length }, async (n, job) => {
    const found = await lines.get(job, n);
    if (found.length === 0) return found;
    const { values, own } = await valuesInScene(job, lines, cuts, n, REACH);
    const frames = await Promise.all(values.map((_, index) => profilesAt(job, profiles, n - own + index)));
    return found.filter((line) => {
      const kin = values.map((others) => others.filter(({ contrast }) => contrast * line.contrast > 0));
      const lasting = kin.filter((others) => others.some(({ column }) => Math.abs(column - line.column) <= WANDER));
      const carried = kin.filter(
        (others, index) =>
          index !== own && others.some((other) => goesWithPicture(line, other, frames[own], frames[index])),
      );
      return 2 * lasting.length >= values.length && 2 * carried.length < lasting.length;
    });
  });
}

export function removeScratches(clip: Clip, amount: number): Clip {
  const scratches = scratchesOf(clip, amount);
  return deriveClip(clip, { reads: [clip, scratches] }, async (n, job) => {
    const [frame, found] = await Promise.all([job.frame(clip, n), scratches.get(job, n)]);
    if (found.length === 0) return frame;
    const planes = job.planes(clip);
    const work = planes.flatMap((plane, index) => {
      const { address, stride, width, height } = plane;
      const subW = index === 0 ? 0 : clip.format.subW;
      const levelling = found.flatMap((scratch) =>
        Array.from({ length: BANDS }, (_, band) => {
          const [top, column] = [bandTop(band, height), columnIn(band, scratch)];
          const left = Math.max(((column - scratch.sides[0] + 1) >> subW) - 1, 0);
          const right = Math.min(((column + scratch.sides[1] - 1) >> subW) + 1, width - 1);
          const rows = bandTop(band + 1, height) - top;
          return kernels.unscratch(address + top * stride, stride, width, rows, clip.format.bits, left, right);
        }),
      );
      return [copyPlane(plane, frame.planes[index]), ...levelling];
    });
    await job.run(work);
    return { planes, props: frame.props };
  });
}
