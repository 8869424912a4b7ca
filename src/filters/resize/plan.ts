import { planeSize, replaceFormat, type Shape, type Size, type VideoFormat } from '../../engine/format.ts';
import type { ChromaLocation } from '../../engine/props.ts';
import { type Coding, codingOf, FLOATS, isInteger, type Range, widened } from './coding.ts';
import { MATRICES, type Step } from './colour/matrices.ts';
import { type ColourTags, conversionSteps, RGB_MATRIX } from './colour/space.ts';
import type { Dither, Stage } from './depth.ts';
import { type Axis, mapAxis, type Scan, SITINGS } from './geometry.ts';
import { planPasses } from './resample.ts';
import type { Scaler } from './scalers.ts';
import type { Pass } from './taps.ts';

/** A stretch of luma samples in one direction. */
type Extent = Pick<Axis, 'start' | 'length'>;

/** All that says what a picture's samples mean. */
export interface Picture extends Shape {
  readonly tags: ColourTags;
  readonly range: Range;
  readonly chromaLocation: ChromaLocation;
  /** The part that is converted, across and down. */
  readonly window: readonly Extent[];
}

export interface Method {
  readonly luma: Scaler;
  readonly chroma: Scaler;
  readonly dither: Dither;
  readonly scan: Scan;
  /** The brightness of SDR white, in cd/m². */
  readonly white: number;
}

export type Plan<J, P> = (job: J, planes: readonly P[]) => Promise<readonly P[]>;

/** What a plan is made of, for jobs of type `J` and planes of type `P`: the CPU's or the GPU's. */
export interface Tools<J, P> {
  /** Resamples a plane and changes its coding. */
  plane(passes: readonly Pass[], from: Coding, to: Coding, dither: Dither): Stage<J, P>;
  /** The codings are those of the first plane and of the other two. */
  colours(steps: readonly Step[], from: readonly Coding[], to: readonly Coding[]): Plan<J, P>;
  flat(job: J, size: Size, format: VideoFormat, value: number): Promise<P>;
}

/** Luma, or the first plane of RGB, and the two other planes, which are always treated alike. */
const KINDS = [0, 1];

/** Up to this depth of output, 15-bit integers are precise enough around a matrix. */
const SHALLOW_BITS = 10;

const hasChroma = ({ format }: Picture): boolean => format.family === 'yuv';

function planeCoding(picture: Picture, plane: number): Coding {
  const chroma = picture.tags.matrix === MATRICES.ycgco[0] ? 'difference' : 'chroma';
  return codingOf(picture.format, picture.range, plane > 0 && hasChroma(picture) ? chroma : 'luma');
}

export function axesOf(
  { format, width, height, window, chromaLocation }: Omit<Picture, 'tags' | 'range'>,
  plane: number,
): Axis[] {
  const sub = plane === 0 ? [0, 0] : [format.subW, format.subH];
  return [width, height].map((size, i) => ({
    ...window[i],
    size,
    pitch: 2 ** sub[i],
    siting: SITINGS[chromaLocation][i],
  }));
}

function passesBetween(from: Picture, to: Picture, plane: number, method: Method): Pass[] {
  const [input, output] = [axesOf(from, plane), axesOf(to, plane)];
  const scaler = plane > 0 && hasChroma(from) ? method.chroma : method.luma;
  return planPasses(mapAxis(input[0], output[0], 'frame'), mapAxis(input[1], output[1], method.scan), scaler);
}

function runOnPlanes<J, P>(job: J, planes: readonly P[], kinds: readonly { make: Stage<J, P> }[]): Promise<P[]> {
  return Promise.all(planes.map((plane, index) => kinds[Math.min(index, 1)].make(job, plane)));
}

/** For pictures whose planes do not mix. */
function planPlanes<J, P>(from: Picture, to: Picture, method: Method, tools: Tools<J, P>): Plan<J, P> {
  const count = Math.min(from.format.numPlanes, to.format.numPlanes);
  const kinds = KINDS.slice(0, count).map((plane) => {
    const passes = passesBetween(from, to, plane, method);
    return { make: tools.plane(passes, planeCoding(from, plane), planeCoding(to, plane), method.dither) };
  });
  return async (job, source) => {
    const planes = await runOnPlanes(job, source.slice(0, count), kinds);
    if (count === to.format.numPlanes) return planes;
    if (!hasChroma(to)) return [planes[0], planes[0], planes[0]];
    const neutral = await tools.flat(job, planeSize(to, 1), to.format, planeCoding(to, 1).zero);
    return [planes[0], neutral, neutral];
  };
}

/**
 * The 4:4:4 picture on which colours are converted. It has the smaller size in each direction, to save work,
 * unless going straight to the output's size gives the same colours with one resampling fewer.
 */
function meetingPicture(from: Picture, to: Picture, steps: readonly Step[]): Picture {
  const direct = to.format.subW + to.format.subH === 0 && steps.every((step) => 'matrix' in step);
  const across = direct || to.width <= from.width ? to : from;
  const down = direct || to.height <= from.height ? to : from;
  const format = replaceFormat(to.format, { subW: 0, subH: 0 });
  return { ...to, format, width: across.width, height: down.height, window: [across.window[0], down.window[1]] };
}

function planColours<J, P>(
  from: Picture,
  to: Picture,
  steps: readonly Step[],
  method: Method,
  tools: Tools<J, P>,
): Plan<J, P> {
  const meeting = meetingPicture(from, to, steps);
  const shallow = to.format.bits <= SHALLOW_BITS && steps.every((step) => 'matrix' in step);
  const working = (coding: Coding) => (shallow && isInteger(coding) ? widened(coding, { headroom: true }) : FLOATS);
  const before = KINDS.map((plane) => {
    const [passes, coding] = [passesBetween(from, meeting, plane, method), planeCoding(from, plane)];
    const met = passes.length === 0 ? coding : working(coding);
    return { met, make: tools.plane(passes, coding, met, 'none') };
  });
  const after = KINDS.map((plane) => {
    const [passes, coding] = [passesBetween(meeting, to, plane, method), planeCoding(to, plane)];
    const met = passes.length === 0 && method.dither === 'none' ? coding : working(coding);
    return { met, make: tools.plane(passes, met, coding, method.dither) };
  });
  const convert = tools.colours(
    steps,
    before.map(({ met }) => met),
    after.map(({ met }) => met),
  );
  return async (job, source) => {
    const met = await runOnPlanes(job, source, before);
    const converted = await convert(job, met.length === 1 ? [met[0], met[0], met[0]] : met);
    return runOnPlanes(job, converted.slice(0, to.format.numPlanes), after);
  };
}

export function planConversion<J, P>(from: Picture, to: Picture, method: Method, tools: Tools<J, P>): Plan<J, P> {
  // Grey is R'G'B' with three equal planes, and equally the luma of any matrix.
  const grey = from.format.family === 'gray';
  const tags = grey ? { ...from.tags, matrix: RGB_MATRIX } : from.tags;
  const needed = conversionSteps(tags, grey ? { ...to.tags, matrix: RGB_MATRIX } : to.tags, method.white).length > 0;
  if (!needed) return planPlanes(from, to, method, tools);
  return planColours(from, to, conversionSteps(tags, to.tags, method.white), method, tools);
}
