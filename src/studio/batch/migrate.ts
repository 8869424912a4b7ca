// Release 0.1 knew a job by the names of its files, and a track by its place. This moves what it stored to today's keys.
import type { Edit, Edits } from '../../batch/edits.ts';
import type { KnownJob } from '../../batch/identity.ts';
import type { PlannedTrack, TrackEdit } from '../../batch/job.ts';
import { stemOf } from '../../platform/folders.ts';
import type { StoredOutcome, StoredProgress } from './store.ts';

interface OldEdit extends Edit {
  /** By `input:type`, the places of the tracks that are kept. Its `tracks` are by `input:place`. */
  readonly kept?: Readonly<Partial<Record<string, readonly number[]>>>;
}

/** An old key is a list in JSON: the planned output, the inputs, and any problem. */
const isOld = (key: string) => key.startsWith('["');

export const needsMigration = (byKey: object): boolean => Object.keys(byKey).some(isOld);

/** The entries that belong to one of the jobs. */
function byJob<Value>(
  stored: Readonly<Partial<Record<string, Value>>>,
  jobs: readonly KnownJob[],
): [KnownJob, Value][] {
  return Object.entries(stored).flatMap(([key, value]): [KnownJob, Value][] => {
    if (!isOld(key) || !key.endsWith(']') || !value) return [];
    const [output, ...inputs] = (JSON.parse(key) as string[]).slice(0, -1);
    const fitting = jobs.filter((job) => job.inputs.join('\n') === inputs.join('\n'));
    // The titles of a disc may be in the same files.
    const job = fitting.find(({ kind, output: own }) => kind !== 'discs' || stemOf(own) === stemOf(output));
    return job ? [[job, value]] : [];
  });
}

function trackEdits(
  { tracks = {}, kept = {} }: OldEdit,
  job: KnownJob,
  planned: readonly PlannedTrack[],
): Edit['tracks'] {
  const edits = planned.flatMap(({ key, input, place, type }): [string, TrackEdit][] => {
    const index = job.project.inputs.indexOf(input);
    const keep = kept[`${index}:${type}`]?.includes(place);
    const edit = { ...tracks[`${index}:${place}`], ...(keep !== undefined && { keep }) };
    return Object.keys(edit).length > 0 ? [[key, edit]] : [];
  });
  return edits.length > 0 ? Object.fromEntries(edits) : undefined;
}

export async function migratedEdits(
  edits: Edits,
  jobs: readonly KnownJob[],
  tracksOf: (job: KnownJob) => Promise<readonly PlannedTrack[]>,
): Promise<Edits> {
  const migrated: Record<string, Edit> = {};
  for (const [job, old] of byJob<OldEdit>(edits, jobs)) {
    const tracks = (old.tracks ?? old.kept) && trackEdits(old, job, await tracksOf(job));
    migrated[job.key] = { skipped: old.skipped, output: old.output, title: old.title, tracks };
  }
  return migrated;
}

/**
 * `jobs` have their edits. A card whose import came to an end may have been formatted since, so its jobs wait, and
 * look for their own files when they run.
 */
export function migratedProgress(progress: StoredProgress, jobs: readonly KnownJob[]): StoredProgress {
  const hasEnded = /\d+ (done|skipped|failed|cancelled)\.$/.test(progress.log.at(-1) ?? '');
  const found = byJob<StoredOutcome>(progress.outcomes, jobs).filter(([{ kind }]) => kind !== 'camera' || !hasEnded);
  const outcomes = found.map(([{ key, digest }, outcome]) => [key, { ...outcome, digest }]);
  return { ...progress, outcomes: Object.fromEntries(outcomes) };
}

/** Its outputs are not stamped, so only this list tells them from sources. */
export const writtenBy = ({ written, outcomes }: StoredProgress): readonly string[] =>
  written ?? Object.values(outcomes).flatMap((outcome) => (outcome?.state === 'done' ? outcome.outputs : []));
