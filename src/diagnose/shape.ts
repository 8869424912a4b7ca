import { equals, ONE } from '../engine/rational.ts';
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
  async examine({ clip: { width, height, props, numFrames } }) {
    // Many containers cannot tell square pixels from none stated.
    if (!equals(props.sar, ONE) || !WIDTHS.includes(width) || !HEIGHTS.includes(height)) return undefined;
    return {
      title: 'Wrong shape',
      summary: `A picture of ${width}x${height} is meant to be shown as 4:3 or 16:9, but this file does not say which. Choose the one in which faces look right.`,
      sure: false,
      frame: numFrames >> 1,
      steps: WAYS[0].steps,
      ways: WAYS,
      isFixedBy: (calls) => calls.some(({ id, args }) => id === 'reweave.SetShape' || '_SARNum' in args),
    };
  },
};
