import { kernels } from '#kernels/arrange';
import { createClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { planeSize, replaceFormat } from '../../../engine/format.ts';
import { at } from '../../../engine/frame.ts';
import { clip, type FormatRule } from '../../../engine/params.ts';
import type { ChromaLocation, FrameProps } from '../../../engine/props.ts';
import { invert } from '../../../engine/rational.ts';
import { adviseDeinterlace } from '../../advise-deinterlace.ts';
import { copyOnGpu } from '../../copy-plane.wgsl.ts';
import { asFrame } from '../tags/retag.ts';

/** No location is on the right, so those at the bottom get the nearest one. */
const TRANSPOSED: Record<ChromaLocation, ChromaLocation> = {
  left: 'top',
  center: 'center',
  topleft: 'topleft',
  top: 'left',
  bottomleft: 'top',
  bottom: 'center',
};

const NOT_411: FormatRule = { words: 'any format but 4:1:1', test: ({ subW, subH }) => subW - subH < 2 };

const turned = (props: FrameProps): FrameProps => ({
  ...asFrame(props, 'progressive'),
  chromaLocation: TRANSPOSED[props.chromaLocation],
  sar: invert(props.sar),
});

export const transpose = defineFilter({
  id: 'std.Transpose',
  title: 'Swap rows and columns',
  summary:
    'Mirrors the picture about its diagonal. Follow it with Mirror to turn right, or Flip upside down to turn left.',
  group: 'Borders and size',
  params: { clip: clip({ accepts: NOT_411 }) },
  create({ clip }) {
    const { subW, subH, bytes } = clip.format;
    const shape = {
      format: replaceFormat(clip.format, { subW: subH, subH: subW }),
      width: clip.height,
      height: clip.width,
    };
    return createClip(
      { ...clip, ...shape, props: turned(clip.props), shows: 'transposed' },
      async (n, job) => {
        const frame = await job.frame(clip, n);
        const planes = job.planes(shape);
        await Promise.all(
          frame.planes.map((source, index) =>
            job.run(kernels.transpose(...at(planes[index]), ...at(source), source.width, source.height, bytes)),
          ),
        );
        return { planes, props: turned(frame.props) };
      },
      {
        role: 'passive',
        inputs: [clip],
        async render(n, job) {
          const frame = await job.frame(clip, n);
          const planes = frame.planes.map((source, index) =>
            copyOnGpu(job, source, planeSize(shape, index), { turned: true }),
          );
          return { planes, props: turned(frame.props) };
        },
      },
    );
  },
  advise: ({ clip }) =>
    adviseDeinterlace(clip, 'This video is interlaced, and its comb lines cannot be removed once they stand upright.'),
});
