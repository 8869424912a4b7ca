import { kernels } from '#kernels/spots';
import { defineRepair } from '../repair/repair.ts';
import { removeSpots, type SpotKind, standingOut } from './spots.ts';

export const STREAKS: SpotKind = {
  gather: kernels.gatherStreaks,
  inColour: true,
  rim: [6, 0],
  clarity(run) {
    const { width, height, contrast, step, closed } = run;
    if (width < 4 * height || step < 0.6 * Math.abs(contrast) || closed < 0.5) return 0;
    // Little else is so long and thin, so the longer it is, the fainter it may be.
    return standingOut(run) * Math.sqrt(width / (16 * height));
  },
};

export const fixDropouts = defineRepair({
  id: 'reweave.FixDropouts',
  title: 'Fix dropouts',
  summary: 'Fills the white, black or coloured streaks that flash up where a tape has lost its signal.',
  group: 'Tape and film damage',
  keywords: ['vhs', 'tape', 'streaks', 'lines', 'comets', 'sparkles', 'drop-outs', 'dropout compensator'],
  params: {},
  repair: ({ clip, order, amount }) => removeSpots(clip, order, STREAKS, amount),
});
