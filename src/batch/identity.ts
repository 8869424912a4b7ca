// A job is known by the content of its inputs and by what it does with them, never by their names alone: every
// card's first file is called 00000.MTS.
import { toHex } from '../matroska/bytes.ts';
import { sampleHash } from '../media/index/cache-key.ts';
import { companionName } from '../media/open-media.ts';
import { isUserError } from '../platform/errors.ts';
import { extensionOf, type Folder } from '../platform/folders.ts';
import type { Job, PlannedJob } from './job.ts';
import { uniqueNames } from '../platform/paths.ts';

export const DIGEST_BYTES = 6;
const FILES_AT_ONCE = 16;

/** Two digests, in hexadecimal. */
export interface Identity {
  /** Of the video, recording or disc that the job is made from. */
  readonly origin: string;
  /** Of all its inputs and settings. The output's name is not one of them. */
  readonly settings: string;
}

/** A job of the studio's plan, which has to be recognised in the next plan too. */
export interface KnownJob extends PlannedJob {
  /** Stays the same while its origin does, whatever is paired with it or chosen for it. */
  readonly key: string;
  /** Changes with any of its inputs and settings. */
  readonly digest: string;
}

/** Equal settings are equal whatever the order in which their keys were set. */
const withSortedKeys = (_: string, value: unknown) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

async function digestOf(value: unknown): Promise<string> {
  const hash = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(JSON.stringify(value, withSortedKeys)));
  return toHex(new Uint8Array(hash, 0, DIGEST_BYTES));
}

/** For each listing of a folder. Its filtered copies share the one `open`. */
const contents = new WeakMap<Folder['open'], Map<string, Promise<string>>>();

/** A file that cannot be read gives '', and fails the job that needs it. */
export function contentOf(folder: Folder, path: string): Promise<string> {
  const known = contents.get(folder.open) ?? new Map<string, Promise<string>>();
  contents.set(folder.open, known);
  const read = async () => {
    const file = await folder.open(path);
    return digestOf([file.size, await sampleHash(file)]);
  };
  const content =
    known.get(path) ?? read().catch((error: unknown) => (isUserError(error) ? '' : Promise.reject(error)));
  known.set(path, content);
  return content;
}

const originFiles = ({ origin, inputs }: Job): readonly string[] => origin ?? inputs.slice(0, 1);

/** All the files of the folder that a job's project names. */
export function filesRead({ inputs, project }: Job): string[] {
  const attached = project.recipe.attachments?.map(({ file }) => file) ?? [];
  return [...new Set([...inputs, ...inputs.map(companionName), ...attached])];
}

export async function identify(job: Job, folder: Folder): Promise<Identity> {
  const contentsOf = (paths: readonly string[]) => Promise.all(paths.map((path) => contentOf(folder, path)));
  const { project, joined, treatment, trackEdits, fonts, copy, detail, problem } = job;
  const settings = {
    project,
    joined,
    treatment,
    trackEdits,
    fonts,
    copy,
    detail,
    problem,
    format: extensionOf(job.output),
  };
  return {
    origin: await digestOf(await contentsOf(originFiles(job))),
    settings: await digestOf([await contentsOf(filesRead(job)), settings]),
  };
}

export async function knownJobs(
  jobs: readonly PlannedJob[],
  folder: Folder,
  signal?: AbortSignal,
): Promise<KnownJob[]> {
  async function known(job: PlannedJob): Promise<KnownJob> {
    const { origin, settings } = await identify(job, folder);
    // A folder may hold the same file twice.
    return { ...job, key: await digestOf([job.kind, origin, originFiles(job), job.part]), digest: settings };
  }
  const all: KnownJob[] = [];
  for (let at = 0; at < jobs.length; at += FILES_AT_ONCE) {
    signal?.throwIfAborted();
    all.push(...(await Promise.all(jobs.slice(at, at + FILES_AT_ONCE).map(known))));
  }
  // Several media.json files can ask for the same title.
  const unique = uniqueNames();
  return all.map((job) => ({ ...job, key: unique(job.key) }));
}
