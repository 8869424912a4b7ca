import type { Clip } from '../../../engine/clip.ts';
import type { AnalysisContext } from '../../../engine/measurement.ts';
import type { FieldOrder } from '../../../engine/props.ts';
import { activityOf, changeOf, isSplit, type Order, phasesOf, splitOf } from './cadences.ts';
import { DEFAULT_THRESHOLD, type DiagnosisOptions } from './options.ts';
import { chooseRuns, defaultSampleSize } from './sample.ts';
import { type Scan, survey, type SurveyedFrame } from './survey.ts';

export interface ScanRange {
  readonly first: number;
  readonly last: number;
  readonly scan: Scan;
  readonly fieldOrder: Order | null;
}

export interface Diagnosis {
  readonly verdict: Scan | 'mixed';
  /** Null if every frame is one picture. */
  readonly fieldOrder: Order | null;
  /** They cover the clip. Between two samples, a range's end is a guess. */
  readonly ranges: readonly ScanRange[];
  /** A frame that shows what was found. */
  readonly evidence: number;
  /** How many frames were looked at, and how many of those moved enough to tell anything. */
  readonly sampled: number;
  readonly moving: number;
}

const MOVING_ACTIVITY = 0.25;
/** A share of the frame that noise and fine detail stay well below. */
const PLAIN_COMBING = 0.004;
/** The evidence is high in the ranking but not at its top, which cuts and flashes take. */
const EVIDENCE_RANK = 0.85;

const isCombed = (scan: Scan): boolean => scan !== 'progressive' && scan !== 'soft';
const shareOf = (frames: readonly SurveyedFrame[], ...scans: Scan[]): number =>
  frames.filter(({ scan }) => scans.includes(scan)).length / frames.length;

const isMoving = ({ reading }: SurveyedFrame): boolean => activityOf(reading) >= MOVING_ACTIVITY;

/** Fields of one moment can still have comb lines, as when they were coded apart. No match removes those. */
function heedingFlag(frames: readonly SurveyedFrame[], flag: FieldOrder): readonly SurveyedFrame[] {
  const moving = frames.filter(isMoving);
  const combed = moving.filter(({ scan, reading }) => scan === 'progressive' && reading.combed >= PLAIN_COMBING);
  const video = flag !== 'progressive' && phasesOf([flag]).find(({ kind }) => kind === 'interlaced');
  if (!video || 2 * combed.length <= moving.length) return frames;
  return frames.map((frame) => (frame.scan === 'progressive' ? { ...frame, scan: 'interlaced', phase: video } : frame));
}

function verdictOf(frames: readonly SurveyedFrame[], threshold: number): Diagnosis['verdict'] {
  const combed = frames.some(({ scan }) => isCombed(scan));
  // Flagged film has lost its repeats already, so no one fix suits it and the rest.
  if (shareOf(frames, 'soft') > 0) return combed ? 'mixed' : 'soft';
  const scans = ['progressive', 'interlaced', 'telecined', 'shifted'] as const;
  const leading = scans.find((scan) => shareOf(frames, scan) >= threshold);
  // Matching leaves whole frames as they are, so it suits a shift that comes and goes.
  return leading ?? (shareOf(frames, 'shifted', 'progressive') >= threshold ? 'shifted' : 'mixed');
}

function rangesOf(frames: readonly SurveyedFrame[], numFrames: number): ScanRange[] {
  const starts = frames
    .map(({ n, scan, phase }, index) => ({
      first: index === 0 ? 0 : Math.ceil((frames[index - 1].n + n) / 2),
      scan,
      fieldOrder: isCombed(scan) ? phase.order : null,
    }))
    .filter((each, index, all) => each.scan !== all[index - 1]?.scan || each.fieldOrder !== all[index - 1].fieldOrder);
  return starts.map((start, index) => ({ ...start, last: (starts[index + 1]?.first ?? numFrames) - 1 }));
}

function evidenceOf(frames: readonly SurveyedFrame[]): number {
  const split = frames.filter(({ phase }) => isSplit(phase.roles));
  const strength = ({ reading }: SurveyedFrame) =>
    changeOf(reading) * (split.length > 0 ? Math.abs(splitOf(reading)) : 1);
  const ranked = (split.length > 0 ? split : frames).toSorted((a, b) => strength(a) - strength(b));
  return ranked[Math.floor(EVIDENCE_RANK * (ranked.length - 1))].n;
}

/** Judges by the pixels how a clip's fields were made. `keyframes` make the sampling of a source quicker. */
export async function diagnose(
  clip: Clip,
  context: AnalysisContext,
  { sample = defaultSampleSize(clip), threshold = DEFAULT_THRESHOLD, parity }: DiagnosisOptions = {},
  keyframes?: readonly number[],
): Promise<Diagnosis> {
  // Float samples come from pictures and renders, which are never interlaced.
  if (clip.format.sampleType === 'float') {
    const range = { first: 0, last: clip.numFrames - 1, scan: 'progressive', fieldOrder: null } as const;
    return { verdict: 'progressive', fieldOrder: null, ranges: [range], evidence: 0, sampled: 0, moving: 0 };
  }
  const orders: Order[] = (parity ?? clip.props.fieldOrder) === 'bff' ? ['bff', 'tff'] : ['tff', 'bff'];
  const surveyed = await survey(clip, chooseRuns(clip.numFrames, sample, keyframes), orders, context);
  const frames = heedingFlag(surveyed, clip.props.fieldOrder);
  const moving = frames.filter(isMoving);
  const telling = moving.length > 0 ? moving : frames;
  const verdict = verdictOf(telling, threshold);
  const whole = verdict !== 'mixed' && !isCombed(verdict);
  const combed = telling.filter(({ scan }) => isCombed(scan));
  const [likelier, other] = orders.map((order) => combed.filter(({ phase }) => phase.order === order).length);
  return {
    verdict,
    fieldOrder: whole ? null : orders[other > likelier ? 1 : 0],
    ranges: rangesOf(frames, clip.numFrames),
    evidence: evidenceOf(whole ? telling.filter(({ scan }) => !isCombed(scan)) : telling),
    sampled: frames.length,
    moving: moving.length,
  };
}
