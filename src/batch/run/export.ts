// Applies a recipe or a preset to one job.
import type { ExportJob, Extra } from '../../output/job.ts';
import { type ExportPlan, planExport } from '../../output/plan.ts';
import { runExport } from '../../output/run.ts';
import { writeStepFile } from '../../output/step-files.ts';
import type { Contents } from '../../matroska/model.ts';
import type { Source } from '../../media/source.ts';
import type { OutputFile } from '../../platform/files.ts';
import { buildGraph, type GraphInputs } from '../../project/graph.ts';
import { recipeFor } from '../../project/presets.ts';
import type { Treatment } from '../job.ts';
import type { JobProgress } from '../queue.ts';

/** What recipes need of the front end. */
export interface Workshop extends Omit<GraphInputs, 'source' | 'previous' | 'signal' | 'onProgress'> {
  /** Links a recipe's shared parts to their files, which lie beside the output at `path`. */
  linkShared?(job: ExportJob, path: string): Promise<ExportJob>;
}

export interface ExportTask {
  readonly source: Source;
  readonly treatment: Treatment;
  readonly extras: readonly Extra[];
  readonly path: string;
  /** The last word on the title, date and attachments. */
  adjust(contents: ExportPlan['contents']): Omit<Contents, 'tracks'>;
  create(): Promise<OutputFile>;
  /** For a text file that a step writes. */
  createBeside(name: string): Promise<OutputFile>;
  warn(message: string): void;
  note(message: string): void;
  onProgress(progress: JobProgress): void;
  readonly signal?: AbortSignal;
}

export async function exportSource(task: ExportTask, workshop: Workshop): Promise<void> {
  const { source, treatment, extras, signal } = task;
  const { engine } = workshop;
  const doing = (activity: string) => ({
    engine,
    signal,
    onProgress: (fraction: number) => task.onProgress({ activity, fraction }),
  });
  try {
    const { recipe, notes } = await recipeFor(treatment.recipe, source, doing('Diagnosing'), treatment.diagnosis);
    notes.forEach(task.note);
    const graph = await buildGraph(recipe, { ...workshop, ...doing('Analysing'), source: source.clip });
    const job: ExportJob = { recipe, source, graph, container: 'mkv', extras };
    const planned = await planExport((await workshop.linkShared?.(job, task.path)) ?? job);
    const plan = { ...planned, contents: task.adjust(planned.contents) };
    const activity = plan.video.kind === 'copy' ? 'Copying' : 'Encoding';
    const result = await runExport(plan, {
      engine,
      output: await task.create(),
      signal,
      onShortage: task.warn,
      onProgress: ({ frames, totalFrames, speed, secondsLeft, checked }) =>
        task.onProgress(
          checked === undefined
            ? { activity, fraction: frames / totalFrames, speed, secondsLeft }
            : { activity: 'Checking', fraction: checked },
        ),
    });
    for (const file of plan.files) await writeStepFile(file, await task.createBeside(file.name), { engine, signal });
    [...source.warnings, ...plan.warnings, ...result.warnings].forEach(task.warn);
    if (result.resumedFrames > 0) task.note(`${result.resumedFrames} frames were kept from an earlier run.`);
  } finally {
    engine.clearCache();
  }
}
