import type { Job } from '../../engine/clip.ts';
import { planeSize, replaceFormat, type Shape } from '../../engine/format.ts';
import type { Plane } from '../../engine/frame.ts';
import type { ChromaLocation } from '../../engine/props.ts';
import { fillPlane } from '../fill-plane.ts';
import { type Coding, codingOf, FLOATS, isInteger, type Range, widened } from './coding.ts';
import { colourStage } from './colour/convert.ts';
import { MATRICES, type Step } from './colour/matrices.ts';
import { type ColourTags, conversionSteps, RGB_MATRIX } from './colour/space.ts';
import { type Dither, runStages, type Stage } from './depth.ts';
import { type Axis, mapAxis, type Scan, SITINGS } from './geometry.ts';
import { planeStages, planPasses } from './resample.ts';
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

export type Plan = (job: Job, planes: readonly Plane[]) => Promise<readonly Plane[]>;

/** Luma, or the first plane of RGB, and the two other planes, which are always treated alike. */
const KINDS = [0, 1];

/** Up to this depth of output, 15-bit integers are precise enough around a matrix. */
const SHALLOW_BITS = 10;

const hasChroma = ({ format }: Picture): boolean => format.family === 'yuv';

function planeCoding(picture: Picture, plane: number): Coding {
  const chroma = picture.tags.matrix === MATRICES.ycgco[0] ? 'difference' : 'chroma';
  return codingOf(picture.format, picture.range, plane > 0 && hasChroma(picture) ? chroma : 'luma');
}

function axesOf({ format, width, height, window, chromaLocation }: Picture, plane: number): Axis[] {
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

function runOnPlanes(job: Job, planes: readonly Plane[], stages: readonly Stage[][]): Promise<Plane[]> {
  return Promise.all(planes.map((plane, index) => runStages(job, plane, stages[Math.min(index, 1)])));
}

/** For pictures whose planes do not mix. */
function planPlanes(from: Picture, to: Picture, method: Method): Plan {
  const count = Math.min(from.format.numPlanes, to.format.numPlanes);
  const stages = KINDS.slice(0, count).map((plane) =>
    planeStages(
      passesBetween(from, to, plane, method),
      planeCoding(from, plane),
      planeCoding(to, plane),
      method.dither,
    ),
  );
  return async (job, source) => {
    const planes = await runOnPlanes(job, source.slice(0, count), stages);
    if (count === to.format.numPlanes) return planes;
    if (!hasChroma(to)) return [planes[0], planes[0], planes[0]];
    const neutral = job.plane(planeSize(to, 1), to.format.bytes);
    await job.run(fillPlane(neutral, to.format, planeCoding(to, 1).zero));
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

function planColours(from: Picture, to: Picture, steps: readonly Step[], method: Method): Plan {
  const meeting = meetingPicture(from, to, steps);
  const shallow = to.format.bits <= SHALLOW_BITS && steps.every((step) => 'matrix' in step);
  const working = (coding: Coding) => (shallow && isInteger(coding) ? widened(coding, { headroom: true }) : FLOATS);
  const before = KINDS.map((plane) => {
    const [passes, coding] = [passesBetween(from, meeting, plane, method), planeCoding(from, plane)];
    const met = passes.length === 0 ? coding : working(coding);
    return { met, stages: planeStages(passes, coding, met, 'none') };
  });
  const after = KINDS.map((plane) => {
    const [passes, coding] = [passesBetween(meeting, to, plane, method), planeCoding(to, plane)];
    const met = passes.length === 0 && method.dither === 'none' ? coding : working(coding);
    return { met, stages: planeStages(passes, met, coding, method.dither) };
  });
  const convert = colourStage(
    steps,
    before.map(({ met }) => met),
    after.map(({ met }) => met),
  );
  return async (job, source) => {
    const met = await runOnPlanes(
      job,
      source,
      before.map(({ stages }) => stages),
    );
    const converted = await convert(job, met.length === 1 ? [met[0], met[0], met[0]] : met);
    return runOnPlanes(
      job,
      converted.slice(0, to.format.numPlanes),
      after.map(({ stages }) => stages),
    );
  };
}

export function planConversion(from: Picture, to: Picture, method: Method): Plan {
  // Grey is R'G'B' with three equal planes, and equally the luma of any matrix.
  const grey = from.format.family === 'gray';
  const tags = grey ? { ...from.tags, matrix: RGB_MATRIX } : from.tags;
  const needed = conversionSteps(tags, grey ? { ...to.tags, matrix: RGB_MATRIX } : to.tags, method.white).length > 0;
  if (!needed) return planPlanes(from, to, method);
  return planColours(from, to, conversionSteps(tags, to.tags, method.white), method);
}
