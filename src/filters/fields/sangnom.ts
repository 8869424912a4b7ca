import { kernels } from '#kernels/sangnom';
import { defineFilter } from '../../engine/define-filter.ts';
import { peakOf, type VideoFormat } from '../../engine/format.ts';
import { fieldOf, type Plane, windowOf } from '../../engine/frame.ts';
import type { KernelCall } from '../../engine/kernel.ts';
import { bool, choice, clip, int, INTEGER, list, planes } from '../../engine/params.ts';
import { perPlane } from '../checks.ts';
import { copyPlane } from '../copy-plane.ts';
import { fillPlane } from '../fill-plane.ts';
import { DOUBLE_HEIGHT, type HalfFrame, rebuildField } from './rebuild-field.ts';

/** The value of `field` that each `order` stands for. */
const FIELDS = [-1, 1, 0];
const PAIRS = 9;
const WORKING_ROWS = 9;
const MARGIN_BYTES = 64;

const rowOf = (plane: Plane, y: number): Plane => windowOf(plane, 0, y, { width: plane.width, height: 1 });

/** A missing first or last row has a neighbour on one side only, and copies it. */
function copyOuterRows(target: Plane, kept: number): KernelCall[] {
  const last = target.height - 1;
  const outer = [0, last].filter((y) => y % 2 !== kept);
  return outer.map((y) => copyPlane(rowOf(target, y), rowOf(target, y === 0 ? 1 : last - 1)));
}

/**
 * As in the original, all planes share one set of cost maps, as wide as the luma rounded up to 32, and never clear it.
 * Subsampled chroma thus sees the costs of the plane before it beyond its right and bottom edges.
 */
function interpolate(
  { job, kept, targets }: HalfFrame,
  format: VideoFormat,
  width: number,
  limits: number[],
): KernelCall[] {
  const mapWidth = Math.ceil(width / 32) * 32;
  const pitch = mapWidth * format.bytes + MARGIN_BYTES;
  const heights = targets.map(({ target }) => fieldOf(target, kept).height);
  const tallest = Math.max(0, ...heights);
  const maps = job.plane({ width: (pitch * PAIRS * (tallest + 1)) / format.bytes, height: 1 }, format.bytes);
  const scratch = job.scratch(pitch * WORKING_ROWS);
  const calls = targets.flatMap(({ target, plane }, turn) => {
    // Each later plane looks one row further into what this one leaves.
    const smoothed = Math.min(heights[turn] + targets.length - 1 - turn, tallest) - 1;
    const rows = [fieldOf(target, kept).address, target.stride, target.width, heights[turn]] as const;
    const call = kernels.interpolate(...rows, format.bits, limits[plane], maps.address, mapWidth, smoothed, scratch);
    return [call, ...copyOuterRows(target, kept)];
  });
  return [fillPlane(maps, format, 0), ...calls];
}

export const sangNom = defineFilter({
  id: 'sangnom.SangNom',
  title: 'Rebuild lines (SangNom)',
  summary:
    'Throws away every other row and redraws it along the edges. Fast, and strong against jagged lines, but it loses fine detail.',
  group: 'Interlacing',
  credit: 'MarcFD',
  params: {
    clip: clip({ accepts: INTEGER }),
    order: choice([0, 1, 2], {
      default: 1,
      label: 'Field to keep',
      labels: ['The first, by the flags', 'Top', 'Bottom'],
      doc: 'The rows that stay as they are. After DoubleWeave, 0 gives double-rate deinterlacing.',
    }),
    dh: bool({ ...DOUBLE_HEIGHT, default: false, doc: DOUBLE_HEIGHT.doc.replace('field', 'order') }),
    aa: list(
      int({
        min: 0,
        max: 128,
        label: 'Strength',
        doc: 'How poor a match along an edge may be and still be followed, for each plane. 0 only averages up and down.',
      }),
      { default: [48], maxLength: 3 },
    ),
    planes: planes(),
  },
  create({ clip, order, dh, aa, planes }) {
    const { format } = clip;
    const limits = perPlane('aa', aa, format).map((value) =>
      Math.min(Math.floor(((value * 21) / 16) * 2 ** (format.bits - 8)), peakOf(format)),
    );
    return rebuildField({ clip, field: FIELDS[order], dh, planes }, (frame) =>
      frame.job.run(interpolate(frame, format, clip.width, limits)),
    );
  },
});
