import { kernels } from '#kernels/neighbours';
import type { Clip } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { peakOf } from '../../../engine/format.ts';
import { alignUp } from '../../../engine/heap.ts';
import { clip, float, int, INTEGER_OR_FLOAT, list, planes, selectPlanes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { adviseProgressive } from '../../advise-deinterlace.ts';
import { bandArguments, mapPlanes } from '../../map-planes.ts';
import { isChroma, resolveSamples } from './sample-range.ts';

/** In the order of the kernel's enum. */
const OPERATIONS = [
  'Minimum',
  'Maximum',
  'Deflate',
  'Inflate',
  'Median',
  'Mean',
  'Range',
  'Compass',
  'Prewitt',
  'Sobel',
  'Sharpen',
] as const;
const ROW_MARGINS = 48;

interface WindowOptions {
  readonly planes?: readonly number[];
  /** A threshold, a scale or a weight. */
  readonly amount?: number;
  /** A bit for each neighbour that counts. */
  readonly neighbours?: number;
}

/** Applies one of the operations on a 3x3 window. */
export function filterWindows(clip: Clip, operation: (typeof OPERATIONS)[number], options: WindowOptions = {}): Clip {
  const { planes, amount = 0, neighbours = 0 } = options;
  const { bits, bytes } = clip.format;
  const settings = [OPERATIONS.indexOf(operation), amount, neighbours, bits] as const;
  return mapPlanes([clip], selectPlanes(clip.format, planes), (band) => {
    const pitch = alignUp(band.target.width * bytes + ROW_MARGINS);
    const centred = bits === 32 && isChroma(clip.format, band.index);
    return kernels.filter(...bandArguments(band), band.job.scratch(3 * pitch), pitch, ...settings, centred);
  });
}

const common = { clip: clip({ accepts: INTEGER_OR_FLOAT }), planes: planes() };

const threshold = float({
  optional: true,
  min: 0,
  label: 'Largest change',
  doc: "The most that a pixel may change, on the clip's own scale. There is no limit by default.",
});

function largestChange({ format }: Clip, threshold: number | undefined): number {
  if (threshold !== undefined) return resolveSamples('threshold', [threshold], format, 'highest')[0];
  return format.sampleType === 'float' ? Infinity : peakOf(format);
}

const coordinates = list(
  int({
    min: 0,
    max: 1,
    advanced: true,
    doc: 'Which of the eight neighbours count, in reading order. 0, 1, 0, 1, 1, 0, 1, 0 is a cross.',
  }),
  { default: [1, 1, 1, 1, 1, 1, 1, 1], maxLength: 8 },
);

const extreme = (name: 'Minimum' | 'Maximum', title: string, summary: string) =>
  defineFilter({
    id: `std.${name}`,
    title,
    summary,
    group: 'Masks and mixing',
    params: { ...common, threshold, coordinates },
    create({ clip, planes, threshold, coordinates }) {
      if (coordinates.length !== 8) throw new UserError(`coordinates must have 8 values, got ${coordinates.length}.`);
      const neighbours = coordinates.reduce((bits, counts, index) => bits | (counts << index), 0);
      return filterWindows(clip, name, { planes, amount: largestChange(clip, threshold), neighbours });
    },
  });

export const minimum = extreme('Minimum', 'Shrink a mask', 'Replaces each pixel by the darkest in its 3×3 window.');
export const maximum = extreme('Maximum', 'Grow a mask', 'Replaces each pixel by the brightest in its 3×3 window.');

const towardsMean = (name: 'Deflate' | 'Inflate', direction: string, side: string) =>
  defineFilter({
    id: `std.${name}`,
    title: `Feather a mask ${direction}`,
    summary: `Replaces each pixel by the mean of its eight neighbours, where that is ${side}.`,
    group: 'Masks and mixing',
    params: { ...common, threshold },
    create: ({ clip, planes, threshold }) =>
      filterWindows(clip, name, { planes, amount: largestChange(clip, threshold) }),
  });

export const deflate = towardsMean('Deflate', 'inwards', 'darker');
export const inflate = towardsMean('Inflate', 'outwards', 'brighter');

export const median = defineFilter({
  id: 'std.Median',
  title: 'Remove dust',
  summary: 'Replaces each pixel by the median of its 3×3 window.',
  group: 'Noise',
  params: common,
  create: ({ clip, planes }) => filterWindows(clip, 'Median', { planes }),
  advise: adviseProgressive,
});

const gradient = (name: 'Prewitt' | 'Sobel', credit: string) =>
  defineFilter({
    id: `std.${name}`,
    title: `Find edges (${name})`,
    summary: 'Makes a mask that is bright where the picture changes fast.',
    group: 'Masks and mixing',
    credit,
    params: {
      ...common,
      scale: float({ default: 1, min: 0, doc: 'Multiplies the mask. Raise it for faint edges; 0.25 to 4 is usual.' }),
    },
    create: ({ clip, planes, scale }) => filterWindows(clip, name, { planes, amount: scale }),
  });

export const prewitt = gradient('Prewitt', 'Judith Prewitt');
export const sobel = gradient('Sobel', 'Irwin Sobel and Gary Feldman');
