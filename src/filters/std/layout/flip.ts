import { kernels } from '#kernels/arrange';
import { type Clip, createClip, type Turn } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { at } from '../../../engine/frame.ts';
import { clip } from '../../../engine/params.ts';
import type { ChromaLocation, FrameProps } from '../../../engine/props.ts';
import { afterShift } from './margins.ts';

const UPSIDE_DOWN: Record<ChromaLocation, ChromaLocation> = {
  left: 'left',
  center: 'center',
  topleft: 'bottomleft',
  top: 'bottom',
  bottomleft: 'topleft',
  bottom: 'top',
};

function upsideDown(props: FrameProps, height: number): FrameProps {
  const field = props.extra?._Field;
  return {
    ...afterShift(props, height - 1),
    chromaLocation: UPSIDE_DOWN[props.chromaLocation],
    ...(field !== undefined && { extra: { ...props.extra, _Field: field ? 0 : 1 } }),
  };
}

function flipped(clip: Clip, turn: Exclude<Turn, 'transposed'>): Clip {
  const [horizontally, vertically] = [turn !== 'flipped', turn !== 'mirrored'];
  const turned = (props: FrameProps) => (vertically ? upsideDown(props, clip.height) : props);
  return createClip({ ...clip, props: turned(clip.props), reads: [clip], shows: turn }, async (n, job) => {
    const frame = await job.frame(clip, n);
    const planes = job.planes(clip);
    await job.run(
      frame.planes.map((source, index) =>
        kernels.flip(
          ...at(planes[index]),
          ...at(source),
          source.width,
          source.height,
          clip.format.bytes,
          horizontally,
          vertically,
        ),
      ),
    );
    return { planes, props: turned(frame.props) };
  });
}

export const flipHorizontal = defineFilter({
  id: 'std.FlipHorizontal',
  title: 'Mirror',
  summary: 'Swaps left and right.',
  group: 'Borders and size',
  keywords: ['flip'],
  params: { clip: clip() },
  create: ({ clip }) => flipped(clip, 'mirrored'),
});

export const flipVertical = defineFilter({
  id: 'std.FlipVertical',
  title: 'Flip upside down',
  summary: 'Swaps top and bottom.',
  group: 'Borders and size',
  params: { clip: clip() },
  create: ({ clip }) => flipped(clip, 'flipped'),
});

export const turn180 = defineFilter({
  id: 'std.Turn180',
  title: 'Turn by 180°',
  summary: 'Rights video that was shot upside down.',
  group: 'Borders and size',
  params: { clip: clip() },
  create: ({ clip }) => flipped(clip, 'rotated'),
});
