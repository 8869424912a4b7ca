import type { Clip } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { replaceFormat } from '../../engine/format.ts';
import { choice, clip } from '../../engine/params.ts';
import type { FieldOrder } from '../../engine/props.ts';
import { deinterlace } from '../fields/deinterlace/deinterlace.ts';
import { orderOf } from '../repair/repair.ts';
import { spline36 } from '../resize/resizers.ts';
import { flipHorizontal, flipVertical, turn180 } from '../std/layout/flip.ts';
import { transpose } from '../std/layout/transpose.ts';
import { asFrame, retag } from '../std/tags/retag.ts';

/** Deinterlace's `field` for a frame from each field. */
const DOUBLE_RATE = { bff: 2, tff: 3 } as const;

/** Fields cannot stand upright, and encoders take no chroma that is finer across than down. */
function quarterTurned(clip: Clip, angle: number, order: FieldOrder): Clip {
  const { format } = clip;
  const whole =
    order === 'progressive'
      ? retag(clip, (props) => asFrame(props, order))
      : deinterlace({ clip, field: DOUBLE_RATE[order] });
  const isEven = format.subW === format.subH;
  const full = isEven ? whole : spline36({ clip: whole, format: replaceFormat(format, { subW: 0, subH: 0 }) });
  const turned = (angle === 90 ? flipHorizontal : flipVertical)({ clip: transpose({ clip: full }) });
  return isEven ? turned : spline36({ clip: turned, format, chromaloc_s: 'left' });
}

export const rotate = defineFilter({
  id: 'reweave.Rotate',
  title: 'Rotate',
  summary: 'Turns video that was shot on its side or upside down.',
  group: 'Borders and size',
  keywords: ['turn', 'sideways', 'portrait', 'orientation', '90'],
  params: {
    clip: clip(),
    angle: choice([90, 270, 180], {
      default: 90,
      label: 'Turn',
      labels: ['To the right', 'To the left', 'Upside down'],
      doc: 'In degrees clockwise. For a quarter turn, interlaced video is deinterlaced first, which doubles its frame rate.',
    }),
  },
  create: ({ clip, angle }) => (angle === 180 ? turn180({ clip }) : quarterTurned(clip, angle, clip.props.fieldOrder)),
  analyse: async ({ clip, angle }, context) =>
    angle === 180 ? turn180({ clip }) : quarterTurned(clip, angle, await orderOf(clip, context)),
});
