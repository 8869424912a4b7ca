import { transfer } from 'comlink';
import { windowOf } from '../../engine/frame.ts';
import type { Diagnosis } from '../../filters/fields/diagnosis/diagnose.ts';
import type { DiagnosisOptions } from '../../filters/fields/diagnosis/options.ts';
import { findCombing, MIN_ROWS } from '../../filters/fields/tfm/combing.ts';
import type { Source } from '../../media/source.ts';
import { diagnoseSource, stepsToFix } from '../../project/fix-fields.ts';
import type { PresetName } from '../../project/preset-names.ts';
import { fitPreset, type Fitted } from '../../project/presets.ts';
import type { Step } from '../../project/schema.ts';
import { shownPlanes, toImage } from './display.ts';
import { currentSource, engine } from './session.ts';

/** Few enough pixels that each row can be seen when the card shows them. */
const DETAIL = { width: 112, height: 48 };
const COMBING = { cthresh: 6, metric: 0, chroma: false, blockx: 64, blocky: 32 };

/** The latest for each video, which the user may have tuned. */
const diagnoses = new WeakMap<Source, { settings: string; diagnosis: Diagnosis }>();

export async function diagnose(
  options: DiagnosisOptions,
  signal: AbortSignal,
  onProgress: (fraction: number) => void,
): Promise<Diagnosis & { fix: Step[] }> {
  const source = currentSource();
  const [settings, last] = [JSON.stringify(options), diagnoses.get(source)];
  const diagnosis =
    last?.settings === settings
      ? last.diagnosis
      : await diagnoseSource(source, { engine, signal, onProgress }, options);
  diagnoses.set(source, { settings, diagnosis });
  return { ...diagnosis, fix: stepsToFix(diagnosis) };
}

/** A ready preset, fitted to the open video. */
export function preset(name: PresetName, signal: AbortSignal, onProgress: (fraction: number) => void): Promise<Fitted> {
  const source = currentSource();
  return fitPreset(name, source.clip, async () => diagnoses.get(source)?.diagnosis ?? diagnose({}, signal, onProgress));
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
