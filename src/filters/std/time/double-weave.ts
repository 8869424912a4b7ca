import { createClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { fieldOf } from '../../../engine/frame.ts';
import { bool, clip } from '../../../engine/params.ts';
import type { FrameProps } from '../../../engine/props.ts';
import { multiply, rational } from '../../../engine/rational.ts';
import { copyPlane } from '../../copy-plane.ts';
import { requireWholeChroma } from '../layout/margins.ts';
import { asFrame } from '../tags/retag.ts';

const wovenProps = (props: FrameProps, topFirst: boolean): FrameProps => ({
  ...asFrame(props, topFirst ? 'tff' : 'bff'),
  sar: multiply(props.sar, rational(2)),
});

export const doubleWeave = defineFilter({
  id: 'std.DoubleWeave',
  title: 'Weave fields',
  summary:
    'Weaves each field with the next into a frame. Keep every second frame afterwards to undo Split into fields.',
  group: 'Interlacing',
  params: {
    clip: clip(),
    tff: bool({
      optional: true,
      label: 'Top field first',
      doc: 'Whether the first frame is a top field. By default each field says what it is, or else the top one is first.',
    }),
  },
  create({ clip, tff }) {
    requireWholeChroma(clip, 'subH', "clip's height", clip.height);
    function isTop(n: number, { extra }: FrameProps): boolean {
      if (tff === undefined && extra?._Field !== undefined) return Boolean(extra._Field);
      return (tff ?? true) === (n % 2 === 0);
    }
    const shape = { format: clip.format, width: clip.width, height: 2 * clip.height };
    const info = { ...clip, ...shape, props: wovenProps(clip.props, isTop(0, clip.props)), reads: [clip] };
    return createClip(info, async (n, job) => {
      const fields = await Promise.all([job.frame(clip, n), job.frame(clip, n + 1)]);
      const topFirst = isTop(n, fields[0].props);
      const byParity = topFirst ? fields : fields.toReversed();
      const planes = job.planes(shape);
      await job.run(
        planes.flatMap((plane, index) =>
          byParity.map((field, parity) => copyPlane(fieldOf(plane, parity), field.planes[index])),
        ),
      );
      return { planes, props: wovenProps(fields[0].props, topFirst) };
    });
  },
});
