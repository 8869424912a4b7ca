import { defineFilter } from '../../../engine/define-filter.ts';
import { choice, clip } from '../../../engine/params.ts';
import { measureOrder, stated } from '../../fields/measured-order.ts';
import { asFrame, FIELD_ORDER_LABELS, FIELD_ORDERS, retag } from './retag.ts';

export const setFieldBased = defineFilter({
  id: 'std.SetFieldBased',
  title: 'Correct the field order',
  summary:
    'Says whether the video is interlaced, and which field comes first, where the file has it wrong. No pixel changes.',
  group: 'Interlacing',
  keywords: ['tff', 'bff', 'jerky', 'assumetff', 'assumebff'],
  params: {
    clip: clip(),
    value: choice(['auto', 0, 1, 2], {
      label: 'The video is',
      labels: ['As measured', ...FIELD_ORDER_LABELS],
      doc: 'Later steps and the export go by this.',
    }),
  },
  create: ({ clip, value }) => retag(clip, (props) => asFrame(props, FIELD_ORDERS[stated('value', value)])),
  async analyse({ clip, value }, context) {
    const order = value === 'auto' ? await measureOrder(clip, context) : FIELD_ORDERS[value];
    return retag(clip, (props) => asFrame(props, order));
  },
});
