// A frame's white balance and levels, and whether they are a fault or just the scene.
import { kernels as display } from '#kernels/display';
import { kernels } from '#kernels/grade';
import type { Clip, Job } from '../../engine/clip.ts';
import { at, type Plane } from '../../engine/frame.ts';
import { table } from '../../engine/kernel.ts';
import { type Measurement, measurement, readCounts } from '../../engine/measurement.ts';
import { keptFor } from '../../engine/node.ts';
import { median, ramp, sum } from '../../engine/statistics.ts';
import type { Vector } from '../resize/colour/matrix3.ts';
import { bilinear } from '../resize/index.ts';
import { asFrame, retag } from '../std/tags/retag.ts';

/** Of R'G'B', from 0 to 1. */
export interface Balance {
  /** The logarithm of the colour that white has come out as, with a mean of 0. */
  readonly tint: Vector;
  /** What black has come out as. */
  readonly black: Vector;
  /** The highest level in each channel. */
  readonly brightest: Vector;
  /** From 0 to 1: how sure it is that the tint is a fault, and that the picture is washed out. */
  readonly tinted: number;
  readonly faded: number;
}

/** Small enough for noise and specks to average out, and large enough to keep a white collar. */
const MINIATURE = { width: 180, height: 134 };
/** The share of each side that is left out, for its borders. */
const MARGIN = 0.035;
/** So many of the miniature's pixels may be darker than its black, and brighter than its white. */
const STRAYS = { dark: 10, bright: 40 };
const WHITE = 255;
/** A picture with no black in it looks like one whose black is lifted, so no more than this is taken off. */
const MOST_LIFT = 0.1;

const dot = (a: Vector, b: Vector): number => sum(a.map((value, channel) => value * b[channel]));
const spreadOf = (values: Vector): number => Math.max(...values) - Math.min(...values);
const centred = (values: Vector): Vector => values.map((value) => value - sum(values) / 3);
const tintOf = (colour: Vector): Vector => centred(colour.map((value) => Math.log(Math.max(value, 1e-3))));

/** The first bin by which more than `count` samples have been seen. */
function binAfter(counts: readonly number[], count: number): number {
  let seen = 0;
  return counts.findIndex((each) => (seen += each) > count);
}

/** A mean in which the lighter shades count far more. */
const lightShade = (counts: readonly number[], black: number): number =>
  sum(counts.map((count, bin) => count * Math.max(bin / WHITE - black, 0) ** 6)) ** (1 / 6);

async function surveyChannel(job: Job, plane: Plane) {
  const [address, size] = [job.scratch(4 * (WHITE + 1)), [plane.width, plane.height] as const];
  const energy = await job.run([
    display.histogram(address, ...at(plane), ...size),
    kernels.edgeEnergy(...at(plane), ...size),
  ]);
  const counts = readCounts(job, address, WHITE + 1);
  const darkest = binAfter(counts, STRAYS.dark) / WHITE;
  const brightest = 1 - binAfter(counts.toReversed(), STRAYS.bright) / WHITE;
  return { counts, edges: Math.sqrt(energy), darkest, brightest };
}

/** What dulls the whites mostly lifts the blacks too. Shadows have colours of their own, so half of theirs counts. */
function blackOf(darkest: Vector, brightest: Vector): Vector {
  const most = Math.min(MOST_LIFT, 0.02 + 0.8 * (1 - Math.max(...brightest)));
  return darkest.map((level) => (Math.min(level, most) + Math.min(...darkest, most)) / 2);
}

function greyShare(job: Job, planes: readonly Plane[], black: Vector, tint: Vector): Promise<number> {
  const [red, green, blue] = planes.map(at);
  const balance = table(() =>
    Float32Array.of(...black.map((level) => WHITE * level), ...tint.map((each) => Math.exp(-each))),
  );
  return job.run(kernels.greyShare(...red, ...green, ...blue, MINIATURE.width, MINIATURE.height, job.address(balance)));
}

async function judge(job: Job, planes: readonly Plane[]): Promise<Balance> {
  const channels = await Promise.all(planes.map((plane) => surveyChannel(job, plane)));
  const [darkest, brightest] = (['darkest', 'brightest'] as const).map((key) => channels.map((each) => each[key]));
  const black = blackOf(darkest, brightest);

  // Three witnesses: the brightest parts are white, edges are grey on average, and so are the lighter shades.
  const byWhites = tintOf(brightest.map((level, channel) => level - black[channel]));
  const byEdges = tintOf(channels.map(({ edges }) => edges));
  const byShades = tintOf(channels.map(({ counts }, channel) => lightShade(counts, black[channel])));
  const tint = centred(byWhites.map((own, c) => 0.6 * own + 0.4 * (median([own, byEdges[c], byShades[c]]) as number)));
  const agreement = Math.min(dot(byWhites, tint), dot(byEdges, tint)) / (dot(tint, tint) || 1);
  const [greyBefore, greyAfter] = await Promise.all(
    [[0, 0, 0], tint].map((each) => greyShare(job, planes, black, each)),
  );

  const [floor, ceiling] = [Math.min(...darkest), Math.max(...brightest)];
  const hasContrast = ramp(Math.max(...brightest.map((level, channel) => level - darkest[channel])), 0.15, 0.25);
  const narrowed = ramp(floor, 0.03, 0.055) * ramp(ceiling, 0.975, 0.95);
  // With full contrast, a tint may well be the subject's. It is believed only if undoing it brings out greys.
  const proven = ramp(agreement, 0.15, 0.45) * ramp(greyAfter, 0.08, 0.2);
  // The light of a low sun or a flame is redder than a wrong white balance.
  const strongest = tint[0] > tint[1] && tint[1] > tint[2] ? 0.65 : 0.95;
  const plausible = ramp(spreadOf(tint), 0.07, 0.14) * ramp(spreadOf(tint), strongest, strongest - 0.15);
  const helps = ramp(greyAfter / (greyBefore + 0.004), 0.4, 0.9);
  return {
    tint,
    black,
    brightest,
    tinted: hasContrast * plausible * helps * Math.max(proven, narrowed),
    // Fog and dusk have less contrast still.
    faded: hasContrast * narrowed * ramp(floor, 0.22, 0.16) * ramp(ceiling, 0.76, 0.82),
  };
}

export const balanceOf = (clip: Clip): Measurement<Balance> =>
  keptFor(clip, ['balance'], () => {
    const small = bilinear({
      clip: retag(clip, (props) => asFrame(props, 'progressive')),
      ...MINIATURE,
      format: 'RGB24',
      range_s: 'full',
      src_left: MARGIN * clip.width,
      src_top: MARGIN * clip.height,
      src_width: (1 - 2 * MARGIN) * clip.width,
      src_height: (1 - 2 * MARGIN) * clip.height,
    });
    return measurement({ inputs: [small], length: clip.numFrames }, async (n, job) =>
      judge(job, (await job.frame(small, n)).planes),
    );
  });

/** The balance of several frames together. Those that show a fault say what it is, and a few that do not change nothing. */
export function pooled(frames: readonly Balance[], weights: Vector = frames.map(() => 1)): Balance {
  const meanBy = (shares: Vector, value: (frame: Balance) => number) => dot(shares, frames.map(value)) / sum(shares);
  const says = frames.map(({ tinted, faded }, index) => weights[index] * (tinted + 0.1 * faded + 1e-6));
  const [tint, black, brightest] = (['tint', 'black', 'brightest'] as const).map((key) =>
    [0, 1, 2].map((channel) => meanBy(says, (frame) => frame[key][channel])),
  );
  const [tinted, faded] = (['tinted', 'faded'] as const).map((key) => meanBy(weights, (frame) => frame[key]));
  return { tint, black, brightest, tinted: ramp(tinted, 0.1, 0.5), faded: ramp(faded, 0.4, 0.8) };
}
