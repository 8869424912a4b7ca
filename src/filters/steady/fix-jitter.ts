import { type Clip, deriveClip } from '../../engine/clip.ts';
import { bool, int } from '../../engine/params.ts';
import { sharpened } from '../colour/sharpen.ts';
import { byField } from '../repair/by-field.ts';
import { defineRepair } from '../repair/repair.ts';
import type { Rows } from './jitter/rows.ts';
import { SHARP, slide } from './slide.ts';
import { rowShiftsOf } from './jitter/shifts.ts';

/** A subsampled row moves with the mean of those that it covers. */
function forChroma(shifts: Rows, { format: { subW, subH } }: Clip): Rows {
  return Float32Array.from({ length: Math.ceil(shifts.length / 2 ** subH) }, (_, y) => {
    const covered = shifts.subarray(y << subH, (y + 1) << subH);
    return covered.reduce((total, shift) => total + shift) / covered.length / 2 ** subW;
  });
}

function steadied(clip: Clip, amount: number, radius: number): Clip {
  const jitter = rowShiftsOf(clip, radius);
  const { bits } = clip.format;
  return deriveClip(clip, { reads: [clip, ...jitter.reads] }, async (n, job) => {
    const found = await jitter.at(job, n);
    const frame = await job.frame(clip, n);
    if (!found) return frame;
    const shifts = found.map((shift) => amount * shift);
    const planes = job.planes(clip);
    await job.run(
      planes.map((plane, index) => {
        const rows = index === 0 ? shifts : forChroma(shifts, clip);
        return slide(job, { plane, bits }, { plane: frame.planes[index], bits }, rows, SHARP);
      }),
    );
    return { planes, props: frame.props };
  });
}

export const fixJitter = defineRepair({
  id: 'reweave.FixJitter',
  title: 'Straighten wobbly lines',
  summary: "Slides each row of a tape's picture back into place, so that upright edges stop wriggling.",
  group: 'Tape and film damage',
  keywords: ['jitter', 'tbc', 'time base corrector', 'vhs', 'wobble', 'wavy', 'ragged', 'flagging', 'dejitter'],
  params: {
    radius: int({
      default: 8,
      min: 0,
      max: 16,
      unit: 'frames',
      advanced: true,
      label: 'Frames each way',
      doc: 'How many frames before and after show where a row belongs. With 0, slow waves stay.',
    }),
    sharpen: bool({
      default: false,
      advanced: true,
      label: 'Tighten smeared edges',
      doc: 'Also makes upright edges steeper, where the tape has smeared the rows sideways. It works best here, before deinterlacing.',
    }),
  },
  repair({ clip, amount, order, radius, sharpen }) {
    const straight = byField(clip, order, (pictures) => steadied(pictures, amount, radius));
    return sharpen ? sharpened({ clip: straight, amount, detail: 'broad' }, true) : straight;
  },
});
