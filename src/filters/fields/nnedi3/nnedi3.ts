import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { bool, choice, clip, INTEGER_OR_FLOAT, noEffect, planes, selectPlanes } from '../../../engine/params.ts';
import { joinPlanes, onColumns, splitPlanes } from '../../each-plane.ts';
import { orBoolean } from '../../lenient-params.ts';
import { fieldParam } from '../field-param.ts';
import { DOUBLE_HEIGHT } from '../rebuild-field.ts';
import { interpolator } from './interpolate.ts';
import { etypeParam, nnsParam, nsizeParam, pscrnParam, qualParam, weightsParam } from './params.ts';

const integerSwitch = bool({
  default: true,
  advanced: true,
  doc: 'Up to 11 bits, multiplies in 16-bit integers, which is twice as fast. Turning either switch off uses floats throughout.',
});

export const nnedi3 = defineFilter({
  id: 'nnedi3.nnedi3',
  positions: 'clip field dh planes nsize nns qual etype pscrn opt int16_prescreener int16_predictor exp show_mask',
  aliases: ['znedi3.nnedi3'],
  title: 'Rebuild lines (NNEDI3)',
  summary:
    'Redraws one field from the other with a small neural network. Leaves no combing and no jagged edges, but fine detail may flicker.',
  group: 'Interlacing',
  credit: 'Kevin Stone (tritical)',
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    field: fieldParam,
    dh: bool({ ...DOUBLE_HEIGHT, optional: true, doc: `${DOUBLE_HEIGHT.doc} By default it is on only with dw.` }),
    dw: choice([-1, 0, 1], {
      default: -1,
      advanced: true,
      label: 'Double the width',
      labels: ['No', 'Into the odd columns', 'Into the even columns'],
      doc: 'Does to the columns what dh does to the rows. With dh, a field that would follow the file follows this.',
    }),
    planes: planes(),
    nsize: nsizeParam(6),
    nns: nnsParam(1),
    qual: qualParam,
    etype: etypeParam,
    pscrn: pscrnParam,
    show_mask: bool({
      default: false,
      advanced: true,
      label: 'Show the prescreener',
      doc: 'Paints white the pixels that the network would make.',
    }),
    weights: weightsParam,
    int16_prescreener: integerSwitch,
    int16_predictor: integerSwitch,
    exp: noEffect(),
    opt: orBoolean(noEffect(), 1, 0),
    threads: noEffect(),
    fapprox: noEffect(),
  },
  create(args) {
    const { clip, dw, dh = dw >= 0, planes } = args;
    const floats = !args.int16_prescreener || !args.int16_predictor;
    const rebuild = interpolator(clip.format, { ...args, floats, showMask: args.show_mask });
    const field = dh && dw >= 0 && args.field < 0 ? dw : args.field;
    const rows = rebuild({ clip, field, dh, planes });
    if (dw < 0) return rows;

    const chosen = selectPlanes(clip.format, planes);
    const widen = (plane: Clip, index: number) =>
      onColumns(plane, (clip) => rebuild({ clip, field: dw, dh: true, planes: chosen[index] ? [0] : [] }));
    return joinPlanes(rows, splitPlanes(rows).map(widen), { ...rows, width: 2 * rows.width });
  },
});
