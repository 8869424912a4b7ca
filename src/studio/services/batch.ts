// The Batch workspace's work on files.
import type { FontPlace } from '../../sidecars/fonts/match.ts';
import { fontsIn } from '../../batch/fonts/places.ts';
import { type KnownJob, knownJobs } from '../../batch/identity.ts';
import { type Inspection, inspectJob } from '../../batch/inspect.ts';
import type { Job, PlannedJob } from '../../batch/job.ts';
import type { KindName } from '../../batch/kinds.ts';
import {
  type Exclusions,
  type Plan,
  planBatch,
  type PlanRequest,
  recogniseKind,
  withoutExcluded,
  withoutOutputs,
} from '../../batch/plan.ts';
import type { JobProgress, Outcome } from '../../batch/queue.ts';
import type { Replacing } from '../../batch/run/outputs.ts';
import { runJob } from '../../batch/run/run-job.ts';
import { type Derived, deriveTemplate } from '../../batch/template/derive.ts';
import { openWebFolder, outputHandle } from '../../platform/browser/folders.ts';
import { byName, type Folder, joinPath, type WebFolder } from '../../platform/folders.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { readText } from '../../sidecars/text.ts';
import { fontFolders, type InstalledFonts, installedPlace } from './fonts.ts';
import { graphInputs } from './graphs.ts';
import { fileNamed, openDraft } from './inputs.ts';
import type { Draft } from './types.ts';

/** Where a batch's files come from. */
export interface Sources extends Exclusions {
  /** The folders are listed again whenever this changes. */
  readonly listing: string;
  readonly folder: WebFolder;
  /** These count as lying at the top of the folder. */
  readonly added: readonly File[];
  readonly fontFolders: readonly WebFolder[];
  /** It is passed over if it lies inside the folder. */
  readonly destination?: FileSystemDirectoryHandle;
  /** The paths that the batch has written there. */
  readonly written: readonly string[];
}

interface Listed {
  readonly whole: Folder;
  readonly folder: Folder;
  readonly fontPlaces: readonly FontPlace[];
  /** The outputs can land in the folder itself. */
  readonly holdsOutputs: boolean;
}

let latest: { listing: string; listed: Promise<Listed> } | undefined;

async function list(sources: Sources): Promise<Listed> {
  const { folder: root, destination, written } = sources;
  const own = await openWebFolder(root, destination);
  const added = new Map(sources.added.map((file) => [file.name, openWebFile(file)]));
  const place = 'files' in root ? null : await destination?.resolve(root);
  const outputs = new Set(place ? written : []);
  const paths = own.paths.filter((path) => !outputs.has(joinPath(...(place ?? []), path)));
  const whole: Folder = {
    ...own,
    paths: added.size > 0 ? [...new Set([...paths, ...added.keys()])].sort(byName) : paths,
    open: async (path) => added.get(path) ?? own.open(path),
  };
  const folder = withoutExcluded(whole, sources);
  const fontPlaces = [fontsIn(async () => folder), ...fontFolders(sources.fontFolders)];
  return { whole, folder, fontPlaces, holdsOutputs: Boolean(place) };
}

function listedOf(sources: Sources): Promise<Listed> {
  if (latest?.listing !== sources.listing) latest = { listing: sources.listing, listed: list(sources) };
  return latest.listed;
}

async function sourcesOf(sources: Sources, request: PlanRequest, signal: AbortSignal): Promise<Folder> {
  const { folder, holdsOutputs } = await listedOf(sources);
  return holdsOutputs ? withoutOutputs(folder, request, { signal }) : folder;
}

export const recognise = async (
  sources: Sources,
  request: PlanRequest,
  signal: AbortSignal,
): Promise<KindName | undefined> => recogniseKind(await sourcesOf(sources, request, signal));

export async function plan(sources: Sources, request: PlanRequest, signal: AbortSignal): Promise<Plan<KnownJob>> {
  const folder = await sourcesOf(sources, request, signal);
  const planned = await planBatch(folder, request, { signal });
  return { ...planned, jobs: await knownJobs(planned.jobs, folder, signal) };
}

export async function inspect(
  sources: Sources,
  job: Job,
  signal: AbortSignal,
  installed?: InstalledFonts,
): Promise<Inspection> {
  const { folder, fontPlaces } = await listedOf(sources);
  return inspectJob(job, { folder, fontPlaces: [...fontPlaces, installedPlace(installed)], signal });
}

export interface RunSettings extends Replacing {
  readonly destination: FileSystemDirectoryHandle;
  /** The files that the recipe's steps name. */
  readonly assets: readonly File[];
}

export async function run(
  sources: Sources,
  job: PlannedJob,
  { destination, assets, ...replacing }: RunSettings,
  signal: AbortSignal,
  onProgress: (progress: JobProgress) => void,
  installed?: InstalledFonts,
): Promise<Outcome> {
  const { whole, fontPlaces } = await listedOf(sources);
  const named = [...sources.added, ...assets];
  return runJob(job, {
    ...{ ...replacing, folder: whole, signal, onProgress },
    outputs: outputHandle(destination),
    recipes: { ...graphInputs(named, signal), openFile: async (name) => fileNamed(named, name) },
    fontPlaces: [...fontPlaces, installedPlace(installed)],
  });
}

export async function templateFrom(draft: Draft, folder: WebFolder): Promise<Derived> {
  return deriveTemplate(await openDraft(draft), await openWebFolder(folder));
}

export const textOf = async (file: File): Promise<string> =>
  (await readText(openWebFile(file), { maxBytes: 2 ** 22 })).text;
