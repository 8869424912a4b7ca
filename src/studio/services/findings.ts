// The list of what is wrong with the open video. The page knows a finding by its place in that list.
import { transfer } from 'comlink';
import { FIELD_FIX, stepsToFix } from '../../diagnose/fields.ts';
import type { Clip } from '../../engine/clip.ts';
import { windowOf } from '../../engine/frame.ts';
import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
import { scanOf } from '../../filters/fields/measured-order.ts';
import { type FindingState, type PictureFinding, pictureFindings, stateOf, withFix } from '../../project/findings.ts';
import { buildGraph, checkGraph } from '../../project/graph.ts';
import type { PresetName } from '../../project/preset-names.ts';
import { type Fitted, recipeFor } from '../../project/presets.ts';
import { RECIPE_VERSION, type Step } from '../../project/schema.ts';
import { shownPlanes, smallPicture, toImage } from './display.ts';
import { graphInputs } from './graphs.ts';
import { locate } from './moments.ts';
import { currentSource, engine, session } from './session.ts';

const SMALL_PICTURE_ROWS = 144;

export interface FindingSummary extends Pick<PictureFinding, 'kind' | 'title' | 'summary' | 'sure' | 'frame'> {
  readonly id: number;
  readonly hasFix: boolean;
  /** Its evidence is a detail, in which single pixels count. */
  readonly isDetail: boolean;
}

let found: PictureFinding[] = [];

/** `show` gets each finding as it is made. */
export async function examine(
  tuning: DiagnosisOptions,
  signal: AbortSignal,
  show: (finding: FindingSummary) => unknown,
  onProgress: (fraction: number) => void,
): Promise<void> {
  const { clip, keyframes } = currentSource();
  const list: PictureFinding[] = (found = []);
  for await (const finding of pictureFindings({ clip, keyframes, tuning }, { engine, signal, onProgress })) {
    const { kind, title, summary, sure, frame } = finding;
    const [hasFix, isDetail] = [!!finding.steps, !!finding.detail];
    await show({ id: list.push(finding) - 1, kind, title, summary, sure, frame, hasFix, isDetail });
  }
}

/** How the fields were made, if that has been found with these settings. */
export const scan = (tuning: DiagnosisOptions): Diagnosis | undefined => scanOf(currentSource().clip, tuning).known;

/** What the viewer's graph does about each finding. */
export function states(): FindingState[] {
  const { graph } = session;
  return found.map((finding) => (graph ? stateOf(finding, graph) : 'open'));
}

export const withFixes = (steps: readonly Step[], ids: readonly number[]): Step[] =>
  found.filter((_, id) => ids.includes(id)).reduce(withFix, [...steps]);

/** Film that is only shifted by a field has no repeated frames to drop. */
export function withFieldMatching(steps: readonly Step[]): Step[] {
  const verdict = scan({})?.verdict === 'shifted' ? 'shifted' : 'telecined';
  return withFix(steps, { ...FIELD_FIX, steps: stepsToFix({ verdict, fieldOrder: null }) });
}

/** A ready preset, fitted to the open video. */
export function preset(
  name: PresetName,
  tuning: DiagnosisOptions,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Fitted> {
  return recipeFor(name, currentSource(), { engine, signal, onProgress }, tuning);
}

async function repaired({ steps = [], quickSteps = steps }: PictureFinding, signal: AbortSignal): Promise<Clip> {
  const { clip: source, keyframes } = currentSource();
  const inputs = { ...graphInputs([], signal), source, keyframes };
  const graph = await buildGraph({ version: RECIPE_VERSION, steps: [...quickSteps] }, inputs);
  checkGraph(graph);
  return graph.output;
}

/** What shows a finding, before its fix or after: a detail pixel for pixel, or else the whole frame, small. */
export async function evidence(id: number, side: 'before' | 'after', signal: AbortSignal): Promise<ImageBitmap> {
  const [finding, source] = [found[id], currentSource().clip];
  const clip = side === 'before' ? source : await repaired(finding, signal);
  const n = locate(clip, source, { frame: finding.frame, phase: 0 }) ?? 0;
  const bitmap = await engine.withJob({ signal, interactive: true }, async (job) => {
    const detail = await finding.detail?.(job);
    if (!detail) return smallPicture(job, clip, n, SMALL_PICTURE_ROWS);
    const planes = await shownPlanes(job, clip, n, {});
    const windows = planes.map((plane) => windowOf(plane, detail.left, detail.top, detail));
    return createImageBitmap(await toImage(job, windows));
  });
  return transfer(bitmap, [bitmap]);
}
