import { kernels } from '#kernels/convolution';
import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { alignUp } from '../../../engine/heap.ts';
import { table } from '../../../engine/kernel.ts';
import { bool, choice, clip, float, INTEGER_OR_FLOAT, list, planes, selectPlanes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { bandArguments, mapPlanes } from '../../map-planes.ts';
import { filterWindows } from './neighbours.ts';

/** With these, a sum of 16-bit samples fits 32 bits. */
const MAX_TAPS = 25;
const MAX_WEIGHT = 1023;
/** The kernel's scratch: a list of the taps, and room around each row. */
const TAP_LIST_BYTES = 256;
const ROW_MARGINS = 192;

interface Settings {
  readonly weights: readonly number[];
  readonly divisor: number;
  readonly bias: number;
  readonly saturate: boolean;
  readonly planes?: readonly number[];
}

function planOf({ weights, divisor, bias, saturate }: Settings, columns: number): Float32Array {
  const [radiusX, radiusY] = [columns >> 1, (weights.length / columns) >> 1];
  const taps = weights.flatMap((weight, index) =>
    weight === 0 ? [] : [[(index % columns) - radiusX, Math.floor(index / columns) - radiusY, weight]],
  );
  // The kernel takes taps two at a time.
  if (taps.length % 2) taps.push([0, 0, 0]);
  return Float32Array.of(radiusX, radiusY, 1 / divisor, bias, Number(saturate), taps.length, ...taps.flat());
}

function convolve(clip: Clip, settings: Settings, columns: number): Clip {
  const plan = table(() => planOf(settings, columns));
  const rows = settings.weights.length / columns;
  return mapPlanes([clip], selectPlanes(clip.format, settings.planes), (band) => {
    const pitch = alignUp(4 * band.target.width + ROW_MARGINS);
    const scratch = band.job.scratch(TAP_LIST_BYTES + rows * pitch);
    return kernels.convolve(...bandArguments(band), scratch, pitch, band.job.address(plan), clip.format.bits);
  });
}

/** Masks are smoothed with this one so often that it has a faster kernel. */
const isMeanOfNine = ({ weights, divisor, bias, saturate }: Settings): boolean =>
  weights.length === 9 && weights.every((weight) => weight === 1) && divisor === 9 && bias === 0 && saturate;

export const convolution = defineFilter({
  id: 'std.Convolution',
  title: 'Blur or sharpen with a kernel',
  summary: 'Replaces each pixel by a weighted sum of the pixels around it.',
  group: 'Building blocks',
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    matrix: list(
      float({
        min: -MAX_WEIGHT,
        max: MAX_WEIGHT,
        label: 'Weights',
        doc: 'In reading order: 9 or 25 for a square, or an odd number from 3 to 25 for a line. 1, 2, 1, 2, 4, 2, 1, 2, 1 is a soft blur. They are rounded to whole numbers for an integer clip.',
      }),
      { maxLength: MAX_TAPS },
    ),
    bias: float({ default: 0, advanced: true, doc: 'Added after the division.' }),
    divisor: float({
      default: 0,
      advanced: true,
      doc: 'Divides the sum. 0 means the total of the weights, or 1 if that is 0.',
    }),
    planes: planes(),
    saturate: bool({
      default: true,
      advanced: true,
      doc: 'Turn it off to take the absolute value of negative results.',
    }),
    mode: choice(['s', 'h', 'v', 'hv'], {
      default: 's',
      label: 'Shape',
      labels: ['Square', 'Horizontal line', 'Vertical line', 'Both lines in turn'],
      doc: 'How the weights are laid out.',
    }),
  },
  create({ clip, matrix, divisor, mode, ...rest }) {
    const taps = matrix.length;
    if (mode === 's' ? taps !== 9 && taps !== 25 : taps < 3 || taps % 2 === 0) {
      const counts = mode === 's' ? '9 or 25 values' : `an odd number of values from 3 to ${MAX_TAPS}`;
      throw new UserError(`matrix must have ${counts} in mode ${mode}, got ${taps}.`);
    }
    const weights =
      clip.format.sampleType === 'float' ? matrix : matrix.map((each) => Math.sign(each) * Math.round(Math.abs(each)));
    const total = weights.reduce((sum, weight) => sum + weight);
    // Weights such as 0.1, 0.2 and -0.3 are meant to cancel, though their floats do not.
    const settings = { ...rest, weights, divisor: divisor || (Math.abs(total) < 1e-7 ? 1 : total) };
    if (mode === 's') {
      return isMeanOfNine(settings) ? filterWindows(clip, 'Mean', rest) : convolve(clip, settings, Math.sqrt(taps));
    }
    const columnsDone = mode === 'h' ? clip : convolve(clip, settings, 1);
    return mode === 'v' ? columnsDone : convolve(columnsDone, settings, taps);
  },
});
