import { kernels } from '#kernels/tivtc';
import { type Clip, deriveClip, type Job } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { peakOf } from '../../engine/format.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { bool, choice, clip, int, INTEGER } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { copyPlane } from '../copy-plane.ts';
import { fillPlane } from '../fill-plane.ts';
import { fieldPosition, fieldTimeline, keptParity, requireRows } from './field-param.ts';
import { interpolateFrame } from './interpolate.ts';

/** The `field` of the other deinterlacers that means the same, at the same rate and at double rate. */
const FIELDS = { auto: [-1, -2], even: [1, 3], odd: [0, 2] };

/** Takes `moving` where the frames from `first` on span more than `threshold`, and `still` elsewhere. */
async function mergeByMotion(
  job: Job,
  clip: Clip,
  { first, count, threshold }: { first: number; count: number; threshold: number },
  still: readonly Plane[],
  moving: readonly Plane[],
): Promise<Plane[]> {
  const group = await Promise.all(Array.from({ length: count }, (_, offset) => job.frame(clip, first + offset)));
  const planes = job.planes(clip);
  const runs = planes.map((target, index) => {
    const [least, most] = [0, 1].map(() => job.plane(target, clip.format.bytes));
    const mask = job.plane(target, 1);
    const layout = [target.width, target.height, clip.format.bits] as const;
    const [one, ...others] = group.map((frame) => frame.planes[index]);
    return job.run([
      copyPlane(least, one),
      copyPlane(most, one),
      ...others.map((plane) => kernels.widenSpan(least.address, ...at(most), ...at(plane), ...layout)),
      kernels.markChanged(...at(mask), ...at(least), ...at(most), ...layout, threshold),
      kernels.mergeMoving(...at(target), ...at(still[index]), ...at(moving[index]), ...at(mask), ...layout),
    ]);
  });
  await Promise.all(runs);
  return planes;
}

async function flatPlanes(job: Job, clip: Clip, value: number): Promise<Plane[]> {
  const planes = job.planes(clip);
  await job.run(planes.map((plane) => fillPlane(plane, clip.format, value)));
  return planes;
}

export const milDeinterlace = defineFilter({
  id: 'mil.Deinterlace',
  title: 'Deinterlace simply',
  summary:
    'Removes comb lines by plain averaging, everywhere or only where the picture moves, as machine-vision tools do.',
  group: 'Interlacing',
  credit: 'The methods of MimDeinterlace in the Matrox Imaging Library',
  params: {
    clip: clip({ accepts: INTEGER }),
    type: choice(['discard', 'average', 'bob', 'adaptive_discard', 'adaptive_average', 'adaptive_bob'], {
      default: 'discard',
      label: 'Method',
      labels: [
        'Keep the first field',
        'Average the fields',
        'A frame from each field',
        'Keep the first field in what moves',
        'Average the fields in what moves',
        'A frame from each field in what moves',
      ],
      doc: 'Missing rows are the mean of the rows beside them. Bob doubles the frame rate. The adaptive methods leave still parts sharp.',
    }),
    first_field: choice(['auto', 'even', 'odd'], {
      default: 'auto',
      label: 'First field',
      labels: ['From the file', 'Top (even rows)', 'Bottom (odd rows)'],
      doc: 'The field that was filmed first. Discard keeps it, and bob shows it first.',
    }),
    threshold: int({
      default: 8,
      min: 0,
      max: 255,
      label: 'Motion threshold',
      doc: 'For the adaptive methods: a pixel moves if its values over the frames span more than this, on the 8-bit scale. Set it just above the noise.',
    }),
    num_frames: int({
      default: 3,
      min: 2,
      max: 32,
      advanced: true,
      doc: 'How many frames in a row motion is looked for in.',
    }),
    reference_frame: int({
      optional: true,
      min: 0,
      advanced: true,
      doc: 'The place of the frame in hand among those, from 0. By default the middle.',
    }),
    motion_output: bool({
      default: false,
      advanced: true,
      label: 'Show what moves',
      doc: 'For the adaptive methods: gives the peak value where a plane moves and 0 elsewhere, in place of the picture.',
    }),
  },
  create({
    clip,
    type,
    first_field,
    threshold,
    num_frames: count,
    reference_frame: place = count >> 1,
    motion_output,
  }) {
    const adaptive = type.startsWith('adaptive');
    requireRows(clip, 2);
    if (place >= count) throw new UserError(`reference_frame must be from 0 to ${count - 1}, got ${place}.`);
    if (motion_output && !adaptive) throw new UserError(`motion_output needs an adaptive type, got ${type}.`);
    const field = FIELDS[first_field][Number(type.endsWith('bob'))];
    const method = type.endsWith('average') ? 'blend' : 'linear';
    const changes = { timeline: fieldTimeline(clip, field), props: { fieldOrder: 'progressive' } } as const;
    return deriveClip(clip, changes, async (n, job) => {
      const { index, second } = fieldPosition(field, n);
      const frame = await job.frame(clip, index);
      const [still, moving] = motion_output
        ? await Promise.all([0, peakOf(clip.format)].map((value) => flatPlanes(job, clip, value)))
        : [frame.planes, await interpolateFrame(job, frame, method, keptParity(field, clip, frame, second))];
      const motion = { first: index - place, count, threshold };
      return { planes: adaptive ? await mergeByMotion(job, clip, motion, still, moving) : moving, props: frame.props };
    });
  },
});
