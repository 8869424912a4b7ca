import { transfer } from 'comlink';
import { windowOf } from '../../engine/frame.ts';
import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
import { type DiagnosisOptions, isTuned } from '../../filters/fields/diagnosis/options.ts';
import { findCombing, MIN_ROWS } from '../../filters/fields/tfm/combing.ts';
import { stepsToFix } from '../../diagnose/fields.ts';
import { scanOf } from '../../filters/fields/measured-order.ts';
import type { PresetName } from '../../project/preset-names.ts';
import { type Fitted, recipeFor } from '../../project/presets.ts';
import type { Step } from '../../project/schema.ts';
import { shownPlanes, toImage } from './display.ts';
import { currentSource, engine } from './session.ts';

/** Few enough pixels that each row can be seen when the card shows them. */
const DETAIL = { width: 112, height: 48 };
const COMBING = { cthresh: 6, metric: 0, chroma: false, blockx: 64, blocky: 32 };

export async function diagnose(
  options: DiagnosisOptions,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Diagnosis & { fix: Step[] }> {
  const { clip, keyframes } = currentSource();
  const diagnosis = await scanOf(clip, options, keyframes).read({ engine, signal, onProgress });
  return { ...diagnosis, fix: stepsToFix(diagnosis, isTuned(options)) };
}

/** A ready preset, fitted to the open video. */
export function preset(name: PresetName, signal: AbortSignal, onProgress: (fraction: number) => void): Promise<Fitted> {
  return recipeFor(name, currentSource(), { engine, signal, onProgress });
}

/** The part of a source frame where its rows alternate most, or else its middle, pixel for pixel. */
export async function evidence(n: number, signal: AbortSignal): Promise<ImageBitmap> {
  const { clip } = currentSource();
  const bitmap = await engine.withJob({ signal, interactive: true }, async (job) => {
    const frame = await job.frame(clip, n);
    const measurable = clip.format.sampleType === 'integer' && clip.height >= MIN_ROWS;
    const found = measurable ? await findCombing(job, [frame, frame], COMBING) : undefined;
    const focus = found?.mic ? found.block : { left: 0, top: 0, width: clip.width, height: clip.height };
    const size = { width: Math.min(DETAIL.width, clip.width), height: Math.min(DETAIL.height, clip.height) };
    const left = Math.max(0, Math.min(focus.left + ((focus.width - size.width) >> 1), clip.width - size.width));
    const top = Math.max(0, Math.min(focus.top + ((focus.height - size.height) >> 1), clip.height - size.height));
    const planes = await shownPlanes(job, clip, n, {});
    return createImageBitmap(
      await toImage(
        job,
        planes.map((plane) => windowOf(plane, left, top, size)),
      ),
    );
  });
  return transfer(bitmap, [bitmap]);
}
