// The ways in which pictures can be spread over fields, and how badly each explains a frame.
import type { Contest, Reading } from './readings.ts';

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
/** A repeated field tells more than a lean, and shows even where combing does not. */
const REPEAT_COST = 2;
/** Compression smears a change into the fields beside it, by up to this share. */
const RESIDUE_SHARE = 0.1;
/** Video explains anything, so it must cost a little, or a held drawing would never be told from it. */
const VIDEO_COST = 0.1;
const VIDEO_LEAN_COST = 0.25;
/** Fields that were filmed apart have a split of at least this. */
const CLEAR_SPLIT = 0.15;

const ramp = (value: number, most = 1) => Math.max(0, Math.min(value, most));
const weightOf = (change: number) => change / (change + FAINT_CHANGE);
/** From -1, where only the earlier partner fits, to 1. */
const leanOf = ({ earlier, later }: Omit<Contest, 'change'>) => (later - earlier) / (later + earlier || 1);

/**
 * How much more the top field leans to the past than the bottom one. The fields of one picture lean alike, so this is
 * zero. If they were filmed apart, it is positive where the top one came first.
 */
export function splitOf({ fields: [top, bottom] }: Reading): number {
  return leanOf({ earlier: top.across.later + bottom.across.earlier, later: top.across.earlier + bottom.across.later });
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
    M: weight * (1 + Math.abs(lean)),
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

/** How badly each phase explains frame `index` of a run of readings. A plain contradiction costs about 1. */
export function phaseCosts(phases: readonly Phase[], run: readonly Reading[], index: number): number[] {
  const reading = run[index];
  if (reading.atEnd) return phases.map(() => 0);
  const activity = activityOf(reading);
  const judged = { tff: judgeFields(run, index, 'tff'), bff: judgeFields(run, index, 'bff') };
  const split = splitOf(reading) / CLEAR_SPLIT;
  return phases.map(({ roles, order }) => {
    const [first, second] = judged[order];
    const leaning = first[roles[0] as Role] + second[roles[1] as Role];
    const repeats = (roles[0] === 'M' ? 0 : first.repeat) + (roles[1] === 'M' ? 0 : second.repeat);
    // Soft pictures that drift up or down can lean any way, but both fields of one then lean alike.
    const misfit =
      roles === 'FL'
        ? ramp(Math.abs(split) - 1 / 2) * (leaning + 1)
        : leaning + ramp(Number(isSplit(roles)) - (order === 'tff' ? split : -split), 2) / 2;
    return activity * misfit + REPEAT_COST * repeats;
  });
}
