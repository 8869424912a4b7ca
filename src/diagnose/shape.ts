import { equals, ONE } from '../engine/rational.ts';
import { scanOf } from '../filters/fields/measured-order.ts';
import type { PictureKind } from './finding.ts';

/** The sizes in which television is stored on tapes, discs and in broadcasts. None is meant for square pixels. */
const WIDTHS = [720, 704, 544, 528, 480, 352];
const HEIGHTS = [480, 486, 576];

const WAYS = ['4:3', '16:9'].map((shape) => ({
  label: shape,
  steps: [{ filter: 'reweave.SetShape', args: { shape } }],
}));

export const shape: PictureKind = {
  kind: 'shape',
  neverSure: true,
  async examine({ clip, tuning, keyframes }, context) {
    const { width, height, props } = clip;
    // Many containers cannot tell square pixels from none stated.
    if (!equals(props.sar, ONE) || !WIDTHS.includes(width) || !HEIGHTS.includes(height)) return undefined;
    // Something moves in that frame, while the middle of a tape may be blank.
    const { evidence } = await scanOf(clip, tuning, keyframes).read(context);
    return {
      title: 'Wrong shape',
      summary: `A picture of ${width}x${height} is meant to be shown as 4:3 or 16:9, but this file does not say which. Choose the one in which faces look right.`,
      sure: false,
      frame: evidence,
      steps: WAYS[0].steps,
      ways: WAYS,
      isFixedBy: (calls) => calls.some(({ id, args }) => id === 'reweave.SetShape' || '_SARNum' in args),
    };
  },
};
