import { isHdr } from '../engine/props.ts';
import type { FixStep, PictureKind } from './finding.ts';

/** In 8 bits, since whoever wants SDR wants a file that plays everywhere. */
export const TO_SDR: FixStep = { filter: 'placebo.Tonemap', args: { format: 'YUV420P8' } };

export const hdr: PictureKind = {
  kind: 'hdr',
  async examine({ clip }) {
    if (!isHdr(clip.props)) return undefined;
    return {
      title: 'HDR video',
      summary: 'It can look washed out on ordinary screens. The export stays HDR unless you convert it.',
      // Keeping HDR is as good a choice.
      sure: false,
      frame: clip.numFrames >> 1,
      steps: [TO_SDR],
      // New tags alone would only hide it.
      isFixedBy: (calls, result) =>
        !isHdr(result.props) &&
        !calls.some(({ id, args, input }) => id === 'std.SetFrameProps' && '_Transfer' in args && isHdr(input.props)),
    };
  },
};
