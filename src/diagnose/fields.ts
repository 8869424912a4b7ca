// Comb lines: interlaced video, telecined film, and pictures that are split across two frames.
import type { Clip, Job } from '../engine/clip.ts';
import type { Rect } from '../engine/format.ts';
import type { AnalysisContext } from '../engine/measurement.ts';
import type { Order } from '../filters/fields/diagnosis/cadences.ts';
import type { Diagnosis } from '../filters/fields/diagnosis/diagnose.ts';
import { isTuned } from '../filters/fields/diagnosis/options.ts';
import { ORDER_NAMES, VERDICT_MEANINGS, VERDICT_NAMES } from '../filters/fields/diagnosis/words.ts';
import { conversionOf, type Recognised } from '../filters/fields/film/recognise.ts';
import { scanOf } from '../filters/fields/measured-order.ts';
import { findCombing, MIN_ROWS } from '../filters/fields/tfm/combing.ts';
import type { FilterCall } from '../script/calls.ts';
import type { FixStep, PictureKind, Pictures } from './finding.ts';

const MATCH = 'tivtc.TFM';
const DROP = 'tivtc.TDecimate';
const MIX = 'fields.FilmAndVideo';
const UNCONVERT = ['reweave.Deblend', 'reweave.DropRepeats'];

/** The argument in which a filter is told the field order, and the values that name one. */
interface OrderArgument {
  readonly name: string;
  readonly orders: Readonly<Record<string, Order>>;
}

const FIELD: OrderArgument = { name: 'field', orders: { 0: 'bff', 1: 'tff', 2: 'bff', 3: 'tff' } };
/** At the same rate these keep either field, and never look at the other. */
const DOUBLING_FIELD: OrderArgument = { name: 'field', orders: { 2: 'bff', 3: 'tff' } };
const ORDER: OrderArgument = { name: 'order', orders: { 0: 'bff', 1: 'tff' } };

const DEINTERLACERS: Record<string, OrderArgument> = {
  'reweave.Deinterlace': FIELD,
  'bwdif.Bwdif': FIELD,
  'mil.Deinterlace': { name: 'first_field', orders: { odd: 'bff', even: 'tff' } },
  'nnedi3.nnedi3': DOUBLING_FIELD,
  'eedi3m.EEDI3': DOUBLING_FIELD,
};
const ORDER_ARGUMENTS: Record<string, OrderArgument> = { ...DEINTERLACERS, [MATCH]: ORDER, [MIX]: ORDER };

/** The field order that a call's arguments name, and the argument that does. */
export function statedOrder({ id, args }: FilterCall): { name: string; order: Order } | undefined {
  const { name, orders } = ORDER_ARGUMENTS[id] ?? { name: '', orders: {} };
  const order = orders[String(args[name])];
  return order && { name, order };
}

/** Whether a call takes the fields in this order: by its arguments, by measuring, or by its input's flag. */
function follows(call: FilterCall, order: Order | null): boolean {
  const { id, args, input } = call;
  const given = args[ORDER_ARGUMENTS[id].name];
  const measures = id !== 'mil.Deinterlace' && typeof given === 'string';
  const keepsOneField = ORDER_ARGUMENTS[id] === DOUBLING_FIELD && [-1, 0, 1].includes(given as number);
  const flagged = input.props.fieldOrder === 'bff' ? 'bff' : 'tff';
  return measures || keepsOneField || (statedOrder(call)?.order ?? flagged) === order;
}

function isFixed({ verdict, fieldOrder }: Diagnosis, calls: readonly FilterCall[]): boolean {
  // Doubling the height treats a frame as one field, and leaves its comb lines in.
  const treating = calls.filter(({ id, args }) => id in ORDER_ARGUMENTS && !args.dh);
  const [first] = treating;
  if (!first || !follows(first, fieldOrder)) return false;
  if (first.id === MIX) return true;
  if (verdict === 'interlaced') return first.id in DEINTERLACERS;
  const drops = calls.slice(calls.indexOf(first)).some(({ id }) => id === DROP);
  return first.id === MATCH && (verdict === 'telecined' ? drops : verdict === 'shifted');
}

/** The steps that make a source progressive. Each measures the field order, unless `named` says to write it down. */
export function stepsToFix(
  { verdict, fieldOrder }: Pick<Diagnosis, 'verdict' | 'fieldOrder'>,
  named = false,
): FixStep[] {
  const top = Number(fieldOrder !== 'bff');
  const order = named ? top : 'auto';
  const match = { filter: MATCH, args: { order, cadence: true, compensate: true } };
  switch (verdict) {
    case 'progressive':
    case 'soft':
      return [];
    case 'interlaced':
      return [{ filter: 'reweave.Deinterlace', args: { field: named ? 2 + top : 'auto' } }];
    case 'shifted':
      return [{ filter: MATCH, args: { order, compensate: true } }];
    case 'telecined':
      return [match, { filter: DROP, args: { cuts: true } }];
    case 'mixed':
      return [
        { ...match, as: 'film' },
        { filter: MIX, args: { clip: 'source', film: 'film', order } },
      ];
  }
}

/** Fields must be put right before anything else mixes their rows, and only once. */
export const FIELD_FIX = { first: true, replaces: [...Object.keys(ORDER_ARGUMENTS), DROP, ...UNCONVERT] };

/** Few enough pixels that each row can be seen in a small picture. */
const DETAIL = { width: 48, height: 36 };
const COMBING = { cthresh: 6, metric: 0, chroma: false, blockx: 32, blocky: 32 };

/** The part of a frame where its rows alternate most, or else its middle. */
async function mostCombed(job: Job, clip: Clip, n: number): Promise<Rect> {
  const frame = await job.frame(clip, n);
  const found = clip.height >= MIN_ROWS ? await findCombing(job, [frame, frame], COMBING) : undefined;
  const focus = found?.mic ? found.block : { left: 0, top: 0, width: clip.width, height: clip.height };
  const [width, height] = [Math.min(DETAIL.width, clip.width), Math.min(DETAIL.height, clip.height)];
  const left = Math.max(0, Math.min(focus.left + ((focus.width - width) >> 1), clip.width - width));
  const top = Math.max(0, Math.min(focus.top + ((focus.height - height) >> 1), clip.height - height));
  return { left, top, width, height };
}

/** Film at another rate. 3:2 pulldown is left to TFM and TDecimate, whose choices the field editor can correct. */
export async function convertedFilmIn(
  { clip, keyframes, tuning }: Pictures,
  context: AnalysisContext,
): Promise<Recognised | undefined> {
  const found = await conversionOf(clip, tuning, keyframes).read(context);
  if (found?.conversion?.method !== 'repeat' || found.conversion.order === 'progressive') return found;
  const { verdict, ranges } = await scanOf(clip, tuning, keyframes).read(context);
  const hasPulldown = Math.abs(found.conversion.step - 2 / 5) < 0.001;
  return verdict !== 'interlaced' && hasPulldown && ranges.some(({ scan }) => scan === 'telecined') ? undefined : found;
}

export const fields: PictureKind = {
  kind: 'fields',
  async examine({ clip, keyframes, tuning }, context) {
    const scan = await scanOf(clip, tuning, keyframes).read(context);
    // The steps would measure with the usual settings, and might find another order than the user's did.
    const steps = stepsToFix(scan, isTuned(tuning));
    if (steps.length === 0) return undefined;
    // The finding of blends or repeats then has the better fix.
    if ((await convertedFilmIn({ clip, keyframes, tuning }, context))?.sure) return undefined;
    return {
      title: VERDICT_NAMES[scan.verdict],
      summary: `${VERDICT_MEANINGS[scan.verdict]} It is ${ORDER_NAMES[scan.fieldOrder ?? 'tff']}.`,
      sure: true,
      frame: scan.evidence,
      steps,
      detail: (job) => mostCombed(job, clip, scan.evidence),
      // The others only choose among the frames of the first.
      quickSteps: steps.slice(0, 1),
      ...FIELD_FIX,
      isFixedBy: (calls, result) =>
        isFixed(scan, calls) ||
        calls.some(({ id, input }) => UNCONVERT.includes(id) && result.numFrames < input.numFrames),
    };
  },
};
