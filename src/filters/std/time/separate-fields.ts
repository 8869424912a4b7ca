import { createClip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { fieldOf } from '../../../engine/frame.ts';
import { bool, clip } from '../../../engine/params.ts';
import { type FrameProps, withProps } from '../../../engine/props.ts';
import { multiply, rational } from '../../../engine/rational.ts';
import { resampleTimeline, speedTimeline } from '../../../engine/timeline.ts';
import { UserError } from '../../../platform/errors.ts';
import { checkLength } from './limits.ts';

const HALF = rational(1, 2);

const fieldProps = (props: FrameProps, top: boolean): FrameProps =>
  withProps(props, { fieldOrder: 'progressive', sar: multiply(props.sar, HALF), extra: { _Field: Number(top) } });

export const separateFields = defineFilter({
  id: 'std.SeparateFields',
  title: 'Split into fields',
  summary: 'Makes a frame of half the height from each field, at twice the rate. The sound stays as it is.',
  group: 'Interlacing',
  params: {
    clip: clip(),
    tff: bool({
      optional: true,
      label: 'Top field first',
      doc: "Which field comes first. By default the file's order, or the top one if it has none.",
    }),
    modify_duration: bool({
      default: true,
      advanced: true,
      doc: 'Doubles the rate to keep the running time. Otherwise the clip plays at half speed.',
    }),
  },
  create({ clip, tff, modify_duration }) {
    const step = 2 << clip.format.subH;
    if (clip.height % step !== 0) {
      throw new UserError(`clip's height must be a multiple of ${step} for ${clip.format.name}, got ${clip.height}.`);
    }
    checkLength(2 * clip.numFrames);
    const doubled = resampleTimeline(clip.timeline, 1, 2, 2 * clip.numFrames);
    const timeline = modify_duration ? doubled : speedTimeline(doubled, HALF);
    const topFirst = ({ fieldOrder }: FrameProps) =>
      tff ?? (fieldOrder === 'progressive' ? clip.props.fieldOrder : fieldOrder) !== 'bff';
    const info = { ...clip, height: clip.height / 2, timeline, props: fieldProps(clip.props, topFirst(clip.props)) };
    return createClip({ ...info, reads: [clip] }, async (n, job) => {
      const { planes, props } = await job.frame(clip, n >> 1);
      const top = topFirst(props) === (n % 2 === 0);
      return { planes: planes.map((plane) => fieldOf(plane, top ? 0 : 1)), props: fieldProps(props, top) };
    });
  },
});
