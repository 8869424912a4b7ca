// The ways in which pictures can be spread over fields, and how badly each explains a frame.
import { median, sum } from '../../../engine/statistics.ts';
import type { Contest, FieldReading, Reading } from './readings.ts';

export type Order = 'tff' | 'bff';
export type Kind = 'progressive' | 'interlaced' | 'telecined' | 'shifted';

/** A field is the First, Middle or Last of a picture, or one of Video: a moment of its own. */
type Role = 'F' | 'M' | 'L' | 'V';

/** One frame's place in a cadence. */
export interface Phase {
  readonly kind: Kind;
  readonly order: Order;
  /** Of its two fields, in time. */
  readonly roles: string;
  /** Whether its first field shows the same picture as the first field of the frame before. */
  readonly duplicate: boolean;
  /** Its place in the list of phases, and that of the phase that follows it. */
  readonly index: number;
  readonly next: number;
}

const CADENCES: readonly [Kind, string][] = [
  ['progressive', 'FL'],
  ['interlaced', 'VV'],
  ['shifted', 'LF'],
  ['telecined', 'FL FM LF LF ML'],
  // The 2:3:3:2 pulldown of DV cameras.
  ['telecined', 'FL FM LF ML FL'],
];

/** Whether a frame's two fields show different moments. */
export const isSplit = (roles: string): boolean => roles === 'LF' || roles === 'VV';

export function phasesOf(orders: readonly Order[]): Phase[] {
  const phases: Phase[] = [];
  for (const order of orders) {
    for (const [kind, pattern] of CADENCES) {
      const frames = pattern.split(' ');
      const first = phases.length;
      frames.forEach((roles, index) => {
        const duplicate = frames.at(index - 1) === 'FM';
        phases.push({
          kind,
          order,
          roles,
          duplicate,
          index: first + index,
          next: first + ((index + 1) % frames.length),
        });
      });
    }
  }
  return phases;
}

/** The change at which a field's evidence counts half. */
const FAINT_CHANGE = 20;
/** Fields of one picture lean together at least this much, even in fine detail or noise. */
const CLEAR_LEAN = 0.35;
/** Noise leans no way. Evidence counts in full from this lean up. */
const SIGNAL_LEAN = 0.25;
/** A repeated field changes by less than this share of its neighbours' change. */
const REPEAT_SHARE = 0.5;
/** With noise or jitter it only changes less. That proves no repeat, but contradicts none. */
const NOISY_REPEAT = { from: 0.75, over: 0.4 };
/** A repeated field tells more than a lean, and shows even where combing does not. */
const REPEAT_COST = 2;
/** Compression smears a change into the fields beside it, by up to this share. */
const RESIDUE_SHARE = 0.1;
/** Video explains anything, so it must cost a little, or a held drawing would never be told from it. */
const VIDEO_COST = 0.1;
const VIDEO_LEAN_COST = 0.25;
/** Fields that were filmed apart have a split of at least this. */
const CLEAR_SPLIT = 0.15;
/** What pixels with no combing count towards a split of zero. */
const UNCOMBED_SHARE = 0.15;
/** The frames on either side whose splits show how much of one is chance. */
const CHANCE_REACH = 8;
/** Splits of random sign seldom add up to more than this many of their deviations. */
const CHANCE_DEVIATIONS = 2.5;
/** A still picture that jitters: its change is below this and grows less than this. */
const TREMBLING = { change: 4000, growth: 1.3 };
/** Faults that a frame's fields share make them lean together, so a clear split takes back this much of their word. */
const SPLIT_OVER_LEAN = 0.7;
/** How far all the splits must agree in their sign, from counting for nothing alone to counting in full. */
const AGREEMENT = { from: 0.6, over: 0.2 };

const ramp = (value: number, most = 1) => Math.max(0, Math.min(value, most));
const weightOf = (change: number) => change / (change + FAINT_CHANGE);
/** From -1, where only the earlier partner fits, to 1. */
const leanOf = ({ earlier, later }: Contest) => (later - earlier) / (later + earlier || 1);

/**
 * How much more the top field leans to the past than the bottom one. The fields of one picture lean alike, so this is
 * zero. If they were filmed apart, it is positive where the top one came first. Only combed pixels count, since rows
 * that were drawn in pairs also lean apart as they move up or down.
 */
export function splitOf({ fields: [top, bottom] }: Reading): number {
  const [a, b] = [top.across, bottom.across];
  const [topFirst, bottomFirst] = [a.combed.earlier + b.combed.later, a.combed.later + b.combed.earlier];
  const uncombed = a.earlier + a.later + b.earlier + b.later - topFirst - bottomFirst;
  return (topFirst - bottomFirst) / (topFirst + bottomFirst + UNCOMBED_SHARE * uncombed || 1);
}

export const changeOf = ({ fields: [top, bottom] }: Reading): number => (top.across.change + bottom.across.change) / 2;

/** From 0 for a still or merely noisy frame to 1. */
export function activityOf(reading: Reading): number {
  const leans = reading.fields.flatMap(({ backward, forward }) => [leanOf(backward), leanOf(forward)]);
  return weightOf(changeOf(reading)) * ramp(Math.max(...leans.map(Math.abs)) / SIGNAL_LEAN);
}

/** Each field's contest between the fields just before and just after it. */
function contestsOf({ fields: [top, bottom] }: Reading, order: Order): Contest[] {
  return order === 'tff' ? [top.backward, bottom.forward] : [bottom.backward, top.forward];
}

/** How badly a field fits each role, and how plainly the fields beside it are one field shown twice. */
function judgeField(contest: Contest, neighbours: readonly Contest[]): Record<Role | 'repeat', number> {
  const lean = leanOf(contest);
  const changes = neighbours.map(({ change }) => change);
  const around = Math.min(...changes);
  const repeat = ramp(2 * (1 - contest.change / (REPEAT_SHARE * around || 1))) * weightOf(around);
  const weight = weightOf(Math.max(0, contest.change - RESIDUE_SHARE * Math.max(...changes))) * (1 - repeat);
  return {
    F: weight * ramp(1 - lean / CLEAR_LEAN, 2),
    L: weight * ramp(1 + lean / CLEAR_LEAN, 2),
    M: weight * (1 + Math.abs(lean)) * ramp((contest.change / (around || 1) - NOISY_REPEAT.from) / NOISY_REPEAT.over),
    V: weight * (VIDEO_COST + VIDEO_LEAN_COST * Math.abs(lean)),
    repeat,
  };
}

function judgeFields(run: readonly Reading[], index: number, order: Order) {
  const [first, second] = contestsOf(run[index], order);
  const before = run[index - 1] ? contestsOf(run[index - 1], order)[1] : second;
  const after = run[index + 1] ? contestsOf(run[index + 1], order)[0] : first;
  return [judgeField(first, [before, second]), judgeField(second, [first, after])];
}

/** For each field of frame `index` in time order, from 0 to 1: how plainly it is the middle of three from one picture. */
export const middlesOf = (run: readonly Reading[], index: number, order: Order): number[] =>
  judgeFields(run, index, order).map(({ repeat }) => (run[index].atEnd ? 0 : repeat));

/** The change in two frames, against that in one. It is about 1 for a picture that only trembles, and for fast motion. */
function growthOf(readings: readonly Reading[]): number {
  const changeIn = (contest: keyof FieldReading) =>
    sum(readings.flatMap(({ fields }) => fields.map((field) => field[contest].change)));
  return (2 * changeIn('across')) / (changeIn('backward') + changeIn('forward') || 1);
}

/** Whether nothing moves, and the few splits are those that dropouts leave by chance. */
export function isOnlyBlemished(readings: readonly Reading[]): boolean {
  const splits = readings.map(splitOf);
  const isSlight = (2 * sum(readings.map(changeOf))) / readings.length < TREMBLING.change;
  const leansOneWay = Math.abs(sum(splits)) > CHANCE_DEVIATIONS * Math.sqrt(sum(splits.map((split) => split ** 2)));
  return readings.length > 2 * CHANCE_REACH && isSlight && !leansOneWay && growthOf(readings) < TREMBLING.growth;
}

/** How large a split may be chance, among the frames around `index`. */
function chanceSplit(run: readonly Reading[], index: number): number {
  const around = run.slice(Math.max(0, index - CHANCE_REACH), index + CHANCE_REACH + 1).filter(({ atEnd }) => !atEnd);
  if (around.length < 4) return 0;
  // Real splits all go one way, but for one at a cut. Jitter and dropouts give them both ways.
  const splits = around.map(splitOf).sort((a, b) => a - b);
  const [low, high] = [splits[1], splits[splits.length - 2]];
  const bothWays = 1.5 * Math.min(-low, high);
  const growths = around.filter((each) => changeOf(each) > 0).map((each) => growthOf([each]));
  const growth = median(growths) ?? 0;
  const slight = ramp(2 - (2 * sum(around.map(changeOf))) / around.length / TREMBLING.change);
  return Math.max(bothWays, (high - low) * slight * ramp((TREMBLING.growth - growth) / 0.2));
}

/** Whether the two fields of any frame that moves are plainly of different moments. */
export const hasClearSplit = (readings: readonly Reading[]): boolean =>
  readings.some((reading) => activityOf(reading) * Math.abs(splitOf(reading)) > CLEAR_SPLIT / 2);

/**
 * From 0 to 1: how far a split can overrule fields that lean together. A recording's splits keep their sign. Those of
 * rows that were drawn in pairs change it with the direction in which they move.
 */
export function trustInSplits(readings: readonly Reading[]): number {
  const clear = readings.map(splitOf).filter((split) => Math.abs(split) > CLEAR_SPLIT);
  const agreement = clear.length > 0 ? Math.abs(sum(clear)) / sum(clear.map(Math.abs)) : 1;
  return ramp((agreement - AGREEMENT.from) / AGREEMENT.over);
}

/** How badly each phase explains frame `index` of a run of readings. A plain contradiction costs about 1. */
export function phaseCosts(phases: readonly Phase[], run: readonly Reading[], index: number, trust = 1): number[] {
  const reading = run[index];
  if (reading.atEnd) return phases.map(() => 0);
  const activity = activityOf(reading);
  const judged = { tff: judgeFields(run, index, 'tff'), bff: judgeFields(run, index, 'bff') };
  const split = splitOf(reading) / CLEAR_SPLIT;
  const excused = Math.max(1 / 2, chanceSplit(run, index) / CLEAR_SPLIT);
  return phases.map(({ roles, order }) => {
    const [first, second] = judged[order];
    const leaning = first[roles[0] as Role] + second[roles[1] as Role];
    const repeats = (roles[0] === 'M' ? 0 : first.repeat) + (roles[1] === 'M' ? 0 : second.repeat);
    // Soft pictures that drift up or down can lean any way, but both fields of one then lean alike.
    const inOrder = order === 'tff' ? split : -split;
    const doubt = isSplit(roles) ? trust * SPLIT_OVER_LEAN * ramp((inOrder - excused) / 2) : 0;
    const misfit =
      roles === 'FL'
        ? ramp(Math.abs(split) - excused, 1.5) * (leaning + trust)
        : leaning * (1 - doubt) + ramp(Number(isSplit(roles)) - inOrder, 2) / 2;
    return activity * misfit + REPEAT_COST * repeats;
  });
}
