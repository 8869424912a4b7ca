import { type Clip, deriveClip, type Job } from '../../../engine/clip.ts';
import { defineFilter, type StepFile } from '../../../engine/define-filter.ts';
import { fieldOf, type Frame, type Plane } from '../../../engine/frame.ts';
import type { Measurement } from '../../../engine/measurement.ts';
import { withProps } from '../../../engine/props.ts';
import { UserError } from '../../../platform/errors.ts';
import { formatOwnMatches, formatTfmLog, type MatchChoice } from '../../../sidecars/ivtc/tfm-log.ts';
import { requireLength, requireShape } from '../../checks.ts';
import { copyPlane } from '../../copy-plane.ts';
import { withCaption } from '../../text/caption.ts';
import { type BlockSize, checkBlockSize } from '../block-grid.ts';
import { deinterlace } from '../deinterlace/deinterlace.ts';
import { requireRows } from '../field-param.ts';
import { hintsOf, weaveOf } from '../hints.ts';
import { interpolateFrame, INTERPOLATIONS } from '../interpolate.ts';
import { settleOrder, stated } from '../measured-order.ts';
import { clipChecksum } from './checksum.ts';
import { chooseMatches } from './choose.ts';
import { findCombing, MIN_ROWS, weaveFrames } from './combing.ts';
import { createMeter, type Meter } from './meter.ts';
import { type Orders, readOrders } from './orders.ts';
import { TFM_PARAMS, type TfmArguments } from './params.ts';
import { keepStillParts } from './still-parts.ts';

/** PP 2 to 4 are the three methods on the whole frame, and 5 to 7 the same on what moves. */
const FIRST_REBUILDING_PP = 2;
const METHODS = 3;

/** What a TFM clip was told, and what it decides. */
export interface Matching {
  readonly orders: Orders;
  readonly meter: Meter;
  readonly choices: Measurement<MatchChoice>;
}

const matchings = new WeakMap<Clip, Matching>();

/** For a clip that TFM made. */
export const matchingOf = (clip: Clip): Matching => matchings.get(clip) as Matching;

export function checkMatchable(args: BlockSize & Pick<TfmArguments, 'clip' | 'y0' | 'y1'>): void {
  const { clip, y0, y1 } = args;
  checkBlockSize(args);
  requireRows(clip, MIN_ROWS);
  if (y0 > y1 || (y0 < y1 && y1 > clip.height))
    throw new UserError(`y1 must be from y0 to ${clip.height}, got ${y1} with y0 ${y0}.`);
}

function check(args: TfmArguments): void {
  const { clip, clip2 } = args;
  checkMatchable(args);
  if (!clip2) return;
  if (args.compensate)
    throw new UserError('clip2 and compensate both say how to rebuild combed frames, so give only one.');
  requireShape('clip2', clip2, clip);
  requireLength('clip2', clip2, clip.numFrames);
}

export function weaveMatches(clip: Clip, choices: Measurement<MatchChoice>): Clip {
  return deriveClip(clip, { reads: [clip, choices] }, async (n, job) => {
    const { match, field } = await choices.get(job, n);
    const own = await job.frame(clip, n);
    if (match === 'c') return own;
    const sides = await weaveFrames(job, clip, n, weaveOf(match, field));
    const planes = job.planes(clip);
    const copies = planes.flatMap((target, index) =>
      sides.map((frame, parity) => copyPlane(fieldOf(target, parity), fieldOf(frame.planes[index], parity))),
    );
    await job.run(copies);
    return { planes, props: own.props };
  });
}

function matchFields(args: TfmArguments): Clip {
  check(args);
  const { clip, clip2 } = args;
  const orders = readOrders(args);
  const meter = createMeter(args);
  const choices = chooseMatches(args, orders, meter);
  const matched = weaveMatches(clip, choices);

  // Overrides may change the field order from frame to frame.
  const doubled = args.compensate ? [2, 3].map((field) => deinterlace({ clip, field: field as 2 | 3 })) : undefined;

  async function rebuild(job: Job, n: number, frame: Frame, field: number): Promise<readonly Plane[]> {
    const { PP, mthresh, order } = orders.at(n);
    const step = PP - FIRST_REBUILDING_PP;
    if (step < 0) return frame.planes;
    const given = doubled ? job.frame(doubled[order], 2 * n + Number(field !== order)) : clip2 && job.frame(clip2, n);
    const rebuilt = given
      ? (await given).planes
      : await interpolateFrame(job, frame, INTERPOLATIONS[step % METHODS], 1 - field);
    const neighbours: Frame[] = [];
    for (const other of step < METHODS ? [] : [n - 1, n + 1]) {
      const usable = other >= 0 && other < clip.numFrames && !(await choices.get(job, other)).combed;
      if (usable) neighbours.push(await job.frame(matched, other));
    }
    return neighbours.length > 0 ? keepStillParts(job, frame, rebuilt, neighbours, mthresh) : rebuilt;
  }

  const reads = [matched, choices, clip2, ...(doubled ?? [])];
  const result = deriveClip(clip, { props: { fieldOrder: 'progressive' }, reads }, async (n, job) => {
    const frame = await job.frame(matched, n);
    const choice = await choices.get(job, n);
    let planes = choice.combed ? await rebuild(job, n, frame, choice.field) : frame.planes;
    if (args.display) {
      const { mic, block } = await findCombing(job, [frame, frame], args);
      const lines = [`Frame ${n}`, `Match ${choice.match}`, `MIC ${mic} ${choice.combed ? 'combed' : 'clean'}`];
      planes = await withCaption(job, { ...frame, planes }, lines, { box: choice.combed ? block : undefined });
    }
    return { planes, props: args.hint ? withProps(frame.props, { extra: hintsOf(choice) }) : frame.props };
  });
  matchings.set(result, { orders, meter, choices });
  return result;
}

export const tfm = defineFilter({
  id: 'tivtc.TFM',
  positions:
    'clip order field mode PP ovr input output outputC debug display slow mChroma cNum cthresh MI chroma blockx blocky y0 y1 mthresh clip2 d2v ovrDefault flags scthresh micout micmatching trimIn hint metric batch ubsco mmsco opt',
  title: 'Match fields',
  summary: 'Puts the frames of telecined film back together from their fields. Follow it with "Drop repeated frames".',
  group: 'Interlacing',
  keywords: ['ivtc', 'inverse telecine', 'pulldown', '3:2', 'fieldmatch', 'vfm', 'dvd'],
  credit: 'Kevin Stone (tritical)',
  params: TFM_PARAMS,
  create: (args) => matchFields({ ...args, order: stated('order', args.order) }),
  async analyse(args, context) {
    const result = matchFields({ ...args, order: await settleOrder(args.order, args.clip, context) });
    const { inputChecksum } = matchingOf(result).orders;
    if (inputChecksum !== undefined && !args.batch && inputChecksum !== (await clipChecksum(args.clip, context))) {
      throw new UserError(
        `${args.input?.name} was made from another clip (its crc32 differs); set batch to use it anyway.`,
      );
    }
    return result;
  },
  advise(args) {
    const { warning } = readOrders({ ...args, order: -1 });
    if (warning !== undefined) return { message: warning };
    const unused = args.compensate ? 'compensate' : args.clip2 && 'clip2';
    // Overrides may raise PP for some frames.
    if (!unused || args.PP >= FIRST_REBUILDING_PP || args.ovr) return undefined;
    return { message: `${unused} does nothing while PP is ${args.PP}, which leaves combed frames as they are.` };
  },
  files({ clip, output, outputC, cNum }, result) {
    const { orders, choices } = matchingOf(result);
    const log: StepFile['text'] = async (context) =>
      formatTfmLog(orders.field, await clipChecksum(clip, context), await choices.read(context));
    const runs: StepFile['text'] = async (context) => formatOwnMatches(await choices.read(context), cNum);
    return [...(output ? [{ name: output, text: log }] : []), ...(outputC ? [{ name: outputC, text: runs }] : [])];
  },
});
