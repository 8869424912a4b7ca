// A folder becomes a list of jobs, each with an output name of its own.
import { withExtension } from '../platform/file-names.ts';
import { UserError } from '../platform/errors.ts';
import { type Folder, nameOf } from '../platform/folders.ts';
import { isVideo } from './file-types.ts';
import type { Job, Treatment } from './job.ts';
import type { PlanContext } from './kind.ts';
import { KIND_NAMES, type KindName, loadKind } from './kinds.ts';
import { folded, uniqueNames } from './names.ts';

export interface Exclusions {
  /** Whole names or paths of files to pass over. */
  readonly exclude?: readonly string[];
  /** A regular expression for more of them. */
  readonly rexclude?: string;
}

export interface PlanRequest {
  /** By default it is recognised. */
  readonly kind?: KindName;
  readonly settings?: Partial<Record<KindName, object>>;
  /** Puts every output at the top of the output folder. */
  readonly flatten?: boolean;
  /** For every job, in place of any of its own. */
  readonly treatment?: Treatment;
  /** Attaches the folder's fonts and keeps the source's, whether or not the subtitles use them. */
  readonly allFonts?: boolean;
}

export interface PlannedJob extends Job {
  readonly kind: KindName;
  /** The same each time that the same files are planned. */
  readonly key: string;
}

export interface Plan {
  readonly kind: KindName;
  readonly jobs: readonly PlannedJob[];
  readonly warnings: readonly string[];
  readonly survey?: unknown;
}

function expressionOf(text: string): RegExp {
  // RE2 takes its flags inside the expression.
  const [flagged, source] = text.startsWith('(?i)') ? ['i', text.slice(4)] : ['', text];
  try {
    return new RegExp(source, flagged);
  } catch {
    throw new UserError(`${text} is not a regular expression. To leave out every MP4 file, write \\.mp4$.`);
  }
}

export function withoutExcluded(folder: Folder, { exclude = [], rexclude }: Exclusions): Folder {
  const names = new Set(exclude.map(folded));
  const expression = rexclude ? expressionOf(rexclude) : undefined;
  const isExcluded = (text: string) => names.has(folded(text)) || expression?.test(text);
  return { ...folder, paths: folder.paths.filter((path) => !isExcluded(nameOf(path)) && !isExcluded(path)) };
}

export async function recogniseKind(folder: Folder): Promise<KindName | undefined> {
  for (const name of KIND_NAMES) if ((await loadKind(name)).recognise(folder)) return name;
  return undefined;
}

function treated(job: Job, treatment?: Treatment): Job {
  if (!treatment || (job.copy && !isVideo(job.inputs[0]))) return job;
  return {
    ...job,
    treatment: { diagnosis: job.treatment?.diagnosis, ...treatment },
    copy: false,
    output: withExtension(job.output, 'mkv'),
  };
}

export async function planBatch(folder: Folder, request: PlanRequest, context: PlanContext = {}): Promise<Plan> {
  const kind = request.kind ?? (await recogniseKind(folder));
  if (!kind) throw new UserError(`There is no video, camera card or disc in ${folder.name}.`);
  const plan = await (
    await loadKind(kind)
  ).plan(folder, request.settings?.[kind] ?? {}, { ...context, allFonts: request.allFonts });
  const [unique, uniqueKey] = [uniqueNames(), uniqueNames()];
  const jobs = plan.jobs.map((planned): PlannedJob => {
    const job = treated(request.allFonts ? { ...planned, fonts: undefined } : planned, request.treatment);
    const wanted = request.flatten ? nameOf(job.output) : job.output;
    const output = unique(wanted);
    const renamed = output === wanted ? [] : [`Another output is called ${wanted}, so this one gets a number.`];
    // Faulty jobs can have the same name and the same inputs.
    const key = uniqueKey(JSON.stringify([planned.output, ...job.inputs, job.problem]));
    return { ...job, kind, key, output, warnings: [...job.warnings, ...renamed] };
  });
  return { kind, jobs, warnings: [...folder.warnings, ...plan.warnings], survey: plan.survey };
}
