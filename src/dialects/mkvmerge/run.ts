import { planProject } from '../../output/plan.ts';
import { runPlan } from '../../output/run.ts';
import { UserError } from '../../platform/errors.ts';
import type { OutputFile } from '../../platform/files.ts';
import { openProject, type ProjectFiles } from '../../project/project.ts';
import type { MuxPlan } from './plan.ts';
import { projectFromMux } from './to-project.ts';

/** What mkvmerge's arguments need from the world: their file names turned into files, and someone to tell. */
export interface MuxEnvironment extends ProjectFiles {
  create(name: string): Promise<OutputFile>;
  warn(message: string): void;
  /** Hears of what was guessed, which is no cause for a warning. */
  note?(message: string): void;
  /** From 0 to 1. */
  progress?(fraction: number): void;
  readonly signal?: AbortSignal;
}

/** How much of the progress bar stands for reading the files back. */
const CHECKING_SHARE = 0.1;

/** Does what mkvmerge would, and returns the names of the files that it wrote. */
export async function runMux(mux: MuxPlan, environment: MuxEnvironment): Promise<readonly string[]> {
  const { create, warn, note, progress, signal } = environment;
  const { output: name } = mux;
  if (!name) throw new UserError('No output file is named; give one with -o.');
  const other = /\.(mp4|m4[av]|mov|avi|m?2?ts)$/i.exec(name)?.[0];
  if (other) warn(`${name} will be a Matroska file, whatever its name says. \`reweave render\` writes MP4.`);
  using translation = await projectFromMux(mux, environment, signal);
  using project = await openProject(translation.project, translation.files, { signal });
  const plan = await planProject(project, { container: 'mkv' });
  for (const warning of [...translation.warnings, ...plan.warnings]) warn(warning);
  for (const text of plan.notes) note?.(text);
  const { names } = await runPlan(plan, {
    ...{ name, create, signal, onWarning: warn },
    onProgress: ({ fraction, checked }) =>
      progress?.(checked === undefined ? fraction * (1 - CHECKING_SHARE) : 1 - CHECKING_SHARE * (1 - checked)),
  });
  return names;
}
