import { type Clip, MAX_SIDE } from '../../engine/clip.ts';
import { defineFilter } from '../../engine/define-filter.ts';
import { planeSize, replaceFormat, type Size } from '../../engine/format.ts';
import { choice, clip, int } from '../../engine/params.ts';
import { adviseProgressive } from '../advise-deinterlace.ts';
import { joinPlanes, splitPlanes } from '../each-plane.ts';
import { planeWindow, scaleWindow, type Span, wholeOf } from '../fields/nnedi3/enlarge.ts';
import { spline36 } from '../resize/resizers.ts';
import { doubled } from './double.ts';
import { QUALITIES, type Quality } from './networks.ts';

/** Up to this growth one doubling and a plain resize do as well as two doublings. */
const DOUBLING_REACH = 3;

/** The networks that double a plane in turn. A picture that was doubled once holds nothing that its neighbours could add to. */
function doublings(clip: Clip, size: Size, quality: Quality, plane: number): Quality[] {
  const growth = Math.max(size.width / clip.width, size.height / clip.height);
  const room = Math.floor(Math.log2(MAX_SIDE / Math.max(clip.width, clip.height)));
  const count = Math.min(room, growth > DOUBLING_REACH ? 2 : Number(growth > 1));
  const isChroma = plane > 0 && clip.format.family === 'yuv';
  const chroma: Quality[] = quality === 'best' ? ['fast'] : [];
  return (isChroma ? chroma : [quality, 'fast' as const]).slice(0, count);
}

function enlarged(clip: Clip, size: Size, quality: Quality): Clip {
  const { format } = clip;
  if (size.width <= clip.width && size.height <= clip.height) return spline36({ clip, ...size });
  if (format.sampleType === 'float') {
    const whole = spline36({ clip, format: replaceFormat(format, { sampleType: 'integer', bits: 16 }) });
    return spline36({ clip: enlarged(whole, size, quality), format });
  }
  const output = { ...clip, ...size };
  const planes = splitPlanes(clip).map((plane, index) => {
    const networks = doublings(clip, size, quality, index);
    const large = networks.reduce((smaller, network) => doubled(smaller, network), plane);
    const grown = ({ start, length }: Span) => ({
      start: start * 2 ** networks.length,
      length: length * 2 ** networks.length,
    });
    const { x, y } = planeWindow(clip, output, clip.props.chromaLocation, index, wholeOf(clip));
    return scaleWindow(large, 'spline36', planeSize(output, index), { x: grown(x), y: grown(y) });
  });
  return joinPlanes(clip, planes, output);
}

/** A side that is not given grows as the other does, to a whole number of chroma samples. */
function sizeFor({ format, ...own }: Clip, width?: number, height?: number): Size {
  const growth = width ? width / own.width : height ? height / own.height : 2;
  const fitted = (side: number, sub: number) => Math.max(1, Math.round((side * growth) / 2 ** sub)) * 2 ** sub;
  if (!width && !height) return { width: growth * own.width, height: growth * own.height };
  return { width: width ?? fitted(own.width, format.subW), height: height ?? fitted(own.height, format.subH) };
}

const side = (label: string, other: string) =>
  int({
    optional: true,
    min: 1,
    max: MAX_SIDE,
    unit: 'px',
    label,
    doc: `By default it grows as the ${other} does, and both double if neither is given.`,
  });

export const qualityParam = choice(QUALITIES, {
  default: 'best',
  label: 'Quality',
  labels: ['Fast', 'Best'],
  doc: 'Best also draws on the frames before and after, along the motion, and takes about eight times as long.',
});

export const upscale = defineFilter({
  id: 'reweave.Upscale',
  title: 'Enlarge with detail',
  summary: 'Enlarges live action or drawings with a small neural network, which recovers fine detail and invents none.',
  group: 'Borders and size',
  keywords: ['super resolution', 'ai', 'neural', 'topaz', 'upscaler', '2x'],
  credit: 'Reweave',
  params: {
    clip: clip(),
    width: side('Width', 'height'),
    height: side('Height', 'width'),
    quality: qualityParam,
  },
  create: ({ clip, width, height, quality }) => enlarged(clip, sizeFor(clip, width, height), quality),
  advise: adviseProgressive,
});
