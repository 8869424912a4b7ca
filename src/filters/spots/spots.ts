// Damage that lasts for one frame: what dropouts and dirt have in common.
import { kernels } from '#kernels/spots';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { planeSize, type Size } from '../../engine/format.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import type { GraphNode } from '../../engine/node.ts';
import type { FieldOrder } from '../../engine/props.ts';
import { ramp } from '../../engine/statistics.ts';
import { widened } from '../motion/pictures.ts';
import { byField, fieldClip } from '../repair/by-field.ts';
import { isChroma } from '../std/pixel/sample-range.ts';
import { Comparison, LEVEL, SMALLEST, structOf } from './comparison.ts';
import { surroundingsIn } from './neighbours.ts';

// prettier-ignore
const FIELDS = [
  'start', 'area', 'left', 'top', 'width', 'height', 'contrast', 'step', 'closed', 'misfit', 'doubt', 'xx', 'xy', 'yy',
  'unlike', 'unlikeOnPath',
] as const;

/** Pixels that differ from both neighbouring frames. `Spot` in wasm/spots/layout.ts says what each number is. */
export type Spot = Readonly<Record<(typeof FIELDS)[number] | 'index' | 'noise', number>>;

/** A kind of damage. */
export interface SpotKind {
  readonly gather: typeof kernels.gatherSpecks;
  /** It may be in the colour alone. */
  readonly inColour: boolean;
  /** How many pixels beside a spot, and above and below it, may be damaged too. */
  readonly rim: readonly [across: number, down: number];
  /** How plainly a spot is of this kind, on the scale of `standingOut`, or 0 if it has the wrong shape. */
  clarity(spot: Spot, plane: Size): number;
  /** Tells the spots that are real things by the company that they keep, such as rain. */
  explainedBy?(all: readonly Spot[], plane: Size): (spot: Spot) => boolean;
}

/** How many times a spot's contrast is that of the errors around it. */
export function standingOut({ area, contrast, step, misfit, doubt, noise }: Spot): number {
  // Noise makes small spots only.
  const errors = Math.max(misfit + doubt / 5 - noise * ramp(area, 4, 16), noise / 2);
  return Math.sqrt(Math.abs(contrast) * Math.max(step, 0)) / (errors + LEVEL);
}

/** The columns or rows between two spots. */
export const gapBetween = (a: Spot, b: Spot): number =>
  Math.max(a.left - b.left - b.width, b.left - a.left - a.width, a.top - b.top - b.height, b.top - a.top - a.height);

/** The clarity that damage needs: in a frame that has a `plain` spot of it, and in one that may well be clean. */
export const CLARITY = { plain: 12, amongDamage: 5, alone: 7 };

/** So many spots also show that a frame is damaged, unless they are a few of those that a busy picture has. */
const MANY = 8;
const MOST_SPOTS = 2048;
const SEEKER_BYTES = 256;
/** The least that a spot stands out by: so much, and this many times the noise. */
const LEAST = { level: 10 * LEVEL, noise: 2.5 };
/** A frame that is this much brighter than both neighbours is a flash, in which nothing can be told from damage. */
const FLASH = 32 * LEVEL;
/** A spot is a real thing if its likeness differs by less than this share of its contrast. */
const ALIKE = 0.55;

/** The spots of one plane that are damage, with the list that holds their pixels. */
interface Damage {
  readonly comparison: Comparison;
  readonly list: number;
  readonly spots: readonly Spot[];
}

function spotsAt(records: Float32Array, indices: readonly number[], noise: number): Spot[] {
  return indices.map((index) => {
    const spot: Record<string, number> = { index, noise };
    FIELDS.forEach((name, field) => (spot[name] = records[index * FIELDS.length + field]));
    return spot as Spot;
  });
}

/** One long streak is much like any other, so its likeness says little. */
const isSlender = ({ width, height }: Spot) => width > 20 * height;

/** Little is lost if such a spot was real. Those at the sides are mostly things that come into view. */
const isSlight = ({ area, contrast, left, width }: Spot, plane: Size) =>
  area * Math.abs(contrast) < 400 * LEVEL && left > 0 && left + width < plane.width;

/** A thing that flies over a busy background breaks into a body and scraps, which must stay with it. */
const isPartOf = (scrap: Spot, body: Spot) =>
  body.area > scrap.area && body.contrast / scrap.contrast > 0.7 && gapBetween(scrap, body) < 2;

function isReal(spot: Spot): boolean {
  const { contrast, unlike, unlikeOnPath } = spot;
  const share = isSlender(spot) ? ALIKE / 3 : ALIKE;
  return Math.min(unlike, unlikeOnPath) < share * Math.abs(contrast);
}

/** The calls that look for each of these spots in the frames around. `others` are the other field's, if there is one. */
async function seekCalls(
  job: Job,
  { comparison, list, spots }: Damage,
  others: readonly number[],
): Promise<KernelCall[]> {
  const { address, plane, own, surroundings } = comparison;
  const scratch = job.scratch(SEEKER_BYTES);
  const reach = Math.min(Math.max(48, own.width >> 3), 128);
  const addressAt = async (offset: number) => (await surroundings.pictureAt(offset))?.[plane].address ?? 0;
  const sides = surroundings.neighbours.map(async ({ offset, planes }, side) => {
    const path = structOf(job, await Promise.all([-2, -1, 0, 1, 2, 3].map((times) => addressAt(times * offset))));
    return spots.flatMap((spot) => [
      kernels.resemble(address, list, spot.index, side, planes[plane].address, others.at(side) ?? 0, scratch),
      ...(Math.abs(offset) === 1
        ? [kernels.track(address, list, spot.index, side, path, isSlender(spot) ? reach >> 2 : reach, scratch)]
        : []),
    ]);
  });
  return (await Promise.all(sides)).flat();
}

async function damageIn(
  job: Job,
  comparison: Comparison,
  kind: SpotKind,
  amount: number,
  others: readonly number[],
): Promise<Damage> {
  const { own } = comparison;
  const mostPixels = (own.width * own.height) >> 2;
  const address = job.scratch(4 * FIELDS.length * MOST_SPOTS);
  const list = structOf(job, [address, job.scratch(4 * mostPixels), MOST_SPOTS, mostPixels]);
  await comparison.compareAll();
  if (comparison.glare > FLASH) return { comparison, list, spots: [] };
  const least = Math.min((LEAST.level + LEAST.noise * comparison.noise) / amount, 256 * LEVEL);
  const count = await job.run([...comparison.suspect(least), kind.gather(comparison.address, list, least)]);
  const records = new Float32Array(job.heap.memory.buffer, address, count * FIELDS.length);
  const all = spotsAt(records, [...Array(count).keys()], comparison.noise);
  const clearerThan = (bar: number) => (spot: Spot) => amount * kind.clarity(spot, own) > bar;
  const isExplained = kind.explainedBy?.(all, own);
  const likely = all.filter(clearerThan(CLARITY.amongDamage)).filter((spot) => !isExplained?.(spot));
  if (likely.length === 0) return { comparison, list, spots: [] };
  await job.run(await seekCalls(job, { comparison, list, spots: likely }, others));
  const indices = likely.map(({ index }) => index);
  const unreal = spotsAt(records, indices, comparison.noise).filter((spot) => !isReal(spot));
  const isDamaged = unreal.length >= Math.max(MANY, all.length / 5) || unreal.some(clearerThan(CLARITY.plain));
  const chosen = isDamaged ? unreal : unreal.filter((spot) => isSlight(spot, own) || clearerThan(CLARITY.alone)(spot));
  const chosenIndices = new Set(chosen.map(({ index }) => index));
  const staying = all.filter(({ index }) => !chosenIndices.has(index));
  return { comparison, list, spots: chosen.filter((spot) => !staying.some((other) => isPartOf(spot, other))) };
}

export interface SpotFinder {
  readonly reads: readonly GraphNode[];
  /** For each plane that is large enough. */
  find(job: Job, n: number): Promise<Damage[]>;
}

/**
 * Finds damage in a progressive clip, or in the fields of one parity. A thin line that moves passes from field to field,
 * so it is sought in `otherField` too.
 */
export function spotFinder(clip: Clip, kind: SpotKind, amount: number, otherField?: Clip): SpotFinder {
  const { reads, around } = surroundingsIn(clip);
  const otherPictures = otherField && widened(otherField);
  const usable = [0, 1, 2].slice(0, clip.format.numPlanes).filter((plane) => {
    const { width, height } = planeSize(clip, plane);
    return Math.min(width, height) >= SMALLEST;
  });
  return {
    reads: [...reads, ...(otherPictures ? [otherPictures] : [])],
    async find(job, n) {
      if (usable.length === 0) return [];
      const surroundings = await around(job, n);
      const { neighbours } = surroundings;
      if (neighbours.length === 0) return [];
      const others = otherPictures
        ? await Promise.all(neighbours.map(({ offset }) => job.frame(otherPictures, n + offset)))
        : [];
      const found = usable.map(async (plane) => {
        const comparison = new Comparison(job, clip, surroundings, plane);
        if (isChroma(clip.format, plane) && !kind.inColour) return { comparison, list: 0, spots: [] };
        const addresses = others.map((frame) => frame.planes[plane].address);
        return damageIn(job, comparison, kind, amount, addresses);
      });
      return Promise.all(found);
    },
  };
}

/** Fills the spots of one kind, and no other pixel. */
export function removeSpots(clip: Clip, order: FieldOrder, kind: SpotKind, amount: number): Clip {
  const { subW, subH } = clip.format;
  return byField(clip, order, (pictures, parity) => {
    const otherField = parity === undefined ? undefined : fieldClip(clip, 1 - parity);
    const { reads, find } = spotFinder(pictures, kind, amount, otherField);
    return deriveClip(pictures, { reads: [pictures, ...reads] }, async (n, job) => {
      const [frame, found] = await Promise.all([job.frame(pictures, n), find(job, n)]);
      const planes = frame.planes.map(async (source, plane) => {
        if (plane >= found.length) return source;
        const [{ comparison, list, spots }, first] = [found[plane], found[0]];
        const { address, noise } = comparison;
        const under = plane === 0 ? [] : first.spots;
        const marks = [
          ...under.map(({ index }) => kernels.markUnder(address, first.list, index, kind.rim[0], subW, subH)),
          ...spots.map(({ index }) => kernels.markSpot(address, list, index, ...kind.rim)),
        ];
        return comparison.mend(source, marks, 2 * LEVEL + noise);
      });
      return { planes: await Promise.all(planes), props: frame.props };
    });
  });
}
