import { type Clip, deriveClip, type Job } from '../../../engine/clip.ts';
import { defineFilter } from '../../../engine/define-filter.ts';
import { replaceFormat } from '../../../engine/format.ts';
import { bool, clip, float, list, planes } from '../../../engine/params.ts';
import { leadingTimeline } from '../../../engine/timeline-edits.ts';
import { UserError } from '../../../platform/errors.ts';
import { requireAlike } from '../../checks.ts';
import { expr, exprOnPlanes } from '../expr/expr.ts';
import { EXPR_VARS } from '../expr/parse.ts';
import { isChroma, sampleRange } from './sample-range.ts';

const MOST_FRAMES = 31;
const MAX_WEIGHT = 1023;

async function cutBetween(job: Job, clip: Clip, n: number, offset: number): Promise<boolean> {
  const edge = offset < 0 ? '_SceneChangePrev' : '_SceneChangeNext';
  const passed = Array.from({ length: Math.abs(offset) }, (_, step) => job.frame(clip, n + Math.sign(offset) * step));
  return (await Promise.all(passed)).some(({ props }) => props.extra?.[edge]);
}

/** Each frame's neighbour. With `withinScene`, the frame itself stands in for one beyond a cut. */
const neighbours = (clip: Clip, offset: number, withinScene: boolean): Clip =>
  deriveClip(clip, {}, async (n, job) =>
    job.frame(clip, withinScene && (await cutBetween(job, clip, n, offset)) ? n : n + offset),
  );

interface Term {
  readonly clip: Clip;
  readonly weight: number;
}

const sumOf = (terms: readonly Term[]): string =>
  `0 ${terms.map(({ weight }, index) => `${EXPR_VARS[index]} ${weight} * +`).join(' ')}`;

/** A formula takes only so many clips, so the rest are added up beforehand. */
function fewEnough(terms: readonly Term[]): readonly Term[] {
  if (terms.length <= EXPR_VARS.length) return terms;
  const rest = terms.slice(EXPR_VARS.length - 1);
  const format = replaceFormat(terms[0].clip.format, { sampleType: 'float', bits: 32 });
  const summed = expr({ clips: rest.map((term) => term.clip), expr: sumOf(rest), format });
  return [...terms.slice(0, EXPR_VARS.length - 1), { clip: summed, weight: 1 }];
}

function termsOf(clips: readonly Clip[], weights: readonly number[], scenechange: boolean): Term[] {
  if (clips.length > 1) {
    if (weights.length !== clips.length) {
      throw new UserError(`weights must have a value for each of the ${clips.length} clips, got ${weights.length}.`);
    }
    if (scenechange) throw new UserError('scenechange works only with one clip.');
    // The result is as long as the first term, so that one holds its last frame while the others play on.
    const timeline = leadingTimeline(clips.map((each) => each.timeline));
    const first = deriveClip(clips[0], { timeline }, (n, job) => job.frame(clips[0], n));
    return clips.with(0, first).map((clip, index) => ({ clip, weight: weights[index] }));
  }
  if (weights.length % 2 === 0) {
    throw new UserError(`weights must have an odd number of values for one clip, got ${weights.length}.`);
  }
  // The frame itself goes first, since the result has the first term's properties.
  const radius = weights.length >> 1;
  const around = weights.map((weight, index) => ({ clip: neighbours(clips[0], index - radius, scenechange), weight }));
  return [{ clip: clips[0], weight: weights[radius] }, ...around.toSpliced(radius, 1)];
}

export const averageFrames = defineFilter({
  id: 'std.AverageFrames',
  aliases: ['misc.AverageFrames'],
  title: 'Average frames',
  summary: 'Mixes each frame with its neighbours, or the same frame of several clips, by weights.',
  group: 'Masks and mixing',
  params: {
    clips: list(clip({ doc: 'One clip to average over time, or several of one size and format.' }), {
      maxLength: MOST_FRAMES,
    }),
    weights: list(
      float({
        min: -MAX_WEIGHT,
        max: MAX_WEIGHT,
        doc: 'One for each clip, or for each frame of an odd number around the one in hand. They are rounded to whole numbers for an integer clip.',
      }),
      { maxLength: MOST_FRAMES },
    ),
    scale: float({ optional: true, advanced: true, doc: 'Divides the sum. By default, the total of the weights.' }),
    scenechange: bool({
      default: false,
      label: 'Stop at cuts',
      doc: 'Leaves out frames beyond a cut that misc.SCDetect has marked.',
    }),
    planes: planes(),
  },
  create({ clips, scale: given, scenechange, planes, ...args }) {
    requireAlike(clips);
    const { format } = clips[0];
    const rounded = (value: number) =>
      format.sampleType === 'float' ? value : Math.sign(value) * Math.round(Math.abs(value));
    const weights = args.weights.map(rounded);
    const total = weights.reduce((sum, weight) => sum + weight);
    const scale = rounded(given ?? total);
    if (scale <= 0) throw new UserError(`scale, or else the total of the weights, must be above 0, got ${scale}.`);
    const terms = fewEnough(termsOf(clips, weights, scenechange));
    return exprOnPlanes(
      terms.map((term) => term.clip),
      planes,
      (plane) => {
        const neutral = isChroma(format, plane) ? sampleRange(format, true).middle : 0;
        return `${sumOf(terms)} ${neutral * (scale - total)} + ${scale} /`;
      },
    );
  },
});
