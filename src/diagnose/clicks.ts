import { declick } from '../filters/sound/repair/declick.ts';
import { samplePassages } from '../filters/sound/repair/passages.ts';
import { median, sum } from '../engine/statistics.ts';
import type { SoundKind } from './finding.ts';
import { changesBy, most } from './listening.ts';

/** A click counts if it has the energy of this many samples of the sound. Lips and strings make smaller ones. */
const AUDIBLE = 1;
/** Clicks in a second. */
const WORTH_A_WORD = 0.1;
const SURE = 0.8;
/** Their power over that of the sound. */
const SURE_SHARE = 10 ** -3.2;
/** Seconds by which a beat may stray. */
const LOOSENESS = 0.006;

/** Whether most gaps are multiples of one short beat, as a metronome's or a drum machine's are, and damage's are not. */
function keepsTime(gaps: readonly number[]): boolean {
  const onBeat = (beat: number) =>
    gaps.filter((gap) => gap > beat / 2 && Math.abs(gap - beat * Math.round(gap / beat)) < LOOSENESS).length;
  const usual = median(gaps) ?? 0;
  return [1, 2, 3, 4].some((parts) => usual / parts > 10 * LOOSENESS && onBeat(usual / parts) > 0.7 * gaps.length);
}

export const clicks: SoundKind = {
  kind: 'clicks',
  async examine(sound, context) {
    const passages = (await changesBy(declick({ sound }), 'clicks', sound, context)).map((passage) => ({
      ...passage,
      // The attack of a drum is no evidence.
      runs: passage.runs.filter(({ size, startsNote }) => size > AUDIBLE && !startsNote),
    }));
    const count = sum(passages.map(({ runs }) => runs.length));
    const rate = (count * sound.sampleRate) / sum(samplePassages(sound).map((passage) => passage.count));
    if (rate < WORTH_A_WORD || count < 3) return undefined;
    const gaps = passages.flatMap(({ runs }) => runs.slice(1).map(({ seconds }, n) => seconds - runs[n].seconds));
    const worst = most(passages, ({ runs, share }) => runs.length * share);
    const share = sum(passages.map((each) => each.share)) / passages.length;
    return {
      title: 'Clicks',
      summary: `There are about ${rate >= 1.5 ? `${Math.round(rate)} clicks a second` : `${Math.round(60 * rate)} clicks a minute`}, as from dust, a worn tape or a bad cable.`,
      sure: rate > SURE && count >= 8 && share > SURE_SHARE && !keepsTime(gaps),
      seconds: worst.seconds + most(worst.runs, ({ size }) => size).seconds,
      steps: [{ filter: 'sound.Declick' }],
    };
  },
};
