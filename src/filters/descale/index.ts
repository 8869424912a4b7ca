// Gets back the picture that was enlarged with a known kernel, as much animation was.
import { type Clip, createClip, MAX_SIDE } from '../../engine/clip.ts';
import { type Arguments, defineFilter } from '../../engine/define-filter.ts';
import { bool, choice, clip, float, int, noEffect } from '../../engine/params.ts';
import type { FrameProps } from '../../engine/props.ts';
import { UserError } from '../../platform/errors.ts';
import { adviseDeinterlace } from '../advise-deinterlace.ts';
import { codingOf, FLOATS, rangeOf } from '../resize/coding.ts';
import { depthStages, runStages, type Stage } from '../resize/depth.ts';
import { mapAxis } from '../resize/geometry.ts';
import { scaledSar } from '../resize/pictures.ts';
import { axesOf } from '../resize/plan.ts';
import { CUBIC_RANGE, LANCZOS_RANGE, makeScaler, type Scaler, type ScalerName } from '../resize/scalers.ts';
import { isIdentity, linesOf } from '../resize/taps.ts';
import { isChroma } from '../std/pixel/sample-range.ts';
import { unscaleAcross, unscaleDown } from './unscale.ts';

const BORDERS = ['mirrored', 'zero', 'repeated'] as const;
const MAX_SHIFT = 64;

const side = (doc: string) => int({ min: 1, max: MAX_SIDE, unit: 'px', doc });
const corner = (doc: string) => float({ default: 0, min: -MAX_SHIFT, max: MAX_SHIFT, unit: 'px', advanced: true, doc });
const extent = (doc: string) => float({ optional: true, min: 1, max: MAX_SIDE, unit: 'px', advanced: true, doc });
const forcing = (doc: string) => bool({ default: false, advanced: true, doc });

const SIZE = {
  src: clip(),
  width: side('The width that the picture had before it was enlarged.'),
  height: side('The height that it had.'),
};

const WINDOW = {
  src_left: corner('The left edge of the part of the small picture that was enlarged.'),
  src_top: corner('The top edge of that part.'),
  src_width: extent('The width of that part, which may have a fraction. By default, all of width.'),
  src_height: extent('The height of that part. By default, all of height.'),
  border_handling: choice([0, 1, 2], {
    default: 0,
    advanced: true,
    label: 'Beyond the edges',
    labels: ['A mirror image', 'Black', 'The last pixel'],
    doc: 'What the enlarging took to lie outside the picture.',
  }),
  force: forcing('Undoes the kernel even in a direction whose size stays.'),
  force_h: forcing('The same, but only across.'),
  force_v: forcing('The same, but only down.'),
  opt: noEffect(),
  blur: float({ default: 1, min: 0.75, max: 2, advanced: true, doc: 'How much wider than usual the kernel was.' }),
};

const CUBIC = {
  b: float({ default: 0, ...CUBIC_RANGE, label: 'Softness (b)', doc: 'The b of the bicubic kernel.' }),
  c: float({ default: 0.5, ...CUBIC_RANGE, label: 'Sharpness (c)', doc: 'Its c.' }),
};

const TAPS = { taps: int({ default: 3, ...LANCZOS_RANGE, doc: 'The taps of the Lanczos kernel.' }) };

type DescaleArguments = Arguments<typeof SIZE & typeof WINDOW>;

function requireSmaller({ src, width, height, src_width = width, src_height = height }: DescaleArguments): void {
  for (const [name, length] of Object.entries({ width, height, src_width, src_height })) {
    const most = name.endsWith('width') ? src.width : src.height;
    if (length > most) throw new UserError(`${name} must be at most the video's ${most}, got ${length}.`);
  }
}

function descaled(args: DescaleArguments, kernel: Scaler): Clip {
  requireSmaller(args);
  const { src, width, height, src_left, src_top, src_width = width, src_height = height, blur } = args;
  const { format } = src;
  const shape = { format, width, height };
  const scaler: Scaler = {
    support: kernel.support * blur,
    weight: (distance) => kernel.weight(Math.min(distance / blur, kernel.support - Number.EPSILON * kernel.support)),
    edges: BORDERS[args.border_handling],
  };
  const forced = [args.force_h, args.force_v].map((one) => one || args.force || blur !== 1);
  const { chromaLocation } = src.props;
  const window = [
    { start: src_left, length: src_width },
    { start: src_top, length: src_height },
  ];
  const whole = [src.width, src.height].map((length) => ({ start: 0, length }));

  /** For luma, and for both planes of chroma. */
  const passes = [0, 1].map((plane): Stage[] => {
    const small = axesOf({ ...shape, window, chromaLocation }, plane);
    const large = axesOf({ ...src, window: whole, chromaLocation }, plane);
    const [across, down] = [unscaleAcross, unscaleDown].map((unscale, axis) => {
      const [mapping] = mapAxis(small[axis], large[axis], 'frame');
      return isIdentity(mapping) && !forced[axis] ? [] : unscale(linesOf(mapping, scaler), mapping.inputs);
    });
    return [...down, ...across];
  });
  if (passes[0].length === 0) return src;

  const [stretchX, stretchY] = [src.width / src_width, src.height / src_height];
  const shows = {
    left: -src_left * stretchX,
    top: -src_top * stretchY,
    width: width * stretchX,
    height: height * stretchY,
  };
  const covered = [shows.width, shows.height].map((length) => ({ start: 0, length }));
  const tagged = (props: FrameProps) => ({ ...props, sar: scaledSar(props.sar, { window: covered }, shape) });
  return createClip({ ...src, ...shape, props: tagged(src.props), reads: [src], shows }, async (n, job) => {
    const { planes, props } = await job.frame(src, n);
    const made = planes.map((plane, index) => {
      const coding = codingOf(format, rangeOf(format, props.range), isChroma(format, index) ? 'chroma' : 'luma');
      const [before, after] = [depthStages(coding, FLOATS, 'none'), depthStages(FLOATS, coding, 'none')];
      return runStages(job, plane, [...before, ...passes[Math.min(index, 1)], ...after]);
    });
    return { planes: await Promise.all(made), props: tagged(props) };
  });
}

const advise = ({ src }: { readonly src: Clip }) =>
  adviseDeinterlace(src, 'This video is interlaced, so its rows are not those of one enlarged picture.');

const about = (id: string, kernel: string) =>
  ({
    id: `descale.${id}`,
    title: `Undo an enlargement (${kernel})`,
    summary: 'Gets back the smaller picture that this one was made from. The wrong size or kernel gives halos.',
    group: 'Building blocks',
    credit: 'the descale authors',
    advise,
  }) as const;

const withFixedKernel = (name: ScalerName) =>
  defineFilter({
    ...about(`De${name}`, name),
    params: { ...SIZE, ...WINDOW },
    create: (args) => descaled(args, makeScaler(name)),
  });

export const debilinear = withFixedKernel('bilinear');
export const despline16 = withFixedKernel('spline16');
export const despline36 = withFixedKernel('spline36');
export const despline64 = withFixedKernel('spline64');

export const debicubic = defineFilter({
  ...about('Debicubic', 'bicubic'),
  params: { ...SIZE, ...CUBIC, ...WINDOW },
  create: (args) => descaled(args, makeScaler('bicubic', args.b, args.c)),
});

export const delanczos = defineFilter({
  ...about('Delanczos', 'Lanczos'),
  params: { ...SIZE, ...TAPS, ...WINDOW },
  create: (args) => descaled(args, makeScaler('lanczos', args.taps)),
});

export const descale = defineFilter({
  ...about('Descale', 'any kernel'),
  positions: 'src width height kernel custom_kernel taps b c',
  params: {
    ...SIZE,
    kernel: choice(['bilinear', 'bicubic', 'lanczos', 'spline16', 'spline36', 'spline64'], {
      doc: 'The kernel that enlarged the picture.',
    }),
    ...TAPS,
    ...CUBIC,
    ...WINDOW,
  },
  create({ kernel, taps, b, c, ...args }) {
    const settings = kernel === 'bicubic' ? [b, c] : kernel === 'lanczos' ? [taps] : [];
    return descaled(args, makeScaler(kernel, settings[0], settings[1]));
  },
});
