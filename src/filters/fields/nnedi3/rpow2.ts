import { MAX_SIDE } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { planeSize } from '../../../engine/format.ts';
import { choice, clip, float, int, INTEGER_OR_FLOAT, noEffect, planes, selectPlanes } from '../../../engine/params.ts';
import { UserError } from '../../../platform/errors.ts';
import { adviseProgressive } from '../../advise-deinterlace.ts';
import { joinPlanes, splitPlanes } from '../../each-plane.ts';
import { anySpelling } from '../../lenient-params.ts';
import { CUBIC_RANGE, GAUSS_RANGE, SCALER_NAMES, type ScalerName } from '../../resize/scalers.ts';
import { enlarge, enlargedWindow, planeWindow, scaleWindow, wholeOf } from './enlarge.ts';
import { interpolator } from './interpolate.ts';
import { etypeParam, nnsParam, nsizeParam, pscrnParam, qualParam, weightsParam } from './params.ts';

const FACTORS = Array.from({ length: 10 }, (_, index) => 2 << index);

const side = (what: string) =>
  int({
    optional: true,
    min: 1,
    max: MAX_SIDE,
    unit: 'px',
    label: `Final ${what}`,
    doc: `The ${what} to scale to afterwards. By default, the enlarged one.`,
  });

/** `ep0` and `ep1` as the kernel's own arguments. */
function tuningOf(kernel: ScalerName | undefined, ep0?: number, ep1?: number) {
  if (ep0 !== undefined && !['bicubic', 'lanczos', 'gauss'].includes(kernel ?? '')) {
    throw new UserError('ep0 needs cshift to be bicubic, lanczos or gauss.');
  }
  if (ep1 !== undefined && kernel !== 'bicubic') throw new UserError('ep1 needs cshift to be bicubic.');
  return {
    ...(ep0 !== undefined && { filter_param_a: kernel === 'lanczos' ? Math.round(ep0) : ep0 }),
    ...(ep1 !== undefined && { filter_param_b: ep1 }),
  };
}

export const rpow2 = defineFilter({
  id: 'nnedi3.rpow2',
  title: 'Enlarge (NNEDI3)',
  summary: 'Doubles the size once or more, with smooth, sharp lines where an ordinary resize leaves steps and halos.',
  group: 'Borders and size',
  keywords: ['nnedi3 upscale', 'double'],
  credit: 'Kevin Stone (tritical)',
  params: {
    clip: clip({ accepts: INTEGER_OR_FLOAT }),
    rfactor: choice(FACTORS, {
      default: 2,
      label: 'Factor',
      doc: 'How many times as wide and high the picture becomes.',
    }),
    cshift: anySpelling(
      choice(SCALER_NAMES, {
        optional: true,
        label: 'Correct the centre with',
        doc: 'Doubling moves the picture half a pixel up and left. This kernel moves it back. By default it is spline36 if a final size is given, and otherwise the picture stays there.',
      }),
    ),
    fwidth: side('width'),
    fheight: side('height'),
    ep0: float({
      optional: true,
      advanced: true,
      min: CUBIC_RANGE.min,
      max: GAUSS_RANGE.max,
      label: 'Kernel setting 1',
      doc: "The kernel's first setting: bicubic's b, Lanczos's taps or the Gaussian's p.",
    }),
    ep1: float({
      optional: true,
      advanced: true,
      ...CUBIC_RANGE,
      label: 'Kernel setting 2',
      doc: "The kernel's second setting: bicubic's c.",
    }),
    planes: planes({ doc: 'The planes to enlarge with NNEDI3, all by default. The others get an ordinary resize.' }),
    nsize: nsizeParam(0),
    nns: nnsParam(3),
    qual: qualParam,
    etype: etypeParam,
    pscrn: pscrnParam,
    weights: weightsParam,
    threads: noEffect(),
    opt: noEffect(),
    fapprox: noEffect(),
  },
  create(args) {
    const { clip, rfactor, fwidth, fheight } = args;
    const cshift = args.cshift ?? (fwidth || fheight ? 'spline36' : undefined);
    const longest = rfactor * Math.max(clip.width, clip.height);
    if (longest > MAX_SIDE)
      throw new UserError(`rfactor ${rfactor} makes a side of ${longest}, and the most is ${MAX_SIDE}.`);
    const tuning = tuningOf(cshift, args.ep0, args.ep1);
    const chosen = selectPlanes(clip.format, args.planes);
    const rebuild = interpolator(clip.format, args);
    const output = { ...clip, width: fwidth ?? rfactor * clip.width, height: fheight ?? rfactor * clip.height };
    // Without correction, luma stays where doubling leaves it, and chroma is moved to match.
    const start = cshift ? 0 : 0.5 / rfactor;
    const { x, y } = wholeOf(clip);
    const picture = { x: { ...x, start }, y: { ...y, start } };

    const made = splitPlanes(clip).map((plane, index) => {
      const times = chosen[index] ? Math.log2(rfactor) : 0;
      const doublings = { x: times, y: times };
      const large = enlarge(plane, doublings, (clip, field) => rebuild({ clip, field, dh: true }));
      const window = enlargedWindow(planeWindow(clip, output, clip.props.chromaLocation, index, picture), doublings);
      return scaleWindow(large, cshift ?? 'spline36', planeSize(output, index), window, tuning);
    });
    return joinPlanes(clip, made, output);
  },
  advise: adviseProgressive,
});
