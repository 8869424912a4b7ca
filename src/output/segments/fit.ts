// Finds the quality at which the segments of an encode add up to a size. The first segments are spread over the clip,
// so that they are a sample of it, and each round corrects the quality by what the earlier ones took. A segment is made
// again only if it is far from the quality of the rest, or if the sum cannot be met otherwise.
import { sum } from '../../engine/statistics.ts';

/** A quality counts in steps like x264's CRF, of which about six halve the size. */
export interface Aim {
  /** The sum must lie between these, in bytes. */
  readonly least: number;
  readonly most: number;
  readonly best: number;
  readonly worst: number;
  readonly guess: number;
}

export interface Round {
  readonly indices: readonly number[];
  readonly step: number;
}

interface Attempt {
  readonly step: number;
  readonly bytes: number;
}

/** How many steps halve the size: as a rule, and the least and the most that a measurement is trusted with. */
const HALVING = { usual: 6, least: 2, most: 40 };
/** Segments that are this many steps from the common quality do not stand out. */
const DRIFT = 1.5;
/** After this many rounds of corrections only the sum counts, and after the second number only its upper bound. */
const [EVEN_ROUNDS, PATIENCE] = [3, 12];
const GOLDEN = (Math.sqrt(5) - 1) / 2;

const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

function halvingBetween(a: Attempt, b: Attempt): number {
  const halving = (b.step - a.step) / Math.log2(a.bytes / b.bytes);
  return halving > 0 ? clamp(halving, HALVING.least, HALVING.most) : HALVING.most;
}

export class SizeFit {
  /** Of each segment. The last is the one that is stored. */
  private readonly attempts: Attempt[][];
  /** Any run of these is spread evenly over the clip. */
  private readonly order: number[];
  private corrections = 0;

  constructor(
    count: number,
    private readonly aim: Aim,
    private readonly workers: number,
  ) {
    this.attempts = Array.from({ length: count }, () => []);
    const rank = (index: number) => ((index + 1) * GOLDEN) % 1;
    this.order = [...this.attempts.keys()].sort((a, b) => rank(a) - rank(b));
  }

  get bytes(): number {
    return sum(this.attempts.map((own) => own.at(-1)?.bytes ?? 0));
  }

  record(index: number, step: number, bytes: number): void {
    this.attempts[index].push({ step, bytes });
  }

  /** What to encode now. Undefined once the sum is met, or cannot be. */
  next(): Round | undefined {
    const { order, attempts, aim, workers } = this;
    const missing = order.filter((index) => attempts[index].length === 0);
    const made = order.filter((index) => attempts[index].length > 0);
    if (made.length === 0) return { indices: missing.slice(0, workers), step: aim.guess };
    const common = this.stepFor(order);
    const strays = made.filter((index) => Math.abs(this.stored(index).step - common) > DRIFT);
    if (missing.length === 0) return this.correction(common, strays);
    // How size follows quality is learnt only by making a segment twice, and these must be made again anyway.
    const isLearnt = attempts.some(({ length }) => length > 1);
    if (!isLearnt && strays.length === made.length) return { indices: strays.slice(0, workers), step: common };
    const count = workers * Math.ceil(Math.min(made.length, order.length / 8) / workers);
    const step = clamp(this.stepFor([...strays, ...missing]), common - DRIFT / 2, common + DRIFT / 2);
    return { indices: missing.slice(0, count), step };
  }

  private correction(common: number, strays: readonly number[]): Round | undefined {
    const { aim, bytes } = this;
    const indices = ++this.corrections > EVEN_ROUNDS ? [] : [...strays];
    const isOver = bytes > aim.most;
    const isMet = !isOver && (bytes >= aim.least || this.corrections > PATIENCE);
    if (isMet && indices.length === 0) return undefined;
    const bound = isOver ? aim.worst : aim.best;
    const distance = (index: number) => Math.abs(this.stored(index).step - bound);
    const spare = this.order.filter((index) => !indices.includes(index) && distance(index) > 0);
    // Those that have most to give come first.
    for (const index of spare.sort((a, b) => distance(b) - distance(a))) {
      if (indices.length > 0 && this.suffices(indices, common)) break;
      indices.push(index);
    }
    return indices.length > 0 ? { indices, step: this.stepFor(indices) } : undefined;
  }

  private suffices(indices: readonly number[], common: number): boolean {
    const step = this.stepFor(indices);
    return Math.abs(step - common) <= DRIFT / 2 && step > this.aim.best && step < this.aim.worst;
  }

  private stored(index: number): Attempt {
    return this.attempts[index][this.attempts[index].length - 1];
  }

  /** The step at which these segments would bring the sum to its aim, with all others as they are. */
  private stepFor(indices: readonly number[]): number {
    const { aim, attempts } = this;
    const target = ((aim.least + aim.most) / 2) * 0.97 ** Math.max(this.corrections - PATIENCE, 0);
    const known = indices.filter((index) => attempts[index].length > 0);
    const made = this.order.filter((index) => attempts[index].length > 0);
    const room = target - this.bytes + sum(known.map((index) => this.stored(index).bytes));
    const measured = attempts.filter(({ length }) => length > 1).map((own) => halvingBetween(own[0], own[1]));
    const halving = measured.length > 0 ? sum(measured) / measured.length : HALVING.usual;
    const bytesAt = (step: number) => {
      const bytesOf = (some: readonly number[]) => sum(some.map((index) => predicted(attempts[index], step, halving)));
      return bytesOf(known) + ((indices.length - known.length) * bytesOf(made)) / made.length;
    };
    let [low, high] = [aim.best, aim.worst];
    if (bytesAt(low) <= room) return low;
    while (high - low > 0.004)
      [low, high] = bytesAt((low + high) / 2) > room ? [(low + high) / 2, high] : [low, (low + high) / 2];
    return high;
  }
}

/** Along the line between the attempts on either side of a step, or on from the nearest two. */
function predicted(attempts: readonly Attempt[], step: number, usualHalving: number): number {
  const [nearest, ...rest] = attempts.toSorted((a, b) => Math.abs(a.step - step) - Math.abs(b.step - step));
  const across = rest.find((other) => (other.step - step) * (nearest.step - step) < 0);
  if (across)
    return nearest.bytes * (across.bytes / nearest.bytes) ** ((step - nearest.step) / (across.step - nearest.step));
  const other = rest.find((each) => Math.abs(each.step - nearest.step) > 0.3);
  return nearest.bytes * 2 ** ((nearest.step - step) / (other ? halvingBetween(nearest, other) : usualHalving));
}
