// A folder becomes a list of jobs, each with an output name of its own.
import { isFailedName, withExtension } from '../platform/file-names.ts';
import { isUserError, UserError } from '../platform/errors.ts';
import { type Folder, nameOf } from '../platform/folders.ts';
import type { Recipe } from '../project/schema.ts';
import { isVideo } from './file-types.ts';
import { identify } from './identity.ts';
import type { Job, PlannedJob, Treatment } from './job.ts';
import type { PlanContext } from './kind.ts';
import { KIND_NAMES, type KindName, loadKind } from './kinds.ts';
import { folded, uniqueNames } from '../platform/paths.ts';
import { orWarn } from '../platform/or-warn.ts';
import { readStamp } from './stamp.ts';
import { describeEncoding } from './treatment.ts';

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
  /** By default it is the recipe's, or else Matroska. */
  readonly container?: Recipe['container'];
}

export interface Plan<Entry = PlannedJob> {
  readonly kind: KindName;
  readonly container: NonNullable<Recipe['container']>;
  /** Says what the jobs encode with. */
  readonly encoding: string;
  readonly jobs: readonly Entry[];
  readonly warnings: readonly string[];
  readonly survey?: unknown;
}

const OUTPUT_NAME = /\.(mkv|mk3d|webm|mp4|mov)$/i;

function expressionOf(text: string): RegExp {
  // RE2 takes its flags inside the expression.
  const [flagged, source] = text.startsWith('(?i)') ? ['i', text.slice(4)] : ['', text];
  try {
    return new RegExp(source, flagged);
  } catch {
    throw new UserError(`${text} is not a regular expression. To leave out every MP4 file, write \\.mp4$.`);
  }
}

const without = (folder: Folder, isLeftOut: (path: string) => unknown): Folder => ({
  ...folder,
  paths: folder.paths.filter((path) => !isLeftOut(path)),
});

export function withoutExcluded(folder: Folder, { exclude = [], rexclude }: Exclusions): Folder {
  const names = new Set(exclude.map(folded));
  const expression = rexclude ? expressionOf(rexclude) : undefined;
  const isExcluded = (text: string) => names.has(folded(text)) || expression?.test(text);
  return without(folder, (path) => isExcluded(nameOf(path)) || isExcluded(path));
}

export async function recogniseKind(folder: Folder): Promise<KindName | undefined> {
  for (const name of KIND_NAMES) if ((await loadKind(name)).recognise(folder)) return name;
  return undefined;
}

/** A job with what is chosen for the whole batch. A file that is no video is only ever copied. */
function treated(job: Job, { treatment = job.treatment, allFonts }: PlanRequest, container: Plan['container']): Job {
  const isMkv = container === 'mkv';
  if (job.copy && !(isVideo(job.inputs[0]) && (treatment || !isMkv))) return job;
  const keepsName = isMkv && treatment === job.treatment;
  return {
    ...job,
    treatment,
    copy: false,
    output: keepsName ? job.output : withExtension(job.output, container),
    // Only Matroska has a place for fonts.
    fonts: allFonts || !isMkv ? undefined : job.fonts,
  };
}

export async function planBatch(folder: Folder, request: PlanRequest, context: PlanContext = {}): Promise<Plan> {
  const kind = request.kind ?? (await recogniseKind(folder));
  if (!kind) throw new UserError(`There is no video, camera card or disc in ${folder.name}.`);
  const plan = await (
    await loadKind(kind)
  ).plan(folder, request.settings?.[kind] ?? {}, { ...context, allFonts: request.allFonts });
  const recipe = request.treatment?.recipe;
  const container =
    request.container ??
    (typeof recipe === 'object' ? (recipe.container ?? (recipe.plays && 'mp4')) : undefined) ??
    'mkv';
  const unique = uniqueNames();
  const jobs = plan.jobs.map((planned): PlannedJob => {
    const job = treated(planned, request, container);
    const wanted = request.flatten ? nameOf(job.output) : job.output;
    const output = unique(wanted);
    const renamed = output === wanted ? [] : [`Another output is called ${wanted}, so this one gets a number.`];
    return { ...job, kind, output, warnings: [...job.warnings, ...renamed] };
  });
  const encoding = describeEncoding(jobs.find(({ treatment }) => treatment) ?? {});
  return { kind, container, encoding, jobs, warnings: [...folder.warnings, ...plan.warnings], survey: plan.survey };
}

/**
 * A folder that is also written to, less the batch's own outputs. Those are stamped with the origin of one of its
 * jobs, or failed their check, or are the empty file that a browser leaves of a job that was interrupted.
 */
export async function withoutOutputs(whole: Folder, request: PlanRequest, context: PlanContext = {}): Promise<Folder> {
  const spoilt = new Set<string>();
  const stamped = new Map<string, string>();
  for (const path of whole.paths.filter((each) => OUTPUT_NAME.test(each))) {
    context.signal?.throwIfAborted();
    const file = await orWarn(whole.open(path), []);
    const stamp = file && (await readStamp(file));
    if (file?.size === 0 || isFailedName(path)) spoilt.add(path);
    else if (stamp) stamped.set(path, stamp.origin);
  }
  const folder = without(whole, (path) => spoilt.has(path));
  if (stamped.size === 0) return folder;
  // What another batch made, of files that are not here, is a source like any other.
  const { jobs } = await planBatch(
    without(folder, (path) => stamped.has(path)),
    request,
    context,
  ).catch((error: unknown) => (isUserError(error) ? { jobs: [] } : Promise.reject(error)));
  const origins = new Set<string | undefined>();
  for (const job of jobs) origins.add((await identify(job, folder)).origin);
  return without(folder, (path) => origins.has(stamped.get(path)));
}
