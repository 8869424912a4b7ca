// What a player does between the hook points: scaling chroma, converting colours and scaling the picture.
import type { Size, VideoFormat } from '../../../engine/format.ts';
import type { GpuJob, GpuPlane } from '../../../engine/gpu-path.ts';
import type { Levels } from '../../../gpu/shader/channels.ts';
import type { View, Window } from '../../../gpu/shader/draw.ts';
import type { HookPoint } from '../../../gpu/shader/parse.ts';
import type { Stop } from '../../../gpu/shader/planner.ts';
import type { Program, RunStop } from '../../../gpu/shader/program.ts';
import { type Coding, codingOf, FLOATS, type Range, recoding } from '../../resize/coding.ts';
import { MATRICES, onAllPlanes, reversed, type Step } from '../../resize/colour/matrices.ts';
import { diagonal } from '../../resize/colour/matrix3.ts';
import { type ColourTags, conversionSteps, RGB_MATRIX } from '../../resize/colour/space.ts';
import type { Curve } from '../../resize/colour/transfers.ts';
import { GPU_TOOLS } from '../../resize/on-gpu.ts';
import type { Mapping } from '../../resize/taps.ts';
import { GPU_SCALING } from '../resample/on-gpu.ts';
import { type Scaling, scalingStages } from '../resample/plan.ts';
import { SDR_WHITE } from '../transfers.ts';
import { fills } from './stops.ts';

type Planes = readonly GpuPlane[];
export type Leg = (planes: Planes, job: GpuJob, runStop: RunStop) => Planes | Promise<Planes>;

export interface Itinerary {
  readonly stops: ReadonlyMap<HookPoint, Stop>;
  readonly program: Program;
  readonly from: VideoFormat;
  readonly to: VideoFormat;
  readonly range: Range;
  readonly tags: ColourTags;
  readonly light: Curve;
  readonly sigmoid: Curve;
  readonly scaling: Scaling;
}

function codingsOf(format: VideoFormat, { range, tags }: Itinerary): Coding[] {
  const chroma = format.family === 'rgb' ? 'luma' : tags.matrix === MATRICES.ycgco[0] ? 'difference' : 'chroma';
  return (['luma', chroma, chroma] as const).map((kind) => codingOf(format, range, kind));
}

/** A shader sees samples as a texture gives them, from 0 to 1 in the video's own range. */
function asTexture(coding: Coding, isChroma: boolean): Coding {
  const zero = coding.peak === 1 && isChroma ? 0.5 : coding.zero / coding.peak;
  return { ...FLOATS, zero, scale: coding.scale / coding.peak };
}

/** The part of the chroma that lies under the whole of the luma's texture. */
function chromaWindow({ image, window: luma }: View, chroma: Window): Window {
  const [across, down] = [chroma.width / luma.width, chroma.height / luma.height];
  const [left, top] = [chroma.left - luma.left * across, chroma.top - luma.top * down];
  return { left, top, width: image.width * across, height: image.height * down };
}

function mappingOf(inputs: number, edge: number, length: number, outputs: number): Mapping {
  const step = length / outputs;
  return { inputs, outputs, start: edge + step / 2, step };
}

export function planRoute(itinerary: Itinerary): Leg[] {
  const { stops, program, from, tags, light, sigmoid } = itinerary;
  const legs: Leg[] = [];
  const stored = codingsOf(from, itinerary);
  const native = stored.map((coding, plane) => asTexture(coding, plane > 0 && from.family !== 'rgb'));
  const floats = [FLOATS, FLOATS, FLOATS];
  // Changes of colour wait until something needs their result, so that those in a row become one.
  let codings = stored;
  let waiting: Step[] = [];

  function convert(to: Coding[]): void {
    const run = GPU_TOOLS.colours(waiting, codings, to);
    legs.push((planes, job) => run(job, planes));
    [codings, waiting] = [to, []];
  }

  /** Adds a leg for the planes from `first` up to `end`. */
  const addFor = ([first, end]: number[], leg: Leg) =>
    legs.push(async (planes, ...rest) =>
      planes.toSpliced(first, end - first, ...(await leg(planes.slice(first, end), ...rest))),
    );

  function visit(point: HookPoint, seen = floats, part = [0, 3]): void {
    const stop = stops.get(point);
    if (!stop || !program.uses(stop)) return;
    if (waiting.length > 0) convert(floats);
    const levels: Levels = codings.map((coding, plane) => recoding(coding, seen[plane])).slice(...part);
    addFor(part, (planes, _, runStop) => runStop(stop, planes, levels));
  }

  function scale({ image, window }: View, to: Size, part = [0, 3]): void {
    if (fills(window, image) && fills(window, to)) return;
    if (waiting.length > 0) convert(floats);
    const across = mappingOf(image.width, window.left, window.width, to.width);
    const down = [mappingOf(image.height, window.top, window.height, to.height)];
    for (const stage of scalingStages({ across, down }, itinerary.scaling, GPU_SCALING)) {
      addFor(part, (planes, job) => Promise.all(planes.map((plane) => stage(job, plane))));
    }
  }

  const resultOf = (point: HookPoint) => (stops.get(point) as Stop).result;
  const rgb = { ...tags, matrix: RGB_MATRIX };
  const bend = (point: HookPoint, curve: Curve) => stops.has(point) && waiting.push(onAllPlanes(curve));

  visit('RGB', native);
  visit('LUMA', native, [0, 1]);
  if (from.family === 'yuv') {
    visit('CHROMA', native, [1, 3]);
    const [luma, { image, window }] = [resultOf('LUMA'), resultOf('CHROMA')];
    scale({ image, window: chromaWindow(luma, window) }, luma.image, [1, 3]);
    visit('CHROMA_SCALED', native, [1, 3]);
  } else if (from.family === 'gray') {
    legs.push(([luma]) => [luma, luma, luma]);
    waiting.push({ matrix: diagonal([1, 0, 0]) });
  }
  visit('NATIVE', native);
  waiting.push(...conversionSteps(tags, rgb, SDR_WHITE));
  visit('MAIN');
  bend('LINEAR', reversed(light));
  visit('LINEAR');
  bend('SIGMOID', sigmoid);
  visit('SIGMOID');
  visit('PREKERNEL');
  scale(resultOf('PREKERNEL'), resultOf('OUTPUT').image);
  visit('POSTKERNEL');
  bend('SIGMOID', reversed(sigmoid));
  visit('SCALED');
  bend('LINEAR', light);
  visit('OUTPUT');
  waiting.push(...conversionSteps(rgb, tags, SDR_WHITE));
  convert(codingsOf(itinerary.to, itinerary));
  return [...legs, (planes) => planes.slice(0, itinerary.to.numPlanes)];
}
