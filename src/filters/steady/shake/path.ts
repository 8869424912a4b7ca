// Where the camera should have been, and how far to zoom so that the picture's edges stay out of sight.
import { type Measurement, measurement, type ValueReader } from '../../../engine/measurement.ts';
import { ramp, sum } from '../../../engine/statistics.ts';
import { type Move, sceneOf, STILL } from './camera.ts';
import type { Pose } from './fit.ts';

export interface Steadying {
  /** Half the picture's width and height, in the pixels of a pose. */
  readonly half: readonly [x: number, y: number];
  readonly perFrame: number;
  readonly tripod: boolean;
  /** In frames. */
  readonly radius: number;
  readonly amount: number;
  readonly mostZoom: number;
}

/** The output shows the source from this pose, so many times enlarged. */
export interface View {
  readonly pose: Pose;
  readonly zoom: number;
}

interface Offset {
  readonly last: boolean;
  /** Of the picture from where it should be. */
  readonly pose: Pose;
  /** How far the quick part of that moves a corner, as a share of the half diagonal. */
  readonly tremor: number;
}

/** In frames each way. What is quicker than this is shake, and what is slower may be the start of a pan. */
const QUICK = 6;
/** The most that the slower part is held back, as a share of half the picture's shorter side. */
const MOST_LAG = 0.06;
/** A tripod is set up where the camera is in a scene's first frames, and goes along with it once they are far behind. */
const TRIPOD = { setting: 32, back: 500 };
/** In frames: how long the zoom takes to change, and how long it stays after it was needed. */
const ZOOM = { easing: 30, holding: 75 };
/** Tremors between which a scene goes from being left alone to being steadied. */
const CALM = [0.0003, 0.0006] as const;

const each = (value: (axis: number) => number): Pose => [value(0), value(1), value(2)];

/** The sums of all steps before each. */
function summed(steps: readonly number[]): number[] {
  let total = 0;
  return steps.map((step) => (total += step) - step);
}

/** How far place `own` is off a straight line through those near it. A steady pan is such a line, up to its ends. */
function offLine(places: readonly number[], own: number, radius: number): number {
  let [total, first, second, level, slope] = [0, 0, 1e-9, 0, 0];
  for (let k = Math.max(0, own - radius); k <= Math.min(places.length - 1, own + radius); k++) {
    const time = k - own;
    const weight = Math.cos((0.5 * Math.PI * time) / (radius + 1)) ** 2;
    const gap = places[own] - places[k];
    total += weight;
    first += weight * time;
    second += weight * time * time;
    level += weight * gap;
    slope += weight * time * gap;
  }
  return (second * level - first * slope) / (total * second - first * first);
}

async function offSmoothPath(job: ValueReader, moves: Measurement<Move>, k: number, how: Steadying): Promise<Offset> {
  const [radius, quickRadius] = [how.radius, Math.min(QUICK, how.radius)].map((frames) => frames * how.perFrame);
  const { values, own } = await sceneOf(job, moves, k, radius, radius);
  const places = [0, 1, 2].map((axis) => {
    const jolts = values.map(({ jolt }) => jolt[axis]);
    return summed(summed(jolts).map((speed, index) => speed + jolts[index]));
  });
  const quick = each((axis) => offLine(places[axis], own, quickRadius));
  const diagonal = Math.hypot(...how.half);
  const pose = each((axis) => {
    const most = (Math.max(1, how.amount) * MOST_LAG * Math.min(...how.half)) / (axis === 2 ? diagonal : 1);
    return quick[axis] + most * Math.tanh((offLine(places[axis], own, radius) - quick[axis]) / most);
  });
  return { last: values[own].last, pose, tremor: Math.hypot(quick[0] / diagonal, quick[1] / diagonal, quick[2]) };
}

async function offTripod(job: ValueReader, moves: Measurement<Move>, k: number, how: Steadying): Promise<Offset> {
  const [setting, back] = [TRIPOD.setting * how.perFrame, TRIPOD.back * how.perFrame];
  const { values, own } = await sceneOf(job, moves, k, back, setting);
  const count = Math.min(values.length, Math.max(setting, 2 * own - back));
  const pose = each((axis) => {
    const places = summed(values.map(({ speed }) => speed[axis]));
    return places[own] - sum(places.slice(0, count)) / count;
  });
  return { last: values[own].last, pose, tremor: Math.hypot(...pose) / Math.hypot(...how.half) };
}

/** The least zoom at which every corner of the output lies within the source. */
function zoomFor([x, y, roll]: Pose, [width, height]: Steadying['half']): number {
  const turn = Math.abs(Math.sin(roll));
  const room = Math.min(
    (width - Math.abs(x)) / (width + turn * height),
    (height - Math.abs(y)) / (height + turn * width),
  );
  return room > 0 ? 1 / room : Infinity;
}

/** As much of a pose as this zoom has room for. */
function fitting(pose: Pose, zoom: number, half: Steadying['half']): Pose {
  const [x, y, roll] = pose.map(Math.abs);
  const used = [(x + (roll * half[1]) / zoom) / half[0], (y + (roll * half[0]) / zoom) / half[1]];
  const share = Math.min(1, (1 - 1 / zoom) / Math.max(...used, 1e-12));
  return each((axis) => share * pose[axis]);
}

export interface Views {
  readonly offsets: Measurement<unknown>;
  /** For each picture of frame `n`. Undefined where the camera is calm. */
  at(job: ValueReader, n: number): Promise<View[] | undefined>;
}

export function viewsOf(moves: Measurement<Move>, how: Steadying): Views {
  const { half, perFrame, amount, mostZoom } = how;
  const offsets = measurement({ inputs: [moves], length: moves.length }, async (k, job) => {
    const offset = await (how.tripod ? offTripod : offSmoothPath)(job, moves, k, how);
    const pose = each((axis) => Math.min(1, amount) * offset.pose[axis]);
    return { ...offset, pose, zoom: Math.min(mostZoom, zoomFor(pose, half)) };
  });
  const [easing, holding] = [ZOOM.easing * perFrame, ZOOM.holding * perFrame];

  async function viewAt(job: ValueReader, k: number): Promise<View> {
    const { values, own } = await sceneOf(job, offsets, k, easing + holding, easing);
    // Each of these spans has picture k in it, so the mean of what they need is enough for k, and changes slowly.
    let [zoom, tremor] = [0, 0];
    for (let end = own; end <= own + easing; end++) {
      const last = Math.min(Math.max(end, easing), values.length - 1);
      const first = Math.max(0, end - easing - holding);
      let [most, squares] = [1, 0];
      for (let index = first; index <= last; index++) {
        most = Math.max(most, values[index].zoom);
        squares += values[index].tremor ** 2;
      }
      zoom += most / (easing + 1);
      tremor += Math.sqrt(squares / (last - first + 1)) / (easing + 1);
    }
    const share = ramp(tremor, ...CALM);
    if (share === 0) return { pose: STILL, zoom: 1 };
    zoom = 1 + share * (zoom - 1);
    return {
      pose: fitting(
        each((axis) => share * values[own].pose[axis]),
        zoom,
        half,
      ),
      zoom,
    };
  }

  return {
    offsets,
    async at(job, n) {
      const views = await Promise.all(
        Array.from({ length: perFrame }, (_, field) => viewAt(job, n * perFrame + field)),
      );
      return views.some(({ zoom }) => zoom > 1) ? views : undefined;
    },
  };
}
