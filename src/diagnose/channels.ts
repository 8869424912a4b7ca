// Faults of the cabling, which show in how the two channels of a stereo sound compare.
import { sum } from '../engine/statistics.ts';
import type { SoundKind } from './finding.ts';
import { powersOf, most, SILENCE } from './listening.ts';

/** Powers over that of the other channel. An open input still picks up some noise and crosstalk. */
const WEAK = 10 ** -2;
const DEAD = 10 ** -2.6;
/** Correlations. Wide stereo hovers around zero. */
const OPPOSED = -0.3;
const SURELY_OPPOSED = -0.5;

export const oneSided: SoundKind = {
  kind: 'one-sided',
  async examine(sound, context) {
    if (sound.channels !== 2) return undefined;
    const passages = await powersOf(sound, context);
    const [left, right] = [0, 1].map((channel) => sum(passages.map(({ powers }) => powers[channel])));
    const share = Math.min(left, right) / Math.max(left, right);
    if (Math.max(left, right) < SILENCE * passages.length || share > WEAK) return undefined;
    const [live, dead] = left > right ? ['left', 'right'] : ['right', 'left'];
    return {
      title: `Sound on the ${live} only`,
      summary: `The ${dead} channel is ${share > DEAD ? 'very faint' : 'dead'}, as when a mono player is captured with one cable.`,
      sure: share <= DEAD,
      seconds: most(passages, ({ loudest }) => loudest).seconds,
      steps: [{ filter: 'sound.OneChannel', args: { channel: live } }],
    };
  },
};

export const phase: SoundKind = {
  kind: 'phase',
  async examine(sound, context) {
    if (sound.channels !== 2) return undefined;
    const passages = (await powersOf(sound, context))
      .filter(({ powers, loudest }) => loudest > SILENCE && Math.min(...powers) > WEAK * loudest)
      .map((each) => ({ ...each, correlation: each.common / Math.sqrt(each.powers[0] * each.powers[1]) }));
    const mean = sum(passages.map(({ correlation }) => correlation)) / passages.length;
    if (passages.length === 0 || mean > OPPOSED) return undefined;
    return {
      title: 'Channels out of phase',
      summary: 'One channel is upside down. It sounds hollow, and much of it vanishes on a phone or in mono.',
      sure: mean < SURELY_OPPOSED && passages.every(({ correlation }) => correlation < 0),
      seconds: most(passages, ({ common }) => -common).seconds,
      steps: [{ filter: 'sound.Invert' }],
    };
  },
};
