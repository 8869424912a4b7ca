import type { Clip } from '../../engine/clip.ts';
import { type GraphNode, upstreamOf } from '../../engine/node.ts';
import { bool } from '../../engine/params.ts';
import { isHdr } from '../../engine/props.ts';
import { sum } from '../../engine/statistics.ts';
import { UserError } from '../../platform/errors.ts';
import { defineRepair } from '../repair/repair.ts';
import { cutsOf, unrepaired, valuesInScene } from '../repair/scenes.ts';
import { diagonal } from '../resize/colour/matrix3.ts';
import { type Balance, balanceOf, pooled } from './balance.ts';
import { type ColourChange, recolour } from './recolour.ts';

/** The frames each way that count. Those ahead wait in the cache, so of large pictures there are fewer. */
const REACH = { most: 32, fewest: 6, pixels: 2 ** 25 };
/** A scene with no white in it looks like one whose white is dull, so white is taken to be at least this. */
const DULLEST_WHITE = 0.9;

function correctionOf(balance: Balance, amount: number, levels: boolean): ColourChange | undefined {
  const { tint, black, brightest, tinted, faded } = balance;
  const stretches = levels ? Math.max(tinted, faded) : 0;
  if (tinted + stretches === 0) return undefined;
  const lift = black.map((level) => stretches * level);
  // The weak channels are raised to the strongest, unless one would then pass white.
  const gains = tint.map((each) => Math.exp(tinted * (Math.max(...tint) - each)));
  const top = Math.max(...gains.map((gain, channel) => gain * (brightest[channel] - lift[channel])));
  const contrast = Math.min(1 / top, (DULLEST_WHITE - sum(black) / 3) ** -stretches);
  const scales = gains.map((gain) => (gain * contrast) ** amount);
  return { matrix: diagonal(scales), offset: scales.map((scale, channel) => -scale * amount * lift[channel]) };
}

const corrected = new WeakSet<GraphNode>();

/** Other repairs leave the colours as they are, so they need not run for all the frames that are measured. */
function measuredFor(clip: Clip): Clip {
  const origin = unrepaired(clip);
  return upstreamOf(clip, [origin]).some((node) => corrected.has(node)) ? clip : origin;
}

export const fixCast = defineRepair({
  id: 'reweave.FixCast',
  title: 'Fix colour cast',
  summary: 'Makes white look white again, and gives a washed-out picture its blacks and whites back.',
  group: 'Colour',
  keywords: ['white balance', 'auto color', 'auto levels', 'tint', 'faded', 'washed out', 'yellow', 'vhs', 'color'],
  params: {
    levels: bool({
      default: true,
      advanced: true,
      label: 'Black and white levels too',
      doc: 'Off, it corrects only the tint, and leaves the contrast as it is.',
    }),
  },
  repair({ clip, amount, order, levels }) {
    if (isHdr(clip.props)) throw new UserError('this video is HDR. Put "HDR to SDR" before this step.');
    const [balances, cuts] = [balanceOf(measuredFor(clip)), cutsOf(clip)];
    const reach = Math.max(REACH.fewest, Math.min(Math.floor(REACH.pixels / clip.width / clip.height), REACH.most));
    const result = recolour(
      clip,
      order,
      async (n, job) => {
        const { values, own } = await valuesInScene(job, balances, cuts, n, reach);
        // A frame comes into the window, and leaves it, gently.
        const weights = values.map((_, index) => 1 - ((index - own) / (reach + 1)) ** 2);
        return correctionOf(pooled(values, weights), amount, levels);
      },
      [balances, cuts],
    );
    corrected.add(result);
    return result;
  },
});
