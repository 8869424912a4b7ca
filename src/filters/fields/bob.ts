import { defineFilter } from '../../engine/define-filter.ts';
import { bool, choice, clip, float } from '../../engine/params.ts';
import { CONVERSION_PARAMS, CONVERSION_POSITIONS } from '../resize/params.ts';
import { resize } from '../resize/resize.ts';
import { CUBIC_RANGE, GAUSS_RANGE, SCALER_NAMES } from '../resize/scalers.ts';
import { asFrame, retag } from '../std/tags/retag.ts';
import { separateFields } from '../std/time/separate-fields.ts';

export const bob = defineFilter({
  id: 'resize.Bob',
  positions: `clip filter tff ${CONVERSION_POSITIONS}`,
  title: 'Stretch each field to a frame',
  summary: 'Doubles the rate by scaling each field to full height. It is quick, but fine lines flicker.',
  group: 'Building blocks',
  params: {
    clip: clip(),
    filter: choice(SCALER_NAMES, { default: 'bicubic', label: 'Kernel', doc: 'The kernel that scales the fields.' }),
    tff: bool({
      optional: true,
      label: 'Top field first',
      doc: "Which field comes first. By default the file's order, or the top one if it has none.",
    }),
    filter_param_a: float({
      optional: true,
      advanced: true,
      min: CUBIC_RANGE.min,
      max: GAUSS_RANGE.max,
      doc: "The kernel's first setting, as in the resizer of its name.",
    }),
    filter_param_b: float({ optional: true, advanced: true, ...CUBIC_RANGE, doc: 'The sharpness (c) of bicubic.' }),
    ...CONVERSION_PARAMS,
  },
  create({ clip, filter, tff, ...args }) {
    const fields = { clip: separateFields({ clip, tff }), width: clip.width, height: clip.height };
    const unconverted = Object.fromEntries(
      Object.keys(args)
        .filter((name) => /^(format|matrix|transfer|primaries|range|chromaloc(_s)?$)/.test(name))
        .map((name) => [name, undefined]),
    );
    const stretched = resize(filter, { ...args, ...unconverted, ...fields }, { bob: true });
    const frames = retag(stretched, (props) => asFrame(props, 'progressive'));
    const whole = { src_left: 0, src_top: 0, src_width: undefined, src_height: undefined };
    return resize(filter, { ...args, ...fields, ...whole, clip: frames });
  },
});
