// Finds where pictures are missing from a stream, and which frames pay for it.
import { toNumber } from '../../engine/rational.ts';
import { MPEG_CLOCK_PERIOD } from '../demux/pes.ts';
import type { FrameRange, Section } from '../source.ts';
import type { Coded } from './order.ts';
import type { Scanned } from './scan.ts';

/** A hole takes frames that are shown up to this many places from the picture before it. */
const DAMAGE_REACH = 16;
/** An MPEG clock that skips more seconds than this was set anew. Over a shorter gap, the sound has the same hole. */
export const LONGEST_GAP = 10;
/** A clock that skips more seconds than this belongs to another recording. */
const LONGEST_HOLE = 600;
/** A step between pictures is a gap from this many times the usual one. Repeated fields make it one and a half. */
const GAP_STEPS = 1.75;
/** Damaged frames that are closer than this count as one place. */
const SAME_PLACE_FRAMES = 12;

/** The pictures after which the count breaks. A break in another stream is laid where the time jumps most just before it. */
function breaksAmong(stored: readonly Coded[], packets: readonly Scanned[]): Set<number> {
  const breaks = new Set([...stored.keys()].filter((at) => packets[stored[at].packet].broken));
  const jumpAfter = (at: number) => Math.abs(stored[at + 1]?.time - stored[at].time) || 0;
  stored.forEach(({ packet }, at) => {
    if (!packets[packet].doubted) return;
    const recent = Array.from({ length: Math.min(at + 1, DAMAGE_REACH) }, (_, back) => at - back);
    const isKnown = [at + 1, ...recent].some((each) => breaks.has(each) || stored[each]?.damaged);
    if (!isKnown) breaks.add(recent.sort((a, b) => jumpAfter(b) - jumpAfter(a))[0]);
  });
  return breaks;
}

/**
 * A count of packets breaks where files were joined as well as where some were lost. Only a gap in time tells that
 * pictures are missing. `stored` is in stored order.
 */
export function blameBreaks(stored: readonly Coded[], packets: readonly Scanned[]): void {
  const breaks = breaksAmong(stored, packets);
  stored.forEach((picture, at) => {
    const next = stored.at(at + 1);
    if (!breaks.has(at) || !next || next.part !== picture.part) return;
    const jump = next.time - picture.time;
    if (Math.abs(jump) > LONGEST_GAP || jump < -1) return void (picture.damaged ||= !next.key && !next.header.intra);
    // A key is shown after all that is stored before it, unless the clock went back.
    const goesBack = stored.slice(Math.max(0, at - DAMAGE_REACH), at + 1).some(({ time }) => time >= next.time);
    if (next.key && goesBack) return;
    const around = stored.slice(Math.max(0, at - 2 * DAMAGE_REACH), at + 2 * DAMAGE_REACH);
    if (around.some(({ time }) => Number.isNaN(time))) return void (picture.damaged ||= jump > 1);
    const near = new Set(stored.slice(Math.max(0, at - DAMAGE_REACH / 2), at + DAMAGE_REACH / 2));
    around.sort((a, b) => a.time - b.time);
    const steps = around.slice(1).map(({ time }, i) => time - around[i].time);
    const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
    picture.damaged ||= usual > 0 && steps.some((step, i) => step > GAP_STEPS * usual && near.has(around[i]));
  });
}

/** The pictures after which a gap in time stands for lost frames. `shown` is in the order of display. */
export function nearDamage(shown: readonly Coded[]): Set<Coded> {
  return new Set(
    shown.flatMap(({ damaged }, i) => (damaged ? shown.slice(Math.max(0, i - DAMAGE_REACH), i + DAMAGE_REACH) : [])),
  );
}

export function damageRanges(frames: Iterable<number>): FrameRange[] {
  const ranges: [number, number][] = [];
  for (const n of [...frames].sort((a, b) => a - b)) {
    const last = ranges.at(-1);
    if (last && n - last[1] <= SAME_PLACE_FRAMES) last[1] = n;
    else ranges.push([n, n]);
  }
  return ranges;
}

/** The holes that were too long to fill with repeats, each with the section that follows it. */
export function closedHoles(sections: readonly Section[]): { before: Section; seconds: number }[] {
  return sections
    .slice(1)
    .map((before, place) => {
      const { clock, start, end } = sections[place];
      const skipped = toNumber(before.clock) - toNumber(clock) - toNumber(end) + toNumber(start);
      return { before, seconds: (skipped + MPEG_CLOCK_PERIOD) % MPEG_CLOCK_PERIOD };
    })
    .filter(({ seconds }) => seconds > LONGEST_GAP / 2 && seconds < LONGEST_HOLE);
}
