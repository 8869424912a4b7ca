// The small steps that the dehalo filters share. All but the first work on grey clips.
import { type Clip, deriveClip } from '../../engine/clip.ts';
import { peakOf } from '../../engine/format.ts';
import { selectPlanes } from '../../engine/params.ts';
import { UserError } from '../../platform/errors.ts';
import { requireShape } from '../checks.ts';
import { convolution, expr, maximum, minimum, shufflePlanes } from '../std/index.ts';
import { filterWindows } from '../std/pixel/neighbours.ts';
import { plane } from '../vsutil/index.ts';

interface Treatment {
  readonly clip: Clip;
  readonly ref?: Clip;
  readonly planes?: readonly number[];
}

/** Treats each chosen plane as a grey clip, with the same plane of `ref`, and puts the picture back together. */
export function treatPlanes({ clip, ref, planes = [0] }: Treatment, treat: (grey: Clip, ref?: Clip) => Clip): Clip {
  if (ref) requireShape('ref', ref, clip);
  const chosen = selectPlanes(clip.format, planes);
  const clips = chosen.map((isChosen, planeno) =>
    isChosen ? treat(plane({ clip, planeno }), ref && plane({ clip: ref, planeno })) : clip,
  );
  if (clips.length === 1) return clips[0];
  const picks = chosen.map((isChosen, planeno) => (isChosen ? 0 : planeno));
  return shufflePlanes({ clips, planes: picks, colorfamily: 'yuv', prop_src: clip });
}

/** A mask of the first chosen plane, to look at or to merge through. */
export function showMask({ clip, planes = [0] }: Treatment, makeMask: (grey: Clip) => Clip): Clip {
  const planeno = selectPlanes(clip.format, planes).indexOf(true);
  if (planeno < 0) throw new UserError('planes must name a plane to show its mask.');
  const mask = makeMask(plane({ clip, planeno }));
  return deriveClip(mask, { props: { range: 'full' } }, (n, job) => job.frame(mask, n));
}

/** A value from the 8-bit scale on that of the clip. */
export const scaled = ({ format }: Clip, value: number): number => (value * peakOf(format)) / 255;

/** Expr for a mask. Floats are clipped here, since only integers are clipped as they are stored. */
export const maskExpr = (clips: Clip[], formula: string): Clip =>
  expr({ clips, expr: clips[0].format.sampleType === 'float' ? `${formula} 0 max 1 min` : formula });

/** Black up to `low` and white from `high`, both on the 8-bit scale. */
export const ramp = (clip: Clip, low: number, high: number): Clip =>
  maskExpr([clip], `x ${scaled(clip, low)} - ${255 / (high - low)} *`);

export function requireRising(values: Record<string, number>): void {
  const [[lowName, low], [highName, high]] = Object.entries(values);
  if (low >= high) throw new UserError(`${lowName} must be below ${highName} (${high}), got ${low}.`);
}

export const box = (clip: Clip): Clip => convolution({ clip, matrix: [1, 1, 1, 1, 1, 1, 1, 1, 1] });

/** The 3x3 maximum minus the 3x3 minimum. */
export const contrast = (clip: Clip): Clip => filterWindows(clip, 'Range');

/** The strongest of four gradients: horizontal, vertical and both diagonals. */
export const compassEdges = (clip: Clip): Clip => filterWindows(clip, 'Compass');

const SQUARE = [1, 1, 1, 1, 1, 1, 1, 1];
const CROSS = [0, 1, 0, 1, 1, 0, 1, 0];
const ROW = [0, 0, 0, 1, 1, 0, 0, 0];
const COLUMN = [0, 1, 0, 0, 0, 0, 1, 0];

const morphology =
  (step: typeof maximum) =>
  (mask: Clip, shape: 'rectangle' | 'ellipse', rx: number, ry: number): Clip => {
    let clip = mask;
    for (let [x, y] = [Math.ceil(rx), Math.ceil(ry)]; x > 0 || y > 0; x--, y--) {
      // Two crosses to every square come close to a circle.
      const both = shape === 'ellipse' && x % 3 !== 1 ? CROSS : SQUARE;
      clip = step({ clip, coordinates: y <= 0 ? ROW : x <= 0 ? COLUMN : both });
    }
    return clip;
  };

export const grow = morphology(maximum);
export const shrink = morphology(minimum);
