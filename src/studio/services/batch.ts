// The Batch workspace's work on files.
import type { FontPlace } from '../../batch/fonts/match.ts';
import { fontsIn } from '../../batch/fonts/places.ts';
import { type Inspection, inspectJob } from '../../batch/inspect.ts';
import type { Job } from '../../batch/job.ts';
import type { KindName } from '../../batch/kinds.ts';
import {
  type Exclusions,
  type Plan,
  planBatch,
  type PlannedJob,
  type PlanRequest,
  recogniseKind,
  withoutExcluded,
} from '../../batch/plan.ts';
import type { JobProgress, Outcome } from '../../batch/queue.ts';
import { runJob } from '../../batch/run/run-job.ts';
import { type Derived, deriveTemplate } from '../../batch/template/derive.ts';
import type { MuxPlan } from '../../dialects/mkvmerge/plan.ts';
import { openWebFolder, outputHandle } from '../../platform/browser/folders.ts';
import { byName, type Folder, type WebFolder } from '../../platform/folders.ts';
import { openWebFile } from '../../platform/web-file.ts';
import { readText } from '../../sidecars/text.ts';
import { fontFolders, type InstalledFonts, installedPlace } from './fonts.ts';
import { graphInputs } from './graphs.ts';
import type { Files } from './mux.ts';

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
}

interface Listed {
  readonly whole: Folder;
  readonly folder: Folder;
  readonly fontPlaces: readonly FontPlace[];
}

let latest: { listing: string; listed: Promise<Listed> } | undefined;

async function list(sources: Sources): Promise<Listed> {
  const own = await openWebFolder(sources.folder, sources.destination);
  const added = new Map(sources.added.map((file) => [file.name, openWebFile(file)]));
  const whole: Folder = {
    ...own,
    paths: added.size > 0 ? [...new Set([...own.paths, ...added.keys()])].sort(byName) : own.paths,
    open: async (path) => added.get(path) ?? own.open(path),
  };
  const folder = withoutExcluded(whole, sources);
  return { whole, folder, fontPlaces: [fontsIn(async () => folder), ...fontFolders(sources.fontFolders)] };
}

function listedOf(sources: Sources): Promise<Listed> {
  if (latest?.listing !== sources.listing) latest = { listing: sources.listing, listed: list(sources) };
  return latest.listed;
}

export const recognise = async (sources: Sources): Promise<KindName | undefined> =>
  recogniseKind((await listedOf(sources)).folder);

export const plan = async (sources: Sources, request: PlanRequest, signal: AbortSignal): Promise<Plan> =>
  planBatch((await listedOf(sources)).folder, request, { signal });

export async function inspect(
  sources: Sources,
  job: Job,
  signal: AbortSignal,
  installed?: InstalledFonts,
): Promise<Inspection> {
  const { folder, fontPlaces } = await listedOf(sources);
  return inspectJob(job, { folder, fontPlaces: [...fontPlaces, installedPlace(installed)], signal });
}

export interface RunSettings {
  readonly destination: FileSystemDirectoryHandle;
  readonly force: boolean;
  /** The files that the recipe's steps name. */
  readonly assets: readonly File[];
}

export async function run(
  sources: Sources,
  job: PlannedJob,
  { destination, force, assets }: RunSettings,
  signal: AbortSignal,
  onProgress: (progress: JobProgress) => void,
  installed?: InstalledFonts,
): Promise<Outcome> {
  const { whole, fontPlaces } = await listedOf(sources);
  return runJob(job, {
    ...{ folder: whole, force, signal, onProgress },
    outputs: outputHandle(destination),
    workshop: graphInputs([...sources.added, ...assets], signal),
    fontPlaces: [...fontPlaces, installedPlace(installed)],
  });
}

export async function templateFrom(mux: MuxPlan, files: Files, folder: WebFolder): Promise<Derived> {
  const opened = new Map([...files].map(([name, file]) => [name, openWebFile(file)]));
  return deriveTemplate(mux, opened, await openWebFolder(folder));
}

export const textOf = async (file: File): Promise<string> =>
  (await readText(openWebFile(file), { maxBytes: 2 ** 22 })).text;
